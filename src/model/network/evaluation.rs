//! The whole network as a [`Model`], evaluated on the CPU in double precision.

use std::sync::Arc;

use faer::Mat;

use super::{NetworkModel, storage};
use crate::analysis::Scaled;
use crate::ansatz::{Formulas, Probe};
use crate::device::{Device, Machine};
use crate::geometry::{Domain, Points};
use crate::graph::{Evaluation, Goal};
use crate::model::{Compiled, Model, Stored};
use crate::symbolic::{Interpolant, Pool};

impl Model for NetworkModel {
    fn domain(&self) -> &Domain {
        &self.ansatz.domain
    }

    fn field_names(&self) -> &[String] {
        &self.ansatz.field_names
    }

    fn unknowns(&self) -> Vec<(String, f64)> {
        self.ansatz.unknown_values(&self.parameters)
    }

    fn tables(&self) -> &[Arc<Interpolant>] {
        &self.ansatz.tables
    }

    fn parameter_count(&self) -> usize {
        self.parameters.len()
    }

    fn compile(&self, pool: &Pool, groups: &[Vec<Scaled>]) -> Box<dyn Compiled + '_> {
        let mut ansatz = self.ansatz.compacted(&mut []);
        let lower = |group: &Vec<Scaled>| {
            let define = |scaled: &Scaled| {
                let scaled = scaled.imported(pool, &mut ansatz.pool);
                ansatz.define(scaled)
            };
            let values = group.iter().map(define).collect();
            Formulas::merged(&mut ansatz, values)
        };
        let groups: Vec<Formulas> = groups.iter().map(lower).collect();
        let inputs =
            |probe: &Probe| probe.channels.len() * ansatz.networks[probe.network].features.len();
        let columns = |formulas: &Formulas| {
            // Subexpressions without a field are computed beforehand, and each takes a column too.
            let pool = &ansatz.pool;
            let known = pool.reachable_until(&formulas.values, |part| !pool.has_field(part));
            formulas.probes.iter().map(inputs).sum::<usize>() + known.len()
        };
        Box::new(CompiledNetwork {
            machine: Machine::new(Device::precise(), &ansatz, &groups),
            parameters: &self.parameters,
            numbers_per_point: groups.iter().map(columns).max().unwrap_or(0),
        })
    }

    fn store(&self) -> Stored {
        storage::store(self)
    }
}

struct CompiledNetwork<'a> {
    machine: Machine,
    parameters: &'a [f64],
    numbers_per_point: usize,
}

impl Compiled for CompiledNetwork<'_> {
    fn set_points(&mut self, group: usize, points: &Points) {
        self.machine.set_points(group, points);
    }

    fn evaluate(&mut self) -> Evaluation {
        self.machine.run(Goal::Values, self.parameters)
    }

    fn jacobian(&mut self) -> Option<Arc<Mat<f64>>> {
        self.machine.run(Goal::Jacobian, self.parameters).jacobian
    }

    fn numbers_per_point(&self) -> usize {
        self.numbers_per_point
    }

    fn take_work(&mut self) -> f64 {
        self.machine.take_work()
    }
}
