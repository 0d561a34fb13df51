//! One rank's points and weights. Every rank makes the same calls on its own, and rank 0 gets the totals.

use bytemuck::{cast_slice, cast_slice_mut};
use faer::{Mat, MatRef};
use serde::{Deserialize, Serialize};

use super::Ranks;
use super::command::{Command, announce, decode, encode, next_command};
use crate::ansatz::{Ansatz, Formulas};
use crate::device::{Backend, Machine};
use crate::geometry::Points;
use crate::graph::{Evaluation, Goal};
use crate::optimize::dissection::Follower;
use crate::optimize::{Jacobian, Local, Objective, Qr};
use crate::plan::Plan;
use crate::problem::settings::Precision;
use crate::symbolic::TableContent;
use crate::train::points::TermWeights;

/// What every rank is sent at the start of a stage, and stays the same through it.
#[derive(Serialize, Deserialize)]
pub struct Task {
    ansatz: Ansatz,
    /// The content of each of the ansatz's tables.
    tables: Vec<Vec<u8>>,
    groups: Vec<Formulas>,
    precision: Precision,
}

impl Task {
    pub fn new(plan: &Plan, precision: Precision) -> Self {
        let tables = plan.ansatz.tables.iter().map(|table| table.content()).collect();
        let groups = plan.groups.iter().map(|group| group.formulas.clone()).collect();
        Task { ansatz: plan.ansatz.clone(), tables, groups, precision }
    }

    fn receive(ranks: Ranks) -> Self {
        let task: Task = decode(&ranks.receive(0));
        for (table, content) in task.ansatz.tables.iter().zip(&task.tables) {
            let content = TableContent::read(content).expect("every rank runs the same pdec");
            for copy in task.ansatz.interpolants().filter(|copy| copy.name == table.name) {
                copy.restore(&content).expect("the content is this table's");
            }
        }
        task
    }
}

/// One rank's part of a group.
#[derive(Serialize, Deserialize)]
pub struct Part {
    pub points: Points,
    /// The weights of these points in each of the group's terms.
    pub weights: Vec<TermWeights>,
    /// The number of the group's points on all the ranks together.
    pub total: usize,
    /// A group may have fewer points than there are ranks, and a device needs at least one. So a rank
    /// without any borrows one, and gives it a weight of zero.
    pub is_borrowed: bool,
}

impl Part {
    /// What each point counts for in a mean.
    fn share(&self) -> f64 {
        if self.is_borrowed { 0.0 } else { 1.0 / self.total as f64 }
    }
}

pub struct Shard {
    pub ranks: Ranks,
    local: Local<Machine>,
    parameters: Vec<f64>,
    parts: Vec<Part>,
    /// Each term's residuals at this rank's points, from the latest evaluation.
    residuals: Vec<Vec<f64>>,
    /// The goal of each evaluation whose work has not been counted yet.
    pub goals: Vec<Goal>,
}

/// The whole life of a rank other than 0: it obeys commands until it is dismissed.
pub fn follow(ranks: Ranks, backend: Backend) {
    let (mut shard, mut square, mut qr) = (None::<Shard>, Mat::new(), Qr::new());
    let mut cells = Follower::default();
    loop {
        let command = next_command(ranks);
        match (command, &mut shard) {
            (Command::Dismiss, _) => return,
            (Command::Begin, _) => {
                shard = Some(Shard::new(ranks, backend, &Task::receive(ranks)));
                (square, qr) = (Mat::new(), Qr::new());
            }
            (Command::Cells, _) => {
                // Any stage is over, and its memory is better spent on factors.
                (shard, square, qr) = (None, Mat::new(), Qr::new());
                cells.obey(&ranks);
            }
            (_, None) => unreachable!("a stage starts with `Begin`"),
            (Command::Load, Some(shard)) => shard.keep(decode(&ranks.receive(0))),
            (Command::Evaluate(goal), Some(shard)) => _ = shard.evaluate(goal, &[]),
            (Command::Ascend, Some(shard)) => shard.ascend(),
            (Command::Collect, Some(shard)) => ranks.send(0, &encode(&shard.own_weights())),
            (Command::Project, Some(shard)) => _ = shard.project(),
            (Command::ColumnSquares, Some(shard)) => _ = shard.column_squares(),
            (Command::Gram | Command::Factor { .. }, Some(shard)) => {
                square.resize_with(shard.parameters.len(), shard.parameters.len(), |_, _| 0.0);
                match command {
                    Command::Factor { shift } => shard.factor(shift, &mut qr, &mut square),
                    _ => shard.gram(&mut square),
                }
            }
        }
    }
}

impl Shard {
    /// Starts a stage on every rank.
    pub fn begin(ranks: Ranks, backend: Backend, task: &Task) -> Self {
        announce(ranks, Command::Begin);
        let message = encode(task);
        (1..ranks.count()).for_each(|rank| ranks.send(rank, &message));
        Shard::new(ranks, backend, task)
    }

    fn new(ranks: Ranks, backend: Backend, Task { ansatz, groups, precision, .. }: &Task) -> Self {
        let local = Local::new(Machine::new(backend.device(*precision), ansatz, groups));
        let (parts, residuals, goals) = Default::default();
        let parameters = vec![0.0; ansatz.parameter_count()];
        Shard { ranks, local, parameters, parts, residuals, goals }
    }

