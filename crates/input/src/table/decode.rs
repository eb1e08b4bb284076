//! From a file's bytes to text with `\n` line ends.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes `bytes`, and names the encoding unless it is UTF-8.
pub fn text(bytes: Vec<u8>) -> Result<(String, Option<&'static str>), &'static str> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or((unmarked(&bytes), 0));
    let (mut text, name) = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(mut text) => {
                text.drain(..mark);
                (text, None)
            }
            // Digits, separators and the micro sign are the same in nearly every Windows
            // code page, so a wrong guess can only garble labels.
            Err(error) => {
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(&error.as_bytes()[mark..]);
                (text.into_owned(), Some("a Windows code page"))
            }
        }
    } else {
        let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        (text.into_owned(), Some("UTF-16"))
    };

    let head = &text.as_bytes()[..text.len().min(4096)];
    let binary = |byte: &&u8| **byte < 9 || (14..26).contains(*byte);
    if head.iter().filter(binary).count() * 16 > head.len() {
        return Err("this is not a text table or an xlsx workbook. Export the table as CSV");
    }
    if memchr::memchr(b'\r', text.as_bytes()).is_some() {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS ends a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1a').len());
    Ok((text, name))
}

/// Without a mark, UTF-16 shows as a zero in every other byte.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(512)];
    let mostly_zero = |offset| {
        let zeros = head.iter().skip(offset).step_by(2).filter(|b| **b == 0);
        zeros.count() * 3 > head.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}
