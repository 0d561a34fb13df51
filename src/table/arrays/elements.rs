//! The binary numbers that arrays are stored as.

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Float,
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    /// The whole number in up to eight bytes.
    pub fn bits(self, bytes: &[u8]) -> u64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        match self {
            ByteOrder::Big => bytes.iter().fold(0, append),
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
        }
    }

    /// The 32-bit words in the bytes.
    pub fn words(self, bytes: &[u8]) -> impl Iterator<Item = usize> {
        bytes.chunks_exact(4).map(move |word| self.bits(word) as usize)
    }
}

#[derive(Clone, Copy)]
pub struct Element {
    pub width: usize,
    order: ByteOrder,
    from_bits: fn(u64) -> f64,
}

impl Element {
    /// `None` if there is no such number of `width` bytes.
    pub fn new(kind: Kind, width: usize, order: ByteOrder) -> Option<Self> {
        let from_bits: fn(u64) -> f64 = match (kind, width) {
            (Kind::Float, 8) => f64::from_bits,
            (Kind::Float, 4) => |bits| f32::from_bits(bits as u32).into(),
            (Kind::Float, 2) => from_half_precision,
            (Kind::Unsigned, 1 | 2 | 4 | 8) => |bits| bits as f64,
            (Kind::Signed, 1) => |bits| (bits as i8).into(),
            (Kind::Signed, 2) => |bits| (bits as i16).into(),
            (Kind::Signed, 4) => |bits| (bits as i32).into(),
            (Kind::Signed, 8) => |bits| bits as i64 as f64,
            _ => return None,
        };
        Some(Element { width, order, from_bits })
    }

    /// Elements that follow one another.
    pub fn packed(self, bytes: &[u8]) -> Vec<f64> {
        self.in_records(bytes, self.width, 0)
    }

    /// The element at `offset` in each record of `length` bytes.
    pub fn in_records(self, bytes: &[u8], length: usize, offset: usize) -> Vec<f64> {
        let read =
            |record: &[u8]| (self.from_bits)(self.order.bits(&record[offset..][..self.width]));
        bytes.chunks_exact(length).map(read).collect()
    }
}

fn from_half_precision(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 0x1f) as i32, (bits & 0x3ff) as f64 / 1024.0);
    let magnitude = match exponent {
        0 => fraction * 2f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2f64.powi(exponent - 15),
    };
    if bits & 0x8000 == 0 { magnitude } else { -magnitude }
}
