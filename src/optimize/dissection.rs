//! Sparse least squares by nested dissection, for *elements* that are joined in pairs by *links*.
//!
//! An element has unknowns `δ` of its own, rows `A` that involve only those, and for each of its links
//! rows `B`, whose values should equal those of the element on the other side. Each link gets unknowns
//! `s` that both sides aim at, so the problem is to minimise
//!
//! ```text
//! Σ over elements of  |A·δ - a|² + |B·δ - s - b|² + |μ·δ - m|²
//! ```
//!
//! Each element eliminates its `δ`. Then neighbouring groups merge up a binary tree, and each merge
//! eliminates the links between its two halves. All of it is by QR, since forming `AᵀA` would square
//! a condition number that reaches 1e10 for a slender beam.

use std::cmp::Reverse;
use std::ops::Range;

use faer::Mat;

use super::staircase::{self, Reflections};

/// How the elements are grouped. Read from left to right, its elements are 0, 1, 2 and so on.
pub enum Grouping {
    Element,
    Pair(Box<[Grouping; 2]>),
}

pub struct Element {
    pub unknowns: usize,
    /// Those of `A`.
    pub own_rows: usize,
    /// In the order of the rows of `B`. A link from an element to itself is listed twice.
    pub links: Vec<usize>,
    /// The unknowns that have a row of damping, in rising order.
    pub damped: Vec<usize>,
}

pub struct Link {
    pub rows: usize,
    pub elements: [usize; 2],
}

/// The order of elimination, which depends only on the sizes.
pub struct Dissection {
    elements: Vec<Element>,
    link_rows: Vec<usize>,
    root: Front,
    /// The floating-point operations of one factorisation.
    pub work: f64,
    /// The memory that the factors take, with the room to make them in.
    pub bytes: usize,
}

/// One dense step of the elimination. Its columns are an element's unknowns, if it is one, and then links.
struct Front {
    elements: Range<usize>,
    /// In the order in which they are eliminated, here or further up.
    links: Vec<usize>,
    width: usize,
    eliminated: usize,
    /// Each row's first column that may not be zero.
    starts: Vec<usize>,
    halves: Option<Box<[Half; 2]>>,
}

/// A front below another, with the places there of the rows and columns that it passes up.
struct Half {
    front: Front,
    rows: Vec<usize>,
    columns: Vec<usize>,
}

impl Front {
    fn rows_passed_up(&self) -> Range<usize> {
        self.eliminated..self.starts.len().min(self.width).max(self.eliminated)
    }
}

impl Dissection {
    pub fn new(grouping: &Grouping, elements: Vec<Element>, links: &[Link]) -> Self {
        let mut builder = Builder {
            elements: &elements,
            links,
            depths: vec![0; links.len()],
            next: 0,
            work: 0.0,
            kept: 0,
            largest: 0,
        };
        builder.find_depths(grouping, 0, 0, (0..links.len()).collect());
        let root = builder.front(grouping, 0);
        // Two fronts may be in the making at once, each beside the triangles that it is made from.
        let (work, bytes) = (builder.work, size_of::<f64>() * (builder.kept + 3 * builder.largest));
        let link_rows = links.iter().map(|link| link.rows).collect();
        Dissection { elements, link_rows, root, work, bytes }
    }

    /// `rows` gives an element's `A` above its `B`, and the `μ` of each of its damped unknowns.
    pub fn factor(&self, rows: &(dyn Fn(usize) -> (Mat<f64>, Vec<f64>) + Sync)) -> Factors {
        self.factor_front(&self.root, rows).0
    }

    /// Also gives the triangle that is left for the front above.
    fn factor_front(
        &self,
        front: &Front,
        rows: &(dyn Fn(usize) -> (Mat<f64>, Vec<f64>) + Sync),
    ) -> (Factors, Mat<f64>) {
        let (mut matrix, halves) = match front.halves.as_deref() {
            None => (self.element_matrix(front, rows(front.elements.start)), None),
            Some([low, high]) => {
                let ((low_factors, low_rest), (high_factors, high_rest)) = rayon::join(
                    || self.factor_front(&low.front, rows),
                    || self.factor_front(&high.front, rows),
                );
                let mut matrix = Mat::zeros(front.starts.len(), front.width);
                for (half, rest) in [(low, low_rest), (high, high_rest)] {
                    for (index, &column) in half.columns.iter().enumerate() {
                        let target = matrix.col_as_slice_mut(column);
                        let entries =
                            half.rows.iter().zip(rest.col_as_slice(index)).take(index + 1);
                        entries.for_each(|(&row, &entry)| target[row] = entry);
                    }
                }
                (matrix, Some(Box::new([low_factors, high_factors])))
            }
        };
        let reflections = staircase::decompose(matrix.as_mut(), &front.starts);
        let pivot_rows = matrix.get(..front.eliminated, ..).to_owned();
        let rest = matrix.get(front.rows_passed_up(), front.eliminated..).to_owned();
        (Factors { reflections, pivot_rows, halves }, rest)
    }

