//! How a surface's facets are joined, by the indices of their vertices.

/// A triangle's vertices in rising order. A segment, in two variables, has its second one twice.
pub type Corners = [u32; 3];
/// Where facets meet: an edge, or in two variables one vertex, twice.
pub type Ridge = [u32; 2];

/// The facets of a segment, a triangle or a quadrangle, without any whose vertices coincide. A quadrangle
/// is split from its least vertex, so that both of its elements split it alike.
pub fn facets_of(polygon: &[u32]) -> impl Iterator<Item = Corners> + use<> {
    let sorted = |mut corners: Corners| {
        corners.sort_unstable();
        (corners[0] < corners[1] && corners[1] < corners[2]).then_some(corners)
    };
    let facets = match *polygon {
        [a, b] => [(a != b).then(|| [a.min(b), a.max(b), a.max(b)]), None],
        [a, b, c] => [sorted([a, b, c]), None],
        [a, b, c, d] if a.min(c) < b.min(d) => [sorted([a, b, c]), sorted([a, c, d])],
        [a, b, c, d] => [sorted([b, c, d]), sorted([b, d, a])],
        _ => [None; 2],
    };
    facets.into_iter().flatten()
}

pub fn ridges_of([a, b, c]: Corners) -> impl Iterator<Item = Ridge> {
    let ridges = if b == c { [[a, a], [b, b], [b, b]] } else { [[a, b], [b, c], [a, c]] };
    ridges.into_iter().take(if b == c { 2 } else { 3 })
}

/// The items that come an odd number of times, in order.
pub fn unpaired<T: Ord + Copy>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).filter(|same| same.len() % 2 == 1).map(|same| same[0]).collect()
}

/// A surface is closed if there are none.
pub fn open_ridges(facets: &[Corners]) -> Vec<Ridge> {
    unpaired(facets.iter().flat_map(|&facet| ridges_of(facet)))
}

/// Every ridge with the index of each of its facets, in order.
pub fn by_ridge(facets: &[Corners]) -> Vec<(Ridge, usize)> {
    let with_index = |(index, &facet)| ridges_of(facet).map(move |ridge| (ridge, index));
    let mut all = Vec::from_iter(facets.iter().enumerate().flat_map(with_index));
    all.sort_unstable();
    all
}

/// For each of so many vertices, the least one that a chain of links joins it to.
pub fn components(vertices: usize, links: impl IntoIterator<Item = [u32; 2]>) -> Vec<u32> {
    let mut parents = Vec::from_iter(0..vertices as u32);
    let root = |parents: &mut [u32], mut vertex: u32| {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    };
    for link in links {
        let [a, b] = link.map(|vertex| root(&mut parents, vertex));
        parents[a.max(b) as usize] = a.min(b);
    }
    (0..vertices as u32).map(|vertex| root(&mut parents, vertex)).collect()
}

/// For each facet, a number that it shares with those that it is joined to.
pub fn shells(vertices: usize, facets: &[Corners]) -> Vec<u32> {
    let roots = components(vertices, facets.iter().flat_map(|&[a, b, c]| [[a, b], [a, c]]));
    facets.iter().map(|facet| roots[facet[0] as usize]).collect()
}
