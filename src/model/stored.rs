//! A model taken apart for a file.

use serde_json::value::RawValue;

use crate::symbolic::Interpolant;

pub struct Stored {
    /// A JSON object with all that is not in a tensor.
    pub description: Box<RawValue>,
    /// Each with its name.
    pub tensors: Vec<(String, Tensor)>,
}

pub struct Tensor {
    pub shape: Vec<usize>,
    /// The last index runs fastest.
    pub values: Vec<f64>,
}

/// Why what was stored cannot be a model.
#[derive(Debug)]
pub struct Damaged(pub String);

impl Damaged {
    pub fn contradiction() -> Self {
        Damaged("its description contradicts itself".to_owned())
    }
}

/// The file that a model is restored from.
pub trait Archive {
    /// One of the model's own tensors, if its shape `fits`.
    fn tensor(&self, name: &str, fits: &dyn Fn(&[usize]) -> bool) -> Result<Tensor, Damaged>;

    /// Gives a table the numbers that its description leaves out. All the models in a file share them.
    fn fill(&self, table: &Interpolant) -> Result<(), Damaged>;
}
