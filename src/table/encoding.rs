//! Bytes to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::Fault;
use crate::diagnostic::is_mostly_utf8;

/// Decodes a text file and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (sniff(bytes), 0));
    let (text, malformed) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    // DOS programs end a file with Ctrl-Z, and joined files keep their byte-order marks.
    let text = text.trim_end_matches('\u{1a}').replace('\u{feff}', "");
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    if text.contains('\0') {
        return Err(Fault::new("this is not a text table, a .npz archive or a .mat file")
            .hint("save it as CSV in UTF-8"));
    }
    if malformed && encoding != UTF_8 {
        return Err(Fault::new("the UTF-16 text is damaged or cut short"));
    }
    Ok(text)
}

fn sniff(bytes: &[u8]) -> &'static Encoding {
    // A table is mostly ASCII, so every other byte of UTF-16 is zero.
    let mostly_zero = |offset: usize| {
        4 * bytes.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        // Code pages agree on digits and separators, so the wrong one cannot change a number.
        WINDOWS_1252
    }
}
