//! A set of points, stored one column to a variable.

use serde::{Deserialize, Serialize};

use crate::symbolic::{Expr, Node, Pool, Program, Site};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Points {
    pub coordinates: Vec<Vec<f64>>,
    /// The outward normal's components; zero away from the boundary.
    pub normals: Vec<Vec<f64>>,
    /// Values that come with the points, such as measurements.
    pub data: Vec<Vec<f64>>,
}

impl Points {
    /// Points without normals, from one equally long column for each variable.
    pub fn new(coordinates: Vec<Vec<f64>>) -> Self {
        let normals = coordinates.iter().map(|column| vec![0.0; column.len()]).collect();
        Points { coordinates, normals, data: Vec::new() }
    }

    pub fn empty(dimension: usize) -> Self {
        Points::new(vec![Vec::new(); dimension])
    }

    pub fn count(&self) -> usize {
        self.coordinates.first().map_or(0, Vec::len)
    }

    pub fn point(&self, index: usize) -> Vec<f64> {
        self.coordinates.iter().map(|column| column[index]).collect()
    }

    pub fn push(&mut self, point: &[f64], normal: &[f64]) {
        let columns =
            self.coordinates.iter_mut().zip(point).chain(self.normals.iter_mut().zip(normal));
        columns.for_each(|(column, &value)| column.push(value));
    }

    pub fn select(&self, indices: &[usize]) -> Points {
        let pick = |columns: &[Vec<f64>]| {
            columns
                .iter()
                .map(|column| indices.iter().map(|&index| column[index]).collect())
                .collect()
        };
        Points {
            coordinates: pick(&self.coordinates),
            normals: pick(&self.normals),
            data: pick(&self.data),
        }
    }

    /// The points, each moved to where a site puts it.
    pub fn moved(&self, site: &Site) -> Points {
        let (mut pool, mut moved) = (Pool::default(), self.clone());
        for (variable, coordinate) in pool.coordinates(site) {
            moved.coordinates[variable] = self.evaluate(&pool, coordinate);
        }
        moved
    }

    pub fn append(&mut self, other: &Points) {
        self.data.resize(other.data.len().max(self.data.len()), Vec::new());
        let ours = self.coordinates.iter_mut().chain(&mut self.normals).chain(&mut self.data);
        for (column, more) in
            ours.zip(other.coordinates.iter().chain(&other.normals).chain(&other.data))
        {
            column.extend_from_slice(more);
        }
    }

    /// The values of an expression without fields. A field has no value here, and reads as NaN.
    pub fn evaluate(&self, pool: &Pool, expr: Expr) -> Vec<f64> {
        self.run(pool, &Program::new(pool, &[expr])).swap_remove(0)
    }

    /// Runs a program whose inputs are variables, normals and data.
    pub fn run(&self, pool: &Pool, program: &Program) -> Vec<Vec<f64>> {
        let undefined = vec![f64::NAN; self.count()];
        self.run_with(pool, program, |_| &undefined)
    }

    /// Runs a program, asking `other` for each input that the points do not give.
    pub fn run_with<'a>(
        &'a self,
        pool: &Pool,
        program: &Program,
        other: impl Fn(Expr) -> &'a [f64],
    ) -> Vec<Vec<f64>> {
        let column = |&input: &Expr| match pool[input] {
            Node::Variable(index) if index < self.coordinates.len() => &self.coordinates[index][..],
            Node::Normal(index) => &self.normals[index][..],
            Node::Datum(index) if index < self.data.len() => &self.data[index][..],
            _ => other(input),
        };
        program.evaluate(&program.inputs.iter().map(column).collect::<Vec<_>>(), self.count())
    }
}
