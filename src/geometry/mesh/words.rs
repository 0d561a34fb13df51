//! Reading a file word by word, with the line of each fault.

use std::str::FromStr;

use super::fault::Fault;
use crate::geometry::tuning::LARGEST_COORDINATE;
use crate::geometry::vector::Vector;

pub struct Words<'a> {
    bytes: &'a [u8],
    position: usize,
    /// Where the latest word starts.
    latest: usize,
}

impl<'a> Words<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Words { bytes, position: 0, latest: 0 }
    }

    fn take_while(&mut self, belongs: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = &self.bytes[self.position..];
        let taken = &rest[..rest.iter().position(|byte| !belongs(byte)).unwrap_or(rest.len())];
        self.position += taken.len();
        taken
    }

    /// It is empty at the end of the file.
    pub fn word(&mut self) -> &'a [u8] {
        self.take_while(u8::is_ascii_whitespace);
        if self.position < self.bytes.len() {
            self.latest = self.position;
        }
        self.take_while(|byte| !byte.is_ascii_whitespace())
    }

    /// The rest of the line, without white space at its ends.
    pub fn rest_of_line(&mut self) -> &'a [u8] {
        let rest = self.take_while(|byte| !b"\r\n".contains(byte));
        let ending = if self.bytes[self.position..].starts_with(b"\r\n") { 2 } else { 1 };
        self.position = self.bytes.len().min(self.position + ending);
        rest.trim_ascii()
    }

    /// The next bytes as they are.
    pub fn raw<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let bytes = self.bytes[self.position..].first_chunk().copied();
        let bytes = bytes.ok_or_else(|| Fault::damaged("the file is cut short"))?;
        self.position += N;
        Ok(bytes)
    }

    /// Goes on to just after some text, if the file has it.
    pub fn skip_past(&mut self, text: &[u8]) -> bool {
        let found = self.bytes[self.position..].windows(text.len()).position(|run| run == text);
        self.position += found.map_or(0, |start| start + text.len());
        found.is_some()
    }

    /// Puts a fault at the latest word.
    pub fn placed(&self, fault: Fault) -> Fault {
        let line = 1 + self.bytes[..self.latest].iter().filter(|&&byte| byte == b'\n').count();
        Fault { line: Some(line), ..fault }
    }

    pub fn expect(&mut self, wanted: &str) -> Result<(), Fault> {
        match self.word() {
            word if word.eq_ignore_ascii_case(wanted.as_bytes()) => Ok(()),
            word => Err(self.placed(Fault::unexpected(&format!("`{wanted}`"), word))),
        }
    }

    fn parsed<T: FromStr>(&mut self, wanted: &str, allows: fn(&T) -> bool) -> Result<T, Fault> {
        let word = self.word();
        let value = str::from_utf8(word).ok().and_then(|word| word.parse().ok()).filter(allows);
        value.ok_or_else(|| self.placed(Fault::unexpected(wanted, word)))
    }

    pub fn integer(&mut self) -> Result<i64, Fault> {
        self.parsed("a whole number", |_| true)
    }

    pub fn point(&mut self) -> Result<Vector, Fault> {
        let mut next = || self.parsed("a finite coordinate", is_coordinate);
        Ok([next()?, next()?, next()?])
    }
}

pub fn is_coordinate(value: &f64) -> bool {
    value.abs() <= LARGEST_COORDINATE
}
