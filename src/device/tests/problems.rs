//! Models, formulas and points for the tests, written out or drawn from a seed.

use rand::{RngExt, SeedableRng};

use crate::ansatz::{Ansatz, Formulas, Network};
use crate::device::{Device, Machine};
use crate::geometry::{Domain, Points, Random, Variable};
use crate::problem::settings::Activation;
use crate::symbolic::{Derivative, Expr, FieldRef, Pool, Site, Unary};

pub const X: usize = 0;
pub const Y: usize = 1;
pub const T: usize = 2;
const DIMENSION: usize = 3;

pub struct Group {
    pub formulas: Formulas,
    pub points: Points,
    /// For each value, its factor at each point.
    pub masks: Vec<Vec<f64>>,
}

/// Everything that a run needs, over `x`, `y` and `t` in [-1, 1].
pub struct Case {
    pub ansatz: Ansatz,
    pub parameters: Vec<f64>,
    pub groups: Vec<Group>,
    random: Random,
}

impl Case {
    /// A case with no networks or groups yet.
    pub fn new(seed: u64) -> Self {
        let variable =
            |name: &str| Variable { name: name.into(), low: -1.0, high: 1.0, periodic: false };
        let ansatz = Ansatz {
            domain: Domain::new(["x", "y", "t"].map(variable).into(), true),
            unknowns: Vec::new(),
            tables: Vec::new(),
            field_names: Vec::new(),
            fields: Vec::new(),
            networks: Vec::new(),
            pool: Pool::default(),
        };
        let random = Random::seed_from_u64(seed);
        Case { ansatz, parameters: Vec::new(), groups: Vec::new(), random }
    }

    /// One or two networks of odd widths, and a group of random formulas for each point count.
    pub fn generate(seed: u64, counts: &[usize]) -> Self {
        let mut case = Case::new(seed);
        for _ in 0..case.pick(&[1, 2]) {
            let hidden: Vec<_> = (0..case.pick(&[0, 1, 2, 2, 3]))
                .map(|_| {
                    let width = case.pick(&[1, 3, 5, 7, 9, 13]);
                    (width, case.pick(&[Activation::Tanh, Activation::Sin]))
                })
                .collect();
            let features = if case.pick(&[true, false]) { case.curved() } else { case.variables() };
            let outputs = case.pick(&[1, 2, 3]);
            case.add_network(features, &hidden, outputs);
        }
        for &count in counts {
            let values = (0..case.pick(&[1, 2, 3])).map(|_| case.random_value()).collect();
            case.add_group(values, count);
        }
        case
    }

    pub fn variables(&mut self) -> Vec<Expr> {
        (0..DIMENSION).map(|index| self.ansatz.pool.variable(index)).collect()
    }

    /// Features whose higher and mixed derivatives do not vanish.
    pub fn curved(&mut self) -> Vec<Expr> {
        let variables = self.variables();
        let pool = &mut self.ansatz.pool;
        let (product, sum) =
            (pool.mul(variables[X], variables[Y]), pool.add(variables[Y], variables[T]));
        let half = pool.scale(0.5, variables[T]);
        vec![
            pool.unary(Unary::Sin, variables[X]),
            pool.unary(Unary::Cos, sum),
            pool.unary(Unary::Exp, half),
            pool.scale(0.5, product),
        ]
    }

    /// Adds a network with random parameters.
    pub fn add_network(
        &mut self,
        features: Vec<Expr>,
        hidden: &[(usize, Activation)],
        outputs: usize,
    ) {
        self.ansatz.networks.push(Network { features, hidden: hidden.to_vec(), outputs });
        for layer in self.ansatz.layers().last().expect("a network was added") {
            let limit = (2.0 / layer.inputs as f64).sqrt();
            let parameters = self.uniform(layer.parameters().len(), -limit, limit);
            self.parameters.extend(parameters);
        }
    }

