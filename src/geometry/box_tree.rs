//! A binary tree of bounding boxes, which spares a query the items that are far from it.

use super::tuning::INDEXED_VARIABLES;
use super::vector::{Vector, length};

/// The two ends of a box along each of the first variables. It is endless along any others.
#[derive(Clone, Copy, Debug)]
pub struct Bounds(pub [[f64; 2]; INDEXED_VARIABLES]);

impl Bounds {
    pub const EVERYTHING: Bounds = Bounds([[f64::NEG_INFINITY, f64::INFINITY]; INDEXED_VARIABLES]);
    pub const NOTHING: Bounds = Bounds([[f64::INFINITY, f64::NEG_INFINITY]; INDEXED_VARIABLES]);

    /// It is endless along each variable that is not given with its ends.
    pub fn along(ranges: impl IntoIterator<Item = (usize, [f64; 2])>) -> Self {
        let mut bounds = Bounds::EVERYTHING;
        for (variable, ends) in ranges.into_iter().filter(|range| range.0 < INDEXED_VARIABLES) {
            bounds.0[variable] = ends;
        }
        bounds
    }

    pub fn around(center: &[f64], reach: f64) -> Self {
        Bounds::along(center.iter().map(|at| [at - reach, at + reach]).enumerate())
    }

    /// The least box that holds both.
    pub fn with(self, other: Bounds) -> Self {
        Bounds(std::array::from_fn(|variable| {
            let ([a, b], [c, d]) = (self.0[variable], other.0[variable]);
            [a.min(c), b.max(d)]
        }))
    }

    /// The least box that holds some points.
    pub fn of_points<const N: usize>(points: &[[f64; N]]) -> Self {
        points.iter().map(|point| Bounds::around(point, 0.0)).fold(Bounds::NOTHING, Bounds::with)
    }

    pub fn grown(self, margin: f64) -> Self {
        Bounds(self.0.map(|[low, high]| [low - margin, high + margin]))
    }

    /// The part that is in both.
    pub fn within(self, other: Bounds) -> Self {
        Bounds(std::array::from_fn(|variable| {
            let ([a, b], [c, d]) = (self.0[variable], other.0[variable]);
            [a.max(c), b.min(d)]
        }))
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().any(|[low, high]| low > high)
    }

    pub fn diagonal(&self) -> f64 {
        self.0.iter().map(|[low, high]| high - low).fold(0.0, f64::hypot)
    }

    fn distance(&self, point: Vector) -> f64 {
        length(std::array::from_fn(|axis| {
            let [low, high] = self.0[axis];
            (low - point[axis]).max(point[axis] - high).max(0.0)
        }))
    }

    /// The least and the greatest height of its corners above the plane through a point.
    pub fn heights_above(&self, origin: Vector, normal: Vector) -> [f64; 2] {
        (0..INDEXED_VARIABLES).fold([0.0; 2], |[low, high], axis| {
            let [a, b] = self.0[axis].map(|end| normal[axis] * (end - origin[axis]));
            [low + a.min(b), high + a.max(b)]
        })
    }

    pub fn meets(&self, other: &Bounds) -> bool {
        self.0.iter().zip(&other.0).all(|([a, b], [c, d])| a <= d && c <= b)
    }
}

#[derive(Debug)]
pub struct BoxTree {
    /// The items' indices. A node holds a run of them, and its children the halves of that run.
    order: Vec<usize>,
    /// Each node's box, followed by its first subtree and then its second.
    nodes: Vec<Bounds>,
}

