//! All that stays the same through one march.

use std::sync::Arc;

use faer::Mat;
use rayon::prelude::*;

use super::aim::Aim;
use super::evolution::Evolution;
use super::grid::Grid;
use super::projection::{columns, project, tail};
use super::radau::Radau;
use super::tuning::{MOST_BOXES_OF_A_START, MOST_HALVINGS_OF_A_START};
use crate::analysis::Scales;
use crate::cells::layout::first_tree;
use crate::cells::refine::Refiner;
use crate::cells::region::Region;
use crate::cells::system::{Field, System};
use crate::cells::tuning::EXTRA_POINTS;
use crate::model::cells::{Basis, Design, MOST_AXES, Node};
use crate::model::slabs::{Slab, SlabModel};
use crate::symbolic::{Expr, Pool, Program};

pub struct Setup {
    pub system: System,
    pub region: Region,
    pub basis: Arc<Basis>,
    pub radau: Radau,
    /// The fields, and each of their derivatives in time below the highest.
    pub levels: usize,
    /// For each field and each level, its value at the start without the field's offset.
    starts: Program,
}

impl Setup {
    pub fn new(evolution: &Evolution, scales: &Scales, aim: &Aim) -> Self {
        let stated = evolution.starts.iter().map(|start| start.2).collect();
        let mut system = System::in_space(&evolution.problem, scales, stated);
        let System { pool, fields, .. } = &mut system;
        let levels = fields.iter().map(|field| field.time_order).fold(1, usize::max);
        let given = |field: usize, level: usize| {
            evolution
                .starts
                .iter()
                .find(|start| (start.0, start.1) == (field, level))
                .map(|start| start.2)
        };
        let at_home = |pool: &mut Pool, field: &Field, inside: Expr, elsewhere: Expr| {
            field.home.map_or(inside, |test| pool.select(test, inside, elsewhere))
        };
        let own = fields.iter().enumerate().take(evolution.problem.fields.len());
        let values: Vec<Expr> = own
            .map(|(index, field)| {
                let offset = pool.number(field.scale.offset);
                at_home(pool, field, given(index, 0).unwrap_or(offset), offset)
            })
            .collect();
        let mut starts = Vec::new();
        for (index, field) in fields.iter().enumerate() {
            let value = field.meaning.map(|meaning| pool.define_fields(meaning, &values));
            starts.push(value.map(|value| pool.build(value - field.scale.offset)));
            let still = pool.number(0.0);
            starts.extend(
                (1..levels).map(|level| Some(at_home(pool, field, given(index, level)?, still))),
            );
        }
        let starts: Vec<Expr> =
            starts.into_iter().map(|start| start.unwrap_or_else(|| pool.number(0.0))).collect();
        let design = Design {
            order: aim.order(evolution.axes(), system.order()),
            wavenumbers: [0.0; MOST_AXES],
            axes: system.fields.iter().map(|field| field.axes.clone()).collect(),
            offsets: system.fields.iter().map(|field| field.scale.offset).collect(),
        };
        Setup {
            region: Region::new(&system, Some(evolution.span[0])),
            basis: Arc::new(Basis::new(design)),
            radau: Radau::new(aim.stages()),
            starts: Program::new(&system.pool, &starts),
            system,
            levels,
        }
    }

    // A grid's columns are the latest slab's series in time, then each level at the present time, and last the fields at the latest break.
    pub fn start_column(&self) -> usize {
        self.radau.stages() + 1
    }

    pub fn origin_column(&self) -> usize {
        self.start_column() + self.levels
    }

    /// The slabs so far as a model, if there are any and the equations recall them.
    pub fn past(&self, slabs: &[Arc<Slab>]) -> Option<SlabModel> {
        (!slabs.is_empty() && !self.system.recalled.is_empty()).then(|| SlabModel {
            domain: self.system.domain.clone(),
            field_names: Vec::new(),
            unknowns: Vec::new(),
            tables: Vec::new(),
            basis: self.basis.clone(),
            degree: self.radau.stages(),
            surfaces: self.region.surfaces.clone(),
            slabs: slabs.to_vec(),
        })
    }

    pub fn refiner<'a>(&'a self, sizes: &'a [f64]) -> Refiner<'a> {
        Refiner { region: &self.region, basis: &self.basis, sizes }
    }

    /// It holds the start, and can see the known terms at each of these times. `None` if the region has no cells.
    pub fn first_grid(&self, times: &[f64]) -> Option<Grid> {
        let mut grid =
            Grid::new(first_tree(&self.system, &self.region, &self.basis.design, &[], &[], times));
        grid.tree.cell_ids().first()?;
        self.fit_start(&mut grid);
        Some(grid)
    }

    /// Halves the whole boxes that hold the start less well than to a `tolerance`. A slab's own error does that too, but only once it is solved.
    pub fn resolve_start(&self, grid: &mut Grid, tolerance: f64) {
        let sizes: Vec<f64> = self.system.fields.iter().map(|field| field.scale.size).collect();
        for _ in 0..MOST_HALVINGS_OF_A_START {
            let is_coarse = |&leaf: &usize| {
                let node = &grid.tree.boxes[leaf];
                let is_rough = |cell| {
                    tail(
                        &self.basis,
                        columns(&self.basis, cell).subcols(self.start_column(), 1),
                        &sizes,
                    ) > tolerance * tolerance
                };
                node.surfaces.is_empty() && node.cells.iter().any(is_rough)
            };
            let coarse: Vec<usize> = grid.tree.leaves_of(0).into_iter().filter(is_coarse).collect();
            if coarse.len() > MOST_BOXES_OF_A_START || !grid.refine(&self.refiner(&sizes), &coarse)
            {
                break;
            }
            self.fit_start(grid);
        }
    }

    /// Takes the start afresh from its formulas. The series stays as it is.
    pub fn fit_start(&self, grid: &mut Grid) {
        let (basis, count) = (&self.basis, self.basis.weight_count());
        grid.tree.boxes.par_iter_mut().for_each(|Node { cells, surfaces, .. }| {
            for cell in cells {
                let rule = self.region.inside(cell, surfaces, basis.design.order + EXTRA_POINTS);
                let columns =
                    self.region.as_points(&rule.points).run(&self.system.pool, &self.starts);
                let of_field = |levels: &[Vec<f64>]| {
                    Mat::from_fn(rule.points.len(), levels.len(), |point, level| {
                        levels[level][point]
                    })
                };
                let mut weights = std::mem::take(&mut cell.weights);
                project(
                    basis,
                    cell,
                    surfaces.is_empty(),
                    &rule,
                    &Vec::from_iter(columns.chunks(self.levels).map(of_field)),
                );
                weights.resize(self.start_column() * count, 0.0);
                weights.extend(cell.weights.iter().chain(&cell.weights[..count]));
                cell.weights = weights;
            }
        });
    }
}
