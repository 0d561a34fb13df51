//! How hard the rows hold the solution.

#[derive(Clone, Copy, Debug)]
pub struct Firmness {
    /// The factor on the rows of the lowest moments.
    pub stress: f64,
    /// The weight of the rows that hold the lowest neurons still, relative to a cell's other rows.
    pub damping: f64,
}
