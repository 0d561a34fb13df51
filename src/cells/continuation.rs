//! The way from an easier problem to the stated one.
//!
//! Multiplying an equation's highest derivatives makes it easier whatever it describes: a flow gets more
//! viscous, a layer thicker and a reaction weaker. So no constant of the user's has to be named.

use serde::{Deserialize, Serialize};

use super::tuning::{
    FAILURES_BEFORE_PSEUDO_TIME, FIRST_STIFFENING_FACTOR, LEAST_STIFFENING, MOST_PECLET_NUMBER,
    STIFFENING_FACTOR,
};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Continuation {
    /// The multiple of the highest derivatives for the next level. It is 1 for the stated problem.
    pub multiple: f64,
    /// That of the last level that was solved.
    solved: Option<f64>,
    /// Levels in a row that could not be solved.
    failures: usize,
    has_stiffened: bool,
}

impl Continuation {
    pub fn new() -> Self {
        Continuation { multiple: 1.0, solved: None, failures: 0, has_stiffened: false }
    }

    pub fn is_stated_problem(&self) -> bool {
        self.multiple == 1.0
    }

    /// Stiffens the equations if cells of this Péclet number call for that, and it has not been done before.
    pub fn stiffen_for(&mut self, peclet_number: f64) -> bool {
        let stiffens = !self.has_stiffened && peclet_number > MOST_PECLET_NUMBER;
        if stiffens {
            (self.multiple, self.has_stiffened) = (2.0 * peclet_number / MOST_PECLET_NUMBER, true);
        }
        stiffens
    }

    pub fn succeed(&mut self) {
        (self.solved, self.failures) = (Some(self.multiple), 0);
    }

    /// Takes a step towards the stated problem.
    pub fn advance(&mut self) {
        self.multiple = Some(self.multiple / STIFFENING_FACTOR)
            .filter(|&next| next >= LEAST_STIFFENING)
            .unwrap_or(1.0);
    }

    /// Prepares another try after a level could not be solved. False if there is nothing left to try.
    pub fn retreat(&mut self) -> bool {
        (self.failures, self.has_stiffened) = (self.failures + 1, true);
        self.multiple = match self.solved {
            _ if self.needs_pseudo_time() => 1.0,
            Some(solved) if solved > self.multiple => (solved * self.multiple).sqrt(),
            Some(_) => self.multiple * STIFFENING_FACTOR,
            None => self.multiple * FIRST_STIFFENING_FACTOR,
        };
        self.failures <= FAILURES_BEFORE_PSEUDO_TIME
    }

    pub fn needs_pseudo_time(&self) -> bool {
        self.failures == FAILURES_BEFORE_PSEUDO_TIME
    }

    /// Whether even an easier problem has failed from the first guess, which may then be what leads astray.
    pub fn distrusts_start(&self) -> bool {
        self.solved.is_none() && self.failures > 1
    }
}