    fn element_matrix(&self, front: &Front, (rows, damping): (Mat<f64>, Vec<f64>)) -> Mat<f64> {
        let element = &self.elements[front.elements.start];
        let mut matrix = Mat::zeros(front.starts.len(), front.width);
        matrix.get_mut(..rows.nrows(), ..element.unknowns).copy_from(&rows);
        let mut row = element.own_rows;
        for &link in &element.links {
            let before = front.links.iter().take_while(|&&other| other != link);
            let column =
                element.unknowns + before.map(|&other| self.link_rows[other]).sum::<usize>();
            (0..self.link_rows[link])
                .for_each(|index| matrix[(row + index, column + index)] = -1.0);
            row += self.link_rows[link];
        }
        for (index, (&unknown, damping)) in element.damped.iter().zip(damping).enumerate() {
            matrix[(row + index, unknown)] = damping;
        }
        matrix
    }

    /// Each element's `δ`. `targets` gives its `a`, then its `b`, and then its `m` unless that is zero.
    pub fn solve(
        &self,
        factors: &Factors,
        targets: &(dyn Fn(usize) -> Vec<f64> + Sync),
    ) -> Vec<Vec<f64>> {
        let mut solution = vec![Vec::new(); self.elements.len()];
        let (reduced, _) = reduce(&self.root, factors, targets);
        self.substitute(&self.root, factors, reduced, Vec::new(), &mut solution);
        solution
    }

    /// Finds a front's eliminated unknowns from those of its `outer` links, and passes them down.
    fn substitute(
        &self,
        front: &Front,
        factors: &Factors,
        Reduced { mut values, halves }: Reduced,
        outer: Vec<f64>,
        solution: &mut [Vec<f64>],
    ) {
        values.extend(outer);
        staircase::back_substitute(factors.pivot_rows.as_ref(), &mut values);
        let Some((([low, high], factors), reduced)) =
            front.halves.as_deref().zip(factors.halves.as_deref()).zip(halves)
        else {
            values.truncate(self.elements[front.elements.start].unknowns);
            solution[0] = values;
            return;
        };
        let [low_reduced, high_reduced] = *reduced;
        let outer = |half: &Half| half.columns.iter().map(|&column| values[column]).collect();
        let (lower, upper) = solution.split_at_mut(low.front.elements.len());
        rayon::join(
            || self.substitute(&low.front, &factors[0], low_reduced, outer(low), lower),
            || self.substitute(&high.front, &factors[1], high_reduced, outer(high), upper),
        );
    }
}

/// The QR factors of one front and of all below it.
pub struct Factors {
    reflections: Reflections,
    pivot_rows: Mat<f64>,
    halves: Option<Box<[Factors; 2]>>,
}

/// The right side of each front's pivot rows.
struct Reduced {
    values: Vec<f64>,
    halves: Option<Box<[Reduced; 2]>>,
}

/// Applies `Qᵀ` up the tree. Also gives the entries that go with the rows passed up.
fn reduce(
    front: &Front,
    factors: &Factors,
    targets: &(dyn Fn(usize) -> Vec<f64> + Sync),
) -> (Reduced, Vec<f64>) {
    let (mut values, halves) = match front.halves.as_deref().zip(factors.halves.as_deref()) {
        None => (targets(front.elements.start), None),
        Some(([low, high], factors)) => {
            let ((low_reduced, low_rest), (high_reduced, high_rest)) = rayon::join(
                || reduce(&low.front, &factors[0], targets),
                || reduce(&high.front, &factors[1], targets),
            );
            let mut values = vec![0.0; front.starts.len()];
            let entries = low.rows.iter().zip(low_rest).chain(high.rows.iter().zip(high_rest));
            entries.for_each(|(&row, value)| values[row] = value);
            (values, Some(Box::new([low_reduced, high_reduced])))
        }
    };
    values.resize(front.starts.len(), 0.0);
    factors.reflections.apply_transposed(&mut values);
    let rest = values[front.rows_passed_up()].to_vec();
    values.truncate(front.eliminated);
    (Reduced { values, halves }, rest)
}

