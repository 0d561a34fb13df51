//! How many points a routine can take at once.

use std::collections::HashMap;
use std::ops::Range;

use luminal::prelude::NodeIndex;
use luminal::prelude::petgraph::algo::toposort;

use super::routine::Routine;
use super::{Gpu, GpuError};

/// The most points in a chunk.
#[derive(Clone, Copy, Debug)]
pub struct Capacity(usize);

impl Capacity {
    /// Keeps all that a run allocates, at its fullest, within the GPU's bound.
    pub fn of(routine: &Routine, gpu: Gpu) -> Self {
        let mut most = usize::MAX;
        let moments = bytes_in_use(routine);
        let for_one = moments.iter().map(|bytes| bytes.fixed + bytes.per_point).max().unwrap_or(0);
        if for_one > gpu.memory() {
            GpuError::BoundTooSmall(for_one.div_ceil(1 << 20)).raise();
        }
        for Bytes { fixed, per_point } in moments {
            most = most.min((gpu.memory() - fixed) / per_point.max(1));
        }
        Capacity(most.max(1))
    }

    /// As few chunks as will do, of nearly equal size.
    pub fn chunks(self, count: usize) -> impl Iterator<Item = Range<usize>> {
        let chunks = count.div_ceil(self.0);
        (0..chunks).map(move |chunk| count * chunk / chunks..count * (chunk + 1) / chunks)
    }
}

#[derive(Clone, Copy, Default)]
struct Bytes {
    fixed: usize,
    per_point: usize,
}

impl Bytes {
    fn of(entries: usize, grows_with_points: bool) -> Self {
        let bytes = entries * size_of::<f32>();
        let per_point = if grows_with_points { bytes } else { 0 };
        Bytes { fixed: bytes - per_point, per_point }
    }
}

/// What is allocated while each operator runs, following the order and the freeing of luminal's `execute`.
fn bytes_in_use(routine: &Routine) -> Vec<Bytes> {
    let graph = &routine.graph;
    let mut sizes: HashMap<NodeIndex, Bytes> = HashMap::new();
    let mut readers: HashMap<NodeIndex, usize> = HashMap::new();
    for (source, _, shape) in graph.graph.node_indices().flat_map(|node| graph.get_sources(node)) {
        *readers.entry(source).or_default() += 1;
        sizes.entry(source).or_insert_with(|| {
            let entries = shape.n_physical_elements();
            Bytes::of(entries.exec_single_var(1), entries.to_usize().is_none())
        });
    }
    for output in &routine.outputs {
        let entries = output.rows.factor * output.columns;
        sizes.insert(output.node, Bytes::of(entries, output.rows.points_of.is_some()));
    }
    // The inputs are allocated before the run and outlive it, so they are not counted.
    routine.inputs.iter().for_each(|&input| _ = sizes.insert(input, Bytes::default()));

    let (mut live, mut moments) = (Bytes::default(), Vec::new());
    for node in toposort(&graph.graph, None).expect("the graph has no cycle") {
        live.fixed += sizes[&node].fixed;
        live.per_point += sizes[&node].per_point;
        moments.push(live);
        let sources: Vec<NodeIndex> = graph.get_sources(node).iter().map(|edge| edge.0).collect();
        // An operand that its last reader takes twice stays until the end.
        for source in &sources {
            if readers[source] == 1 && !graph.no_delete.contains(source) {
                live.fixed -= sizes[source].fixed;
                live.per_point -= sizes[source].per_point;
            }
        }
        sources.iter().for_each(|source| _ = readers.entry(*source).and_modify(|left| *left -= 1));
    }
    moments
}
