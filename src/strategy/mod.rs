//! What a run tries, in what order, and when it stops.

mod answer;
mod candidate;
mod cells;
mod host;
mod march;
mod order;
mod retries;
mod slabs;
mod solve;
#[cfg(test)]
mod tests;
mod tuning;

pub use self::solve::{Report, solve};
