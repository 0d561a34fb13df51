//! MessagePack with named fields, for checkpoints and for messages between ranks.

mod decoder;
#[cfg(test)]
mod tests;
mod tuning;

use std::io::{self, BufWriter, Write};

use serde::Serialize;
use serde::de::DeserializeOwned;

use decoder::{DecodeError, Decoder};
use tuning::BUFFER_BYTES;

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    encode_to(&mut bytes, value).expect("the value is plain data");
    bytes
}

/// Every kind of destination is behind `dyn`, so that each type's encoder is compiled only once.
pub fn encode_to(destination: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    let mut buffer = BufWriter::with_capacity(BUFFER_BYTES, destination);
    // The encoder's own error hides the cause, such as a full disk. Flushing meets that again.
    let encoded = rmp_serde::encode::write_named(&mut buffer, value);
    buffer.flush()?;
    encoded.map_err(io::Error::other)
}

/// Bytes after the value are ignored, so a message may be padded.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, DecodeError> {
    T::deserialize(&mut Decoder::new(bytes))
}
