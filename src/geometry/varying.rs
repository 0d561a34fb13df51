//! The numbers of a ball, a box or a polygon, as functions of the parameters.

use serde::{Deserialize, Serialize};

use crate::symbolic::{Expr, Node, Pool, Program};

/// A kind of solid, which says what a list of numbers means.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Form {
    /// The centre's coordinates, and then the radius.
    Ball,
    /// The two ends along each of these variables.
    Box(Vec<usize>),
    /// Each corner's two coordinates.
    Polygon,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct Varying {
    pub form: Form,
    pool: Pool,
    numbers: Vec<Expr>,
    program: Program,
}

type Stored = (Form, Pool, Vec<Expr>);

impl From<Varying> for Stored {
    fn from(Varying { form, pool, numbers, .. }: Varying) -> Self {
        (form, pool, numbers)
    }
}

impl TryFrom<Stored> for Varying {
    type Error = &'static str;

    fn try_from((form, pool, numbers): Stored) -> Result<Self, Self::Error> {
        let fits = match &form {
            Form::Ball => numbers.len() > 1,
            Form::Box(variables) => numbers.len() == 2 * variables.len(),
            Form::Polygon => numbers.len() >= 6 && numbers.len().is_multiple_of(2),
        };
        let is_sound = fits
            && numbers.iter().all(|&number| pool.contains(number))
            && pool.reachable(&numbers).into_iter().all(|part| Varying::may_use(&pool[part]));
        if is_sound { Ok(Varying::new(form, &pool, &numbers)) } else { Err("a shape is damaged") }
    }
}

impl PartialEq for Varying {
    fn eq(&self, other: &Self) -> bool {
        (&self.form, &self.program) == (&other.form, &other.program)
            && self.variables().eq(other.variables())
    }
}

impl Varying {
    /// Whether its numbers can be made of this.
    pub fn may_use(node: &Node) -> bool {
        matches!(
            node,
            Node::Number(_)
                | Node::Variable(_)
                | Node::Unary(..)
                | Node::Binary(..)
                | Node::Select(..)
        )
    }

    pub fn new(form: Form, from: &Pool, numbers: &[Expr]) -> Self {
        let mut pool = Pool::default();
        let numbers = Vec::from_iter(numbers.iter().map(|&number| pool.import(from, number)));
        Varying { form, program: Program::new(&pool, &numbers), pool, numbers }
    }

    /// Those that its numbers depend on.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        self.program.inputs.iter().filter_map(|&input| match self.pool[input] {
            Node::Variable(variable) => Some(variable),
            _ => None,
        })
    }

    /// For a point's parameters.
    pub fn numbers_at(&self, point: &[f64]) -> Vec<f64> {
        let column = |variable: usize| point.get(variable..=variable).unwrap_or(&[f64::NAN]);
        self.program.evaluate(&Vec::from_iter(self.variables().map(column)), 1).concat()
    }

    pub fn numbers_in(&self, pool: &mut Pool) -> Vec<Expr> {
        self.numbers.iter().map(|&number| pool.import(&self.pool, number)).collect()
    }

    pub(super) fn count(&self) -> usize {
        self.numbers.len()
    }
}
