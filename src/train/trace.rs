//! What training leaves behind for people to look at, apart from the solution.

use serde::{Deserialize, Serialize};

use crate::geometry::Points;
use crate::model::FittedTerm;
use crate::plan::Term;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Trace {
    /// The rows of every attempt, in the order that they were made.
    pub history: Vec<Moment>,
    /// Each term of the kept solution, with the points of all its windows.
    pub terms: Vec<TermTrace>,
    pub spectra: Vec<Spectrum>,
    pub blocks: Vec<Block>,
}

impl Trace {
    /// With every point moved to its `position`.
    pub fn placed(mut self, position: impl Fn(&Points) -> Points) -> Self {
        for term in &mut self.terms {
            for weighted in
                [&mut term.last].into_iter().chain(&mut term.learnt).chain(&mut term.map)
            {
                weighted.points = position(&weighted.points);
            }
        }
        self
    }
}

/// One row of the history.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Moment {
    /// Counted through all stages and attempts.
    pub step: usize,
    pub seconds: f64,
    pub attempt: usize,
    pub stage: String,
    /// A condition that is built in has no term.
    pub terms: Vec<TermMoment>,
    pub unknowns: Vec<(String, f64)>,
}

/// One term's entry in a row of the history.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TermMoment {
    pub name: String,
    /// The mean square of the scaled residual, without the weights.
    pub loss: f64,
    /// The mean of `λ`, if the term has trainable weights.
    pub weight: Option<f64>,
    /// The same for each band of time. Empty unless the term has weights and spans time.
    pub band_weights: Vec<f64>,
}

/// One term's collocation points and weights.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TermTrace {
    pub name: String,
    /// As they were when training ended.
    pub last: Weighted,
    /// As they were when the weights stopped ascending, if they did ascend. Later stages may
    /// redraw the points.
    pub learnt: Option<Weighted>,
    /// The Gaussian-process map of the weights, on an even grid of the term's place.
    pub map: Option<Weighted>,
}

/// Points, each with its self-adaptive weight.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weighted {
    pub points: Points,
    /// `λ`, or nothing if the weight is fixed.
    pub weights: Vec<f64>,
    /// `m(λ)`, the factor on each point's squared residual.
    pub masks: Vec<f64>,
}

/// The eigenvalues of one term's block of the neural tangent kernel, largest first.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Spectrum {
    pub step: usize,
    pub term: String,
    /// Of `K`.
    pub plain: Vec<f64>,
    /// Of `K·Γ`, where `Γ` holds each point's `m(λ)`.
    pub masked: Vec<f64>,
}

/// The Frobenius norm of one block of the kernel, whose rows and columns belong to two terms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Block {
    pub step: usize,
    pub terms: [String; 2],
    /// Of `K_pq`.
    pub plain: f64,
    /// Of `K_pq·Γ_q`.
    pub masked: f64,
}

impl TermTrace {
    /// Adds the same term's points in a later window.
    pub fn append(&mut self, later: &TermTrace) {
        self.last.append(&later.last);
        for (ours, theirs) in [(&mut self.learnt, &later.learnt), (&mut self.map, &later.map)] {
            if let Some((ours, theirs)) = ours.as_mut().zip(theirs.as_ref()) {
                ours.append(theirs);
            }
        }
    }
}

impl Weighted {
    /// These points and masks, as those on which a term was fitted.
    pub fn of_term(self, term: &Term) -> FittedTerm {
        let Weighted { points, masks, .. } = self;
        FittedTerm { name: term.name.clone(), residual: term.residual, points, masks }
    }

    fn append(&mut self, other: &Weighted) {
        self.points.append(&other.points);
        self.weights.extend_from_slice(&other.weights);
        self.masks.extend_from_slice(&other.masks);
    }
}
