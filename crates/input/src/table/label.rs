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
    match cell.split_once(['.', ',']) {
        Some((whole, "0" | "00")) if is_digits(whole) => whole,
        _ => cell,
    }
}
