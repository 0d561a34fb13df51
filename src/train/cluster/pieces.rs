//! MPI counts the items of a message in 32 bits, so a long one goes in pieces.

use super::Ranks;
use crate::train::tuning::ITEMS_IN_A_MESSAGE;

/// The last piece, and no other, is shorter than the limit. It may be empty.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    let whole = bytes.chunks_exact(ITEMS_IN_A_MESSAGE);
    let rest = whole.remainder();
    whole.chain([rest])
}

fn joined(mut next: impl FnMut() -> Vec<u8>) -> Vec<u8> {
    let mut bytes = next();
    let mut latest = bytes.len();
    while latest == ITEMS_IN_A_MESSAGE {
        let piece = next();
        latest = piece.len();
        bytes.extend(piece);
    }
    bytes
}

impl Ranks {
    /// Gives every rank the bytes of rank 0.
    pub(super) fn broadcast(self, bytes: &mut [u8]) {
        bytes.chunks_mut(ITEMS_IN_A_MESSAGE).for_each(|piece| self.broadcast_piece(piece));
    }

    /// Adds every other rank's numbers to those of rank 0.
    pub(super) fn sum(self, numbers: &mut [f64]) {
        numbers.chunks_mut(ITEMS_IN_A_MESSAGE).for_each(|piece| self.sum_piece(piece));
    }

    pub(super) fn send(self, to: usize, bytes: &[u8]) {
        pieces(bytes).for_each(|piece| self.send_piece(to, piece));
    }

    pub(super) fn receive(self, from: usize) -> Vec<u8> {
        joined(|| self.receive_piece(from))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn messages_of_any_length_come_back_whole_and_apart() {
        let lengths = [0, 5, ITEMS_IN_A_MESSAGE, 2 * ITEMS_IN_A_MESSAGE + 1, 3];
        let messages = lengths.map(|length| Vec::from_iter((0..length).map(|at| (at % 251) as u8)));
        let mut wire = messages.iter().flat_map(|message| pieces(message));
        for message in &messages {
            assert!(joined(|| wire.next().unwrap().to_vec()) == *message);
        }
        assert!(wire.next().is_none());
    }

    /// Its zeros are never touched, so they take no memory.
    #[test]
    fn the_triangle_of_24_000_parameters_can_be_counted() {
        let triangle = vec![0; 8 * 24_000 * 24_001 / 2];
        assert!(i32::try_from(triangle.len()).is_err());
        let counts = pieces(&triangle).map(|piece| i32::try_from(piece.len()).unwrap());
        assert_eq!(counts.map(|count| count as usize).sum::<usize>(), triangle.len());
    }
}
