//! Cutting the tree of fronts into a set of subtrees for each rank.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::front::Front;
use crate::optimize::tuning::{MOST_SUBTREES_PER_RANK, TOLERABLE_IMBALANCE};

/// For each rank, the elements of each of its subtrees. Together they hold every element once.
///
/// The largest subtree is halved until the sets have about equal work. A rank gets none if there are too few elements.
pub fn partition(root: &Front, ranks: usize) -> Vec<Vec<Range<usize>>> {
    let mut subtrees = vec![root];
    loop {
        subtrees.sort_by(|a, b| b.work.total_cmp(&a.work));
        let sets = deal(&subtrees, ranks);
        let work = |set: &[&Front]| set.iter().map(|front| front.work).sum::<f64>();
        let most = sets.iter().map(|set| work(set)).fold(0.0, f64::max);
        let is_even = most <= TOLERABLE_IMBALANCE * work(&subtrees) / ranks as f64;
        let largest =
            subtrees.iter().enumerate().find_map(|(at, front)| Some((at, front.halves()?)));
        match largest {
            Some((at, [low, high]))
                if !is_even && subtrees.len() < MOST_SUBTREES_PER_RANK * ranks =>
            {
                subtrees[at] = &low.front;
                subtrees.push(&high.front);
            }
            _ => {
                let ranges =
                    |set: Vec<&Front>| set.iter().map(|front| front.elements.clone()).collect();
                return sets.into_iter().map(ranges).collect();
            }
        }
    }
}

/// Gives each subtree in turn to the rank with the least work so far. Rank 0 comes last among equals,
/// since it has other work too.
fn deal<'a>(largest_first: &[&'a Front], ranks: usize) -> Vec<Vec<&'a Front>> {
    let mut sets = vec![Vec::new(); ranks];
    let mut loads: BinaryHeap<_> = (0..ranks).map(|rank| (Reverse(0), rank)).collect();
    for &front in largest_first {
        let mut idlest = loads.peek_mut().expect("there is a rank");
        let (Reverse(load), rank) = &mut *idlest;
        *load += front.work as u64;
        sets[*rank].push(front);
    }
    sets
}
