//! What a run tries, in what order, and when it stops.

mod candidate;
mod cells;
mod march;
mod order;
mod retries;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;

pub use self::solve::{Report, solve};
