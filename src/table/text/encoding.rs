//! Bytes to text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::is_mostly_utf8;
use crate::table::error::Fault;

/// Decodes a text file and ends every line with `\n`.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Fault> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (sniff(bytes), 0));
    let (mut text, malformed) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    // DOS programs end a file with Ctrl-Z, and joined files keep their byte-order marks.
    for (from, to) in [("\u{feff}", ""), ("\r\n", "\n"), ("\r", "\n")] {
        if text.contains(from) {
            text = text.replace(from, to).into();
        }
    }
    if text.ends_with('\u{1a}') {
        text = text.trim_end_matches('\u{1a}').to_owned().into();
    }
    if text.contains('\0') {
        return Err(Fault::new("this is not a text table, or a .xlsx, .npy, .npz or .mat file")
            .hint("save it as one of those, such as CSV in UTF-8"));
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
