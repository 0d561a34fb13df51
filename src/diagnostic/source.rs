//! Source text, decoded from whatever an editor saved, and positions in it.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::tuning::{CHARACTERS_PER_STRAY_BYTE, LARGEST_FILE};
use super::{Code, Diagnostic};

#[derive(Clone, Debug, Default)]
pub struct Source {
    pub name: String,
    pub text: String,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, Diagnostic> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        // Reading stops just past the limit, so an endless stream is refused too.
        let capped = File::open(path).map(|file| file.take(LARGEST_FILE as u64 + 1));
        if let Err(error) = capped.and_then(|mut file| file.read_to_end(&mut bytes)) {
            let reason = match error.kind() {
                ErrorKind::NotFound => "there is no such file".to_owned(),
                ErrorKind::IsADirectory => "it is a folder".to_owned(),
                _ => error.to_string().to_lowercase(),
            };
            return Err(Diagnostic::error(
                Code::Unreadable,
                format!("cannot read `{name}`: {reason}"),
            ));
        }
        Source::decode(name, &bytes)
    }

    pub fn decode(name: String, bytes: &[u8]) -> Result<Source, Diagnostic> {
        if bytes.len() > LARGEST_FILE {
            let message = format!("`{name}` is larger than {} MiB", LARGEST_FILE >> 20);
            return Err(Diagnostic::error(Code::TooLarge, message).hint(
                "a `.pde` file states the problem; tables of values go in files of their own",
            ));
        }
        // A byte-order mark overrules the guess.
        let (text, ..) = guess_encoding(bytes).decode(bytes);
        if text.contains('\0') {
            return Err(Diagnostic::error(
                Code::Unreadable,
                format!("`{name}` is not a text file"),
            )
            .hint("save the problem as plain text"));
        }
        // DOS programs end a file with Ctrl-Z. Every kind of line end becomes `\n`, since a comment
        // would otherwise run on over the lines after it.
        let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n");
        let text = text.replace(['\r', '\u{b}', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
        Ok(Source { name, text })
    }

    /// The line and the column in characters, both from 1.
    pub(super) fn position(&self, offset: usize) -> (usize, usize) {
        let before = &self.text[..self.boundary(offset)];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The nearest offset, not after this one, at which the text can be cut.
    pub(super) fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len())).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0)
    }
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        // A file begins with an ASCII character, which in UTF-16 has one zero byte.
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Whether to decode as UTF-8. A few invalid bytes, as from pasting into a comment, are tolerated:
/// falling back to Windows-1252 would garble every Greek name in the file.
pub fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut wide, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        wide += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    stray == 0 || wide > CHARACTERS_PER_STRAY_BYTE * stray
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> Result<String, Code> {
        Source::decode("a.pde".into(), bytes).map(|source| source.text).map_err(|fault| fault.code)
    }

    #[test]
    fn every_usual_encoding_gives_the_same_text() {
        let saved = "# é\r\nu’ = –1\r\u{1a}";
        let marked = format!("\u{feff}{saved}");
        let wide =
            |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let files: [Vec<u8>; 7] = [
            saved.into(),
            marked.clone().into(),
            wide(saved, u16::to_le_bytes),
            wide(saved, u16::to_be_bytes),
            wide(&marked, u16::to_le_bytes),
            wide(&marked, u16::to_be_bytes),
            WINDOWS_1252.encode(saved).0.into(),
        ];
        for bytes in files {
            assert_eq!(decoded(&bytes).as_deref(), Ok("# é\nu’ = –1\n"));
        }
        let pasted = ["field θ, φ, ψ # caf".as_bytes(), b"\xe9"].concat();
        assert_eq!(decoded(&pasted).as_deref(), Ok("field θ, φ, ψ # caf\u{fffd}"));
        assert_eq!(decoded("# a\u{2028}b\u{b}c".as_bytes()).as_deref(), Ok("# a\nb\nc"));
    }

    #[test]
    fn binary_huge_and_missing_files_are_refused() {
        assert_eq!(decoded(b"PK\x03\x04\0\0"), Err(Code::Unreadable));
        assert_eq!(decoded(&vec![b' '; LARGEST_FILE + 1]), Err(Code::TooLarge));
        let missing = Source::read(Path::new("no/such.pde")).unwrap_err();
        assert_eq!(missing.message, "cannot read `no/such.pde`: there is no such file");
    }
}
