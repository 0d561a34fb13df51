//! A grid cut down to the region, as segments, triangles or tetrahedra.
//!
//! Each box of the grid is split into simplices about its main diagonal, so that neighbours match. One that the
//! region's edge crosses is cut at the points where the edge meets its sides.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::geometry::{Domain, Points};
use crate::solution::{Axis, Grid};

/// Halvings of a side that the region's edge crosses, which place the edge to a millionth of the side.
const BISECTIONS: usize = 20;
/// A cut within this share of a side from a node is put on the node, and leaves no sliver.
const SNAP: f64 = 1e-3;

/// It holds one bit for each node of the grid, and the points on the region's edge.
pub struct Mesh<'a> {
    grid: &'a Grid,
    domain: &'a Domain,
    /// The variables that have more than one node, each with the step in a node's number along it.
    strides: Vec<(usize, usize)>,
    /// For each 64 nodes, a bit for each that is in the region, and how many before them are.
    blocks: Vec<(u64, usize)>,
    inner_count: usize,
    /// The vertex at which each crossed side is cut, by its inner and its outer node.
    cuts: HashMap<[usize; 2], usize>,
    /// The vertices that are not nodes. They are numbered after those that are.
    added: Vec<Vec<f64>>,
    simplex_count: usize,
}

/// A vertex's number and its place.
type Vertex = (usize, Vec<f64>);

impl<'a> Mesh<'a> {
    /// `None` if the grid is one point, or lies wholly in the region. At most three variables may vary.
    pub fn new(grid: &'a Grid, domain: &'a Domain) -> Option<Self> {
        domain.region.as_ref()?;
        let stride =
            |variable: usize| grid.axes[..variable].iter().map(|axis| axis.count).product();
        let varying = (0..grid.axes.len()).filter(|&variable| grid.axes[variable].count > 1);
        let strides: Vec<_> = varying.map(|variable| (variable, stride(variable))).collect();
        let (blocks, cuts, added) = Default::default();
        let mut mesh =
            Mesh { grid, domain, strides, blocks, inner_count: 0, cuts, added, simplex_count: 0 };
        for start in (0..grid.count()).step_by(64) {
            let inner = (start..grid.count().min(start + 64))
                .filter(|&node| domain.contains(&mesh.place(node)));
            let bits = inner.fold(0_u64, |bits, node| bits | 1 << (node - start));
            mesh.blocks.push((bits, mesh.inner_count));
            mesh.inner_count += bits.count_ones() as usize;
        }
        if mesh.strides.is_empty() || mesh.inner_count == grid.count() {
            return None;
        }
        let mut count = 0;
        mesh.for_each_simplex(|_| count += 1);
        Some(Mesh { simplex_count: count, ..mesh })
    }

    /// Of each simplex.
    pub fn corner_count(&self) -> usize {
        self.strides.len() + 1
    }

    pub fn vertex_count(&self) -> usize {
        self.inner_count + self.added.len()
    }

    pub fn simplex_count(&self) -> usize {
        self.simplex_count
    }

    /// The vertices in order, so many at a time.
    pub fn vertices(&self, batch: usize) -> impl Iterator<Item = Points> {
        let inner = (0..self.grid.count()).filter(|&node| self.number(node).is_some());
        let mut places = inner.map(|node| self.place(node)).chain(self.added.iter().cloned());
        let no_normal = vec![0.0; self.grid.axes.len()];
        std::iter::from_fn(move || {
            let mut points = Points::empty(no_normal.len());
            places.by_ref().take(batch).for_each(|place| points.push(&place, &no_normal));
            (points.count() > 0).then_some(points)
        })
    }

    fn place(&self, mut node: usize) -> Vec<f64> {
        let along = |axis: &Axis| {
            let index = node % axis.count;
            node /= axis.count;
            axis.at(index)
        };
        self.grid.axes.iter().map(along).collect()
    }

    /// A node's number as a vertex, if it is in the region.
    fn number(&self, node: usize) -> Option<usize> {
        let ((bits, before), bit) = (self.blocks[node / 64], 1 << (node % 64));
        (bits & bit != 0).then(|| before + (bits & (bit - 1)).count_ones() as usize)
    }

    /// Gives each simplex's vertices, in the order that makes its volume positive.
    pub fn for_each_simplex(&mut self, mut take: impl FnMut(&[usize])) {
        let orders: &[&[usize]] = match self.strides.len() {
            1 => &[&[0]],
            2 => &[&[0, 1], &[1, 0]],
            _ => &[&[0, 1, 2], &[0, 2, 1], &[1, 0, 2], &[1, 2, 0], &[2, 0, 1], &[2, 1, 0]],
        };
        let mut nodes = Vec::new();
        for origin in 0..self.grid.count() {
            let is_last = |&(variable, stride): &(usize, usize)| {
                (origin / stride + 1).is_multiple_of(self.grid.axes[variable].count)
            };
            if self.strides.iter().any(is_last) {
                continue;
            }
            for order in orders {
                nodes.clear();
                nodes.push(origin);
                order
                    .iter()
                    .for_each(|&axis| nodes.push(nodes[nodes.len() - 1] + self.strides[axis].1));
                if nodes.iter().any(|&node| self.number(node).is_some()) {
                    self.clipped(&nodes)
                        .into_iter()
                        .filter_map(|simplex| self.oriented(simplex))
                        .for_each(|simplex| take(&simplex));
                }
            }
        }
    }