    /// Gives each rank its part of every group.
    pub fn load(&mut self, parts: impl Fn(usize) -> Vec<Part>) {
        announce(self.ranks, Command::Load);
        (1..self.ranks.count()).for_each(|rank| self.ranks.send(rank, &encode(&parts(rank))));
        self.keep(parts(0));
    }

    fn keep(&mut self, parts: Vec<Part>) {
        for (group, part) in parts.iter().enumerate() {
            self.local.residuals.set_points(group, &part.points);
        }
        self.parts = parts;
        self.write_masks();
    }

    fn write_masks(&mut self) {
        for (term, (part, weights)) in terms(&self.parts).enumerate() {
            weights.write_factors(self.local.residuals.mask_mut(term), part.share());
        }
    }

    pub fn ascend(&mut self) {
        announce(self.ranks, Command::Ascend);
        let mut residuals = self.residuals.iter();
        for part in &mut self.parts {
            let share = part.share();
            let pairs = part.weights.iter_mut().zip(&mut residuals);
            pairs.for_each(|(weights, residuals)| weights.ascend(residuals, share));
        }
        self.write_masks();
    }

    fn own_weights(&self) -> Vec<TermWeights> {
        let own = |(part, weights): (&Part, &TermWeights)| {
            weights.part(0..part.points.count() - usize::from(part.is_borrowed))
        };
        terms(&self.parts).map(own).collect()
    }

    /// Each term's weights, from all the ranks.
    pub fn collect(&self) -> Vec<TermWeights> {
        announce(self.ranks, Command::Collect);
        let mut all = self.own_weights();
        for rank in 1..self.ranks.count() {
            let theirs: Vec<TermWeights> = decode(&self.ranks.receive(rank));
            all.iter_mut().zip(theirs).for_each(|(weights, more)| weights.append(more));
        }
        all
    }

    fn summed(&mut self, command: Command, own: fn(&mut Local<Machine>) -> Vec<f64>) -> Vec<f64> {
        announce(self.ranks, command);
        let mut numbers = own(&mut self.local);
        self.ranks.sum(&mut numbers);
        numbers
    }
}

fn terms(parts: &[Part]) -> impl Iterator<Item = (&Part, &TermWeights)> {
    parts.iter().flat_map(|part| part.weights.iter().map(move |weights| (part, weights)))
}

impl Objective for Shard {
    fn evaluate(&mut self, goal: Goal, parameters: &[f64]) -> Evaluation {
        announce(self.ranks, Command::Evaluate(goal));
        if self.ranks.own() == 0 {
            self.parameters.copy_from_slice(parameters);
            self.goals.push(goal);
        }
        self.ranks.broadcast(cast_slice_mut(&mut self.parameters));
        let Evaluation { values, losses, mut gradient, .. } =
            self.local.evaluate(goal, &self.parameters);
        let mean_square = |((part, _), values): ((&Part, _), &Vec<f64>)| {
            part.share() * values.iter().map(|value| value * value).sum::<f64>()
        };

        // The gradient, the losses and the mean squares are summed in one message.
        let size = gradient.len();
        gradient.extend(losses.into_iter().chain(terms(&self.parts).zip(&values).map(mean_square)));
        self.ranks.sum(&mut gradient);
        let squares = gradient.split_off(size + values.len());
        let losses = gradient.split_off(size);
        self.residuals = values;
        let values = squares.into_iter().map(|square| vec![square.sqrt()]).collect();
        Evaluation { values, losses, gradient, jacobian: None }
    }

    fn project(&mut self) -> Vec<f64> {
        self.summed(Command::Project, Local::project)
    }
}

impl Jacobian for Shard {
    fn rows(&self) -> usize {
        terms(&self.parts).map(|(part, _)| part.total).sum()
    }

    fn column_squares(&mut self) -> Vec<f64> {
        self.summed(Command::ColumnSquares, Local::column_squares)
    }

    fn gram(&mut self, lower: &mut Mat<f64>) {
        announce(self.ranks, Command::Gram);
        self.local.gram(lower);
        let mut packed = pack(lower.as_ref());
        self.ranks.sum(&mut packed);
        unpack(packed.into_iter(), lower);
    }

    /// Each rank factors its own rows, and the triangles merge in pairs up a tree.
    fn factor(&mut self, shift: f64, qr: &mut Qr, lower: &mut Mat<f64>) {
        announce(self.ranks, Command::Factor { shift });
        let (own, count) = (self.ranks.own(), self.ranks.count());
        self.local.factor(shift / count as f64, qr, lower);
        for stride in (0..).map(|level| 1 << level).take_while(|&stride| stride < count) {
            if own & stride != 0 {
                return self.ranks.send(own - stride, cast_slice(&pack(lower.as_ref())));
            } else if own + stride < count {
                let (bytes, mut theirs) = (self.ranks.receive(own + stride), lower.clone());
                unpack(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes), &mut theirs);
                qr.merge(lower, theirs.as_ref());
            }
        }
    }
}

/// The lower triangle, column by column.
fn pack(lower: MatRef<f64>) -> Vec<f64> {
    let columns = lower.col_iter().enumerate();
    columns.flat_map(|(index, column)| column.iter().skip(index).copied()).collect()
}

fn unpack(mut packed: impl Iterator<Item = f64>, lower: &mut Mat<f64>) {
    for index in 0..lower.ncols() {
        let entries = lower.col_as_slice_mut(index)[index..].iter_mut();
        entries.zip(&mut packed).for_each(|(entry, number)| *entry = number);
    }
}