    /// Adds values with their channels merged, at random points with random normals and masks.
    pub fn add_group(&mut self, values: Vec<Expr>, count: usize) {
        let mut columns = || (0..DIMENSION).map(|_| self.uniform(count, -1.0, 1.0)).collect();
        let points = Points { coordinates: columns(), normals: columns(), data: Vec::new() };
        let mut masks: Vec<_> = values.iter().map(|_| self.uniform(count, 0.1, 2.0)).collect();
        for mask in &mut masks {
            mask.iter_mut().skip(2).step_by(7).for_each(|factor| *factor = 0.0);
        }
        let formulas = Formulas::merged(&mut self.ansatz, values);
        self.groups.push(Group { formulas, points, masks });
    }

    /// A derivative of one of the networks' outputs.
    pub fn derivative(&mut self, output: usize, variables: &[usize]) -> Expr {
        let derivative = Derivative::new(variables.to_vec());
        self.ansatz.pool.field_ref(FieldRef { field: output, derivative, site: Site::default() })
    }

    /// A weighted sum of derivatives of one output.
    pub fn combination(&mut self, output: usize, terms: &[(f64, &[usize])]) -> Expr {
        let mut scaled = Vec::new();
        for &(weight, variables) in terms {
            let derivative = self.derivative(output, variables);
            scaled.push(self.ansatz.pool.scale(weight, derivative));
        }
        self.ansatz.pool.sum(scaled)
    }

    pub fn machine(&self, device: Device) -> Machine {
        let formulas = self.groups.iter().map(|group| &group.formulas);
        let mut machine = Machine::new(device, &self.ansatz, formulas);
        self.load(&mut machine);
        machine
    }

    /// Gives a machine this case's points and masks.
    pub fn load(&self, machine: &mut Machine) {
        for (index, group) in self.groups.iter().enumerate() {
            machine.set_points(index, &group.points);
        }
        for (term, mask) in self.masks().enumerate() {
            machine.mask_mut(term).copy_from_slice(mask);
        }
    }

    /// The mask of each term in turn.
    pub fn masks(&self) -> impl Iterator<Item = &Vec<f64>> {
        self.groups.iter().flat_map(|group| &group.masks)
    }

    /// Numbers that single precision holds exactly, so that every device starts from the same ones.
    fn uniform(&mut self, count: usize, low: f64, high: f64) -> Vec<f64> {
        (0..count).map(|_| f64::from(self.random.random_range(low..high) as f32)).collect()
    }

    fn pick<Choice: Copy>(&mut self, choices: &[Choice]) -> Choice {
        choices[self.random.random_range(0..choices.len())]
    }

    fn random_reference(&mut self) -> Expr {
        let output = self.random.random_range(0..self.ansatz.output_count());
        let order = self.pick(&[0, 0, 1, 1, 2, 2, 3, 4]);
        let variables: Vec<usize> = (0..order).map(|_| self.pick(&[X, X, Y, T])).collect();
        let reference = self.derivative(output, &variables);
        let pin = self.pick(&[None, None, None, None, Some((X, 1.0)), Some((T, -0.5))]);
        let site = pin.map(|(variable, value)| Site::at(variable, value)).unwrap_or_default();
        self.ansatz.pool.pin(reference, &site)
    }

    /// A smooth expression with a linear part, a product, a coefficient that varies, and a source.
    fn random_value(&mut self) -> Expr {
        let [a, b, c, d] = [(); 4].map(|()| self.random_reference());
        let function = self.pick(&[Unary::Sin, Unary::Tanh, Unary::Atan, Unary::Erf]);
        let (weight, variable) = (self.pick(&[-1.5, 0.25, 2.0]), self.pick(&[X, Y, T]));
        let along_normal = self.pick(&[true, false]);
        let pool = &mut self.ansatz.pool;
        let coordinate = pool.variable(variable);
        let coefficient = if along_normal { pool.normal(variable) } else { coordinate };
        let bent = pool.unary(function, c);
        let terms = [
            a,
            pool.scale(weight, b),
            pool.mul(bent, c),
            pool.mul(coefficient, d),
            pool.unary(Unary::Exp, coordinate),
        ];
        pool.sum(terms)
    }
}
