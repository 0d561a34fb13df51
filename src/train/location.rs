//! Where the latest parameters and weights are.

/// Where the current state is: in this process's memory, or on the GPU or the other ranks.
#[derive(Clone, Copy, PartialEq)]
pub enum Location {
    Here,
    Away,
    Both,
}
