//! What of a cell tells images apart.

/// 1 and 1.0 are one image, but 1.1 and 1.10 may be two. ImageJ adds a region's y and x to the
/// image's name, as in `leaf.tif:0012-0010`, and those tell no images apart.
pub fn label(cell: &str) -> &str {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if let Some((image, region)) = cell.rsplit_once(':')
        && let parts = region.split('-').collect::<Vec<_>>()
        && (2..=3).contains(&parts.len())
        && parts.iter().all(|part| part.len() >= 4 && is_digits(part))
    {
        // The first of three parts is the slice.
        return &cell[..image.len()
            + if parts.len() == 3 {
                1 + parts[0].len()
            } else {
                0
            }];
    }
    // Our own tables put a quote before what a spreadsheet would take for a formula.
    if let Some(guarded) = cell.strip_prefix('\'')
        && guarded.starts_with(['=', '+', '-', '@'])
    {
        return guarded;
    }
    match cell.split_once(['.', ',']) {
        Some((whole, "0" | "00")) if is_digits(whole) => whole,
        _ => cell,
    }
}

/// Whether a cell names an image's file.
pub fn is_image_file(cell: &str) -> bool {
    let endings = "tif tiff png jpg jpeg czi nd2 lif mrc bmp".split(' ');
    let is_image = |part: &str| {
        let ending = part.rsplit_once('.').map_or("", |(_, ending)| ending);
        endings
            .clone()
            .any(|known| known.eq_ignore_ascii_case(ending))
    };
    cell.split(':').any(is_image)
}