#[cfg(test)]
thread_local! {
    /// The nodes that this thread has visited, by which tests judge how work grows.
    pub static VISITS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

impl BoxTree {
    /// For items that lie beside the next, as a polygon's edges do. Each node holds consecutive ones.
    pub fn of_chain(items: &[Bounds]) -> Self {
        BoxTree::new(items, |_| {})
    }

    /// For items in any order. Each node is divided along the variable in which they spread most.
    pub fn of_scattered(items: &[Bounds]) -> Self {
        BoxTree::new(items, |run| {
            let start = |item: usize, variable: usize| items[item].0[variable][0];
            let spread = |variable: usize| {
                let starts =
                    run.iter().map(|&item| start(item, variable)).filter(|at| at.is_finite());
                starts.clone().fold(f64::MIN, f64::max) - starts.fold(f64::MAX, f64::min)
            };
            let widest = (0..INDEXED_VARIABLES)
                .max_by(|&a, &b| spread(a).total_cmp(&spread(b)))
                .unwrap_or(0);
            run.select_nth_unstable_by(run.len() / 2, |&a, &b| {
                start(a, widest).total_cmp(&start(b, widest))
            });
        })
    }

    fn new(items: &[Bounds], arrange: impl Fn(&mut [usize])) -> Self {
        let (mut order, mut nodes) = (Vec::from_iter(0..items.len()), Vec::new());
        let mut runs = vec![&mut order[..]];
        while let Some(run) = runs.pop() {
            nodes.push(run.iter().map(|&item| items[item]).fold(Bounds::NOTHING, Bounds::with));
            if run.len() > 1 {
                arrange(run);
                let (first, second) = run.split_at_mut(run.len() / 2);
                runs.extend([second, first]);
            }
        }
        BoxTree { order, nodes }
    }

    /// The box of all the items.
    pub fn bounds(&self) -> Bounds {
        self.nodes[0]
    }

    /// The items, with neighbours together.
    pub fn order(&self) -> &[usize] {
        &self.order
    }

    /// The least `distance` of any item from a point, up to `reach`.
    pub fn nearest(&self, point: Vector, reach: f64, distance: &dyn Fn(usize) -> f64) -> f64 {
        self.nearest_in((0, &self.order), point, reach, distance)
    }

    fn nearest_in(
        &self,
        (node, run): (usize, &[usize]),
        point: Vector,
        reach: f64,
        distance: &dyn Fn(usize) -> f64,
    ) -> f64 {
        #[cfg(test)]
        VISITS.set(VISITS.get() + 1);
        if let [] | [_] = run {
            return run.iter().map(|&item| distance(item)).fold(reach, f64::min);
        }
        let (first, second) = run.split_at(run.len() / 2);
        let mut halves = [(node + 1, first), (node + 2 * first.len(), second)]
            .map(|half| (self.nodes[half.0].distance(point), half));
        // The nearer half goes first, and often spares the other.
        if halves[1].0 < halves[0].0 {
            halves.swap(0, 1);
        }
        halves.into_iter().fold(reach, |reach, (gap, half)| {
            if gap < reach { self.nearest_in(half, point, reach, distance) } else { reach }
        })
    }

    /// Shows `enters` a node's box and items, and goes on to its children if the answer is yes.
    pub fn visit(&self, enters: &mut impl FnMut(&Bounds, &[usize]) -> bool) {
        if !self.order.is_empty() {
            self.visit_from(0, &self.order, enters);
        }
    }

    fn visit_from(
        &self,
        node: usize,
        run: &[usize],
        enters: &mut impl FnMut(&Bounds, &[usize]) -> bool,
    ) {
        #[cfg(test)]
        VISITS.set(VISITS.get() + 1);
        if enters(&self.nodes[node], run) && run.len() > 1 {
            let (first, second) = run.split_at(run.len() / 2);
            self.visit_from(node + 1, first, enters);
            self.visit_from(node + 2 * first.len(), second, enters);
        }
    }

    /// The items whose boxes meet this one, in order.
    pub fn meeting(&self, query: Bounds) -> Vec<usize> {
        let mut found = Vec::new();
        self.visit(&mut |bounds, items| {
            let meets = bounds.meets(&query);
            if meets && items.len() == 1 {
                found.push(items[0]);
            }
            meets
        });
        found.sort_unstable();
        found
    }
}
