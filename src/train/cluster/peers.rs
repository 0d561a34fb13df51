//! MPI's ranks as the processes that share a tree of cells.

use super::Ranks;
use super::command::{Command, announce};
use crate::optimize::dissection::Peers;

impl Peers for Ranks {
    fn count(&self) -> usize {
        Ranks::count(*self)
    }

    fn summon(&self) {
        announce(*self, Command::Cells);
    }

    fn send(&self, to: usize, bytes: &[u8]) {
        Ranks::send(*self, to, bytes);
    }

    fn receive(&self, from: usize) -> Vec<u8> {
        Ranks::receive(*self, from)
    }
}