struct Builder<'a> {
    elements: &'a [Element],
    links: &'a [Link],
    /// For each link, how far below the root it is eliminated.
    depths: Vec<usize>,
    /// The first element that has no front yet.
    next: usize,
    work: f64,
    /// How many numbers the factors hold, and the largest front.
    kept: usize,
    largest: usize,
}

impl Grouping {
    fn count(&self) -> usize {
        match self {
            Grouping::Element => 1,
            Grouping::Pair(halves) => halves.iter().map(Grouping::count).sum(),
        }
    }
}

impl Builder<'_> {
    /// A link is eliminated in the smallest group that holds both of its elements.
    fn find_depths(&mut self, grouping: &Grouping, first: usize, depth: usize, within: Vec<usize>) {
        within.iter().for_each(|&link| self.depths[link] = depth);
        let Grouping::Pair(halves) = grouping else { return };
        let middle = first + halves[0].count();
        for (half, first, is_low) in [(&halves[0], first, true), (&halves[1], middle, false)] {
            let is_inside = |&link: &usize| {
                self.links[link].elements.iter().all(|&element| (element < middle) == is_low)
            };
            let inside = within.iter().copied().filter(is_inside).collect();
            self.find_depths(half, first, depth + 1, inside);
        }
    }

    fn front(&mut self, grouping: &Grouping, depth: usize) -> Front {
        let first = self.next;
        let (mut links, own, below) = match grouping {
            Grouping::Element => {
                self.next += 1;
                (self.elements[first].links.clone(), self.elements[first].unknowns, None)
            }
            Grouping::Pair(halves) => {
                let below = halves.each_ref().map(|half| self.front(half, depth + 1));
                let links = below.iter().flat_map(|front| &front.links);
                (
                    links.copied().filter(|&link| self.depths[link] <= depth).collect(),
                    0,
                    Some(below),
                )
            }
        };
        // With one order for all fronts, the triangle that each passes up stays a staircase in the next.
        let rank = |&link: &usize| (Reverse(self.depths[link]), link);
        links.sort_unstable_by_key(rank);
        links.dedup();
        let mut offsets = vec![own];
        links
            .iter()
            .for_each(|&link| offsets.push(offsets[offsets.len() - 1] + self.links[link].rows));
        let eliminated = offsets[links.partition_point(|&link| self.depths[link] == depth)];
        let width = offsets[links.len()];
        let (mut starts, halves) = match below {
            None => {
                let element = &self.elements[first];
                let shared: usize = element.links.iter().map(|&link| self.links[link].rows).sum();
                ([&vec![0; element.own_rows + shared][..], &element.damped].concat(), None)
            }
            Some(below) => {
                let place = |front: Front| {
                    let outer = front.links.iter().filter(|&&link| self.depths[link] <= depth);
                    let positions =
                        outer.map(|link| links.partition_point(|other| rank(other) < rank(link)));
                    let columns = positions.flat_map(|at| offsets[at]..offsets[at + 1]).collect();
                    Half { front, rows: Vec::new(), columns }
                };
                let mut halves = below.map(place);
                (interleave(&mut halves), Some(Box::new(halves)))
            }
        };
        // Rows of zeros give a pivot to unknowns that nothing determines.
        starts.resize(starts.len().max(eliminated), width);
        let (work, reflections) = staircase::cost(&starts, width);
        self.work += work;
        self.kept += reflections + eliminated * width;
        self.largest = self.largest.max(starts.len() * width);
        Front { elements: first..self.next, links, width, eliminated, starts, halves }
    }
}

/// Sorts the rows of two triangles by their first columns, which it gives.
fn interleave(halves: &mut [Half; 2]) -> Vec<usize> {
    let mut rows: Vec<(usize, usize)> = Vec::new();
    for (side, half) in halves.iter().enumerate() {
        rows.extend(
            half.columns[..half.front.rows_passed_up().len()].iter().map(|&start| (start, side)),
        );
    }
    rows.sort_unstable();
    rows.iter().enumerate().for_each(|(row, &(_, side))| halves[side].rows.push(row));
    rows.into_iter().map(|(start, _)| start).collect()
}