    /// The part of a simplex of the grid that is in the region.
    fn clipped(&mut self, nodes: &[usize]) -> Vec<Vec<Vertex>> {
        let vertex = |&node: &usize| Some((node, (self.number(node)?, self.place(node))));
        let inner: Vec<(usize, Vertex)> = nodes.iter().filter_map(vertex).collect();
        let outer: Vec<usize> =
            nodes.iter().copied().filter(|&node| self.number(node).is_none()).collect();
        let mut cut = |from: &(usize, Vertex), to: usize| self.cut(from, to);
        match (&inner[..], &outer[..]) {
            (_, []) => vec![inner.into_iter().map(|(_, vertex)| vertex).collect()],
            ([apex], _) => {
                vec![outer.iter().map(|&to| cut(apex, to)).chain([apex.1.clone()]).collect()]
            }
            (_, &[to]) => prism(inner.iter().map(|from| [from.1.clone(), cut(from, to)]).collect()),
            ([a, b], _) => {
                let rails = outer.iter().map(|&to| [cut(a, to), cut(b, to)]);
                prism(rails.chain([[a.1.clone(), b.1.clone()]]).collect())
            }
            _ => Vec::new(),
        }
    }

    fn cut(&mut self, (node, inner): &(usize, Vertex), outer: usize) -> Vertex {
        let far = self.place(outer);
        let number = match self.cuts.entry([*node, outer]) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(room) => {
                let at = |share: f64| {
                    Vec::from_iter(inner.1.iter().zip(&far).map(|(a, b)| a + share * (b - a)))
                };
                let mut shares = [0.0_f64, 1.0];
                for _ in 0..BISECTIONS {
                    let middle = shares[0].midpoint(shares[1]);
                    shares[usize::from(!self.domain.contains(&at(middle)))] = middle;
                }
                if shares[0] >= SNAP {
                    self.added.push(at(shares[0]));
                }
                *room.insert(if shares[0] < SNAP {
                    inner.0
                } else {
                    self.inner_count + self.added.len() - 1
                })
            }
        };
        number
            .checked_sub(self.inner_count)
            .map_or_else(|| inner.clone(), |index| (number, self.added[index].clone()))
    }

    /// `None` if it has collapsed, or if it spans a notch with only its corners in the region.
    fn oriented(&self, simplex: Vec<Vertex>) -> Option<Vec<usize>> {
        let mut numbers: Vec<usize> = simplex.iter().map(|(number, _)| *number).collect();
        let mean = |variable: usize| {
            simplex.iter().map(|(_, place)| place[variable]).sum::<f64>() / simplex.len() as f64
        };
        let is_of_nodes = numbers.iter().all(|&number| number < self.inner_count);
        if (1..numbers.len()).any(|index| numbers[..index].contains(&numbers[index]))
            || (is_of_nodes
                && !self.domain.contains(&Vec::from_iter((0..self.grid.axes.len()).map(mean))))
        {
            return None;
        }
        // The sides from the first corner, made up to three by the identity.
        let [a, b, c] = [0, 1, 2].map(|row| {
            [0, 1, 2].map(|column| match simplex.get(row + 1).zip(self.strides.get(column)) {
                Some(((_, place), &(variable, _))) => place[variable] - simplex[0].1[variable],
                None => f64::from(row == column),
            })
        });
        let term =
            |k: usize| a[k] * (b[(k + 1) % 3] * c[(k + 2) % 3] - b[(k + 2) % 3] * c[(k + 1) % 3]);
        if (0..3).map(term).sum::<f64>() < 0.0 {
            numbers.swap(0, 1);
        }
        Some(numbers)
    }
}

/// Splits a quadrilateral or a prism, given as its two or three parallel edges. Every diagonal starts at
/// the lowest-numbered corner of its face, so that the simplices on either side of a face agree.
fn prism(mut rails: Vec<[Vertex; 2]>) -> Vec<Vec<Vertex>> {
    if let [rail] = &rails[..] {
        return vec![rail.to_vec()];
    }
    rails.sort_by_key(|[a, b]| a.0.min(b.0));
    let side = usize::from(rails[0][1].0 < rails[0][0].0);
    let apex = rails[0][side].clone();
    let far_end = rails.iter().map(|rail| rail[1 - side].clone()).collect();
    let bases = prism(rails.split_off(1)).into_iter().chain([far_end]);
    bases.map(|base| [base, vec![apex.clone()]].concat()).collect()
}
