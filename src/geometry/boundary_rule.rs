//! Points and weights for an integral over part of the boundary.
//!
//! A curve is divided where it crosses other surfaces, and each piece that bounds the region gets Gauss
//! points. In three variables a sheet is swept by such curves. It is divided into strips, within which
//! the pieces end on the same surfaces and so change smoothly, and each strip gets Gauss's curves.

use std::f64::consts::PI;
use std::sync::Arc;

use super::box_tree::{Bounds, BoxTree};
use super::gauss::gauss_panels;
use super::sheet::{Curve, Sheet};
use super::surface::{is_in_box, neighbours};
use super::tuning::{
    BOUNDARY_POINTS, EXTRA_CURVES_IN_A_STRIP, EXTRA_POINTS_ON_A_CIRCLE, EXTRA_POINTS_ON_A_PIECE,
    MOST_STRIPS, POINTS_ACROSS_A_SOLID, PROBE_SHARE, SAME_CROSSING, SEARCHES_PER_CURVE,
    STRIP_TOLERANCE,
};
use super::vector::Vector;
use super::{Domain, Patch, Points, Shape, Side, Support};

impl Domain {
    /// Points with outward normals, and their weights, on the parts of faces and of shapes' surfaces that
    /// bound the region. Variables that are not space are at their low ends, and the shapes are those for
    /// these parameters; [`Domain::at_parameters`] chooses others. There are no points for any
    /// other patch, or in more than three variables of space.
    /// What two patches share counts once.
    pub fn boundary_rule(&self, patches: &[Patch]) -> (Points, Vec<f64>) {
        let mut rule = (Points::empty(self.dimension()), Vec::new());
        let (domain, lowest) = (&self.at_parameters(&[]), self.lowest());
        let fixed = |patch: &Patch| match &patch.support {
            Support::Boundary(name, shape) => {
                Patch::on(Support::Boundary(name.clone(), Arc::new(shape.at(&lowest))))
            }
            _ => patch.clone(),
        };
        let patches = Vec::from_iter(patches.iter().map(fixed));
        for (index, patch) in patches.iter().enumerate() {
            let target = Target { domain, patch, earlier: &patches[..index] };
            match self.space().len() {
                1 => target.add_ends(&mut rule),
                2 | 3 => target.add_sheets(&mut rule),
                _ => {}
            }
        }
        rule
    }

    /// The box in space. It is flat along any of the first three variables that is not space.
    fn room(&self) -> Bounds {
        let ends = |axis: usize| Side::BOTH.map(|side| self.variables[axis].end(side));
        Bounds(std::array::from_fn(
            |axis| if axis < self.space().end { ends(axis) } else { [0.0; 2] },
        ))
    }
}

type Rule = (Points, Vec<f64>);

/// A patch, without what earlier ones cover.
#[derive(Clone, Copy)]
struct Target<'a> {
    domain: &'a Domain,
    patch: &'a Patch,
    earlier: &'a [Patch],
}

impl Target<'_> {
    /// A position and a direction in space, with an entry for every variable.
    fn in_full(&self, position: Vector, normal: Vector) -> [Vec<f64>; 2] {
        let (space, others) =
            (self.domain.space(), &self.domain.variables[self.domain.space().end..]);
        let lows = others.iter().map(|variable| variable.low);
        [
            position[space.clone()].iter().copied().chain(lows).collect(),
            normal[space].iter().copied().chain(others.iter().map(|_| 0.0)).collect(),
        ]
    }

    /// The sign that makes a normal point outwards, if the point is on the target and on none of `taken`.
    fn outwards(&self, position: Vector, normal: Vector, taken: &[&Shape]) -> Option<f64> {
        let (domain, [point, normal]) = (self.domain, self.in_full(position, normal));
        let sides = neighbours(domain, &point, &normal);
        let parts = |shape: &Shape| shape.separates(&sides);
        let is_on = |patch: &Patch| match &patch.support {
            Support::Boundary(_, shape) => parts(shape),
            _ => patch.face(domain).is_some_and(|(axis, side)| {
                let end = domain.variables[axis].end(side);
                (sides[0][axis] < end) != (sides[1][axis] < end)
            }),
        };
        let [behind, ahead] = sides.each_ref().map(|side| domain.is_inside(side));
        let is_kept = behind != ahead
            && is_in_box(domain, &point)
            && is_on(self.patch)
            && !self.earlier.iter().any(is_on)
            && !taken.iter().any(|solid| parts(solid));
        is_kept.then_some(if ahead { -1.0 } else { 1.0 })
    }

    fn add_point(&self, rule: &mut Rule, position: Vector, normal: Vector, sign: f64, weight: f64) {
        let [point, normal] = self.in_full(position, normal.map(|part| sign * part + 0.0));
        rule.0.push(&point, &normal);
        rule.1.push(weight);
    }

    /// In one variable the boundary is single points.
    fn add_ends(&self, rule: &mut Rule) {
        let mut ends = match &self.patch.support {
            Support::Boundary(_, shape) => shape.crossings(&[0.0]),
            _ => Vec::from_iter(self.patch.site.value_of(0)),
        };
        ends.sort_by(f64::total_cmp);
        ends.dedup_by(|a, b| *a - *b < self.domain.variables[0].hair());
        for end in ends {
            let (position, normal) = ([end, 0.0, 0.0], [1.0, 0.0, 0.0]);
            if let Some(sign) = self.outwards(position, normal, &[]) {
                self.add_point(rule, position, normal, sign, 1.0);
            }
        }
    }

    fn add_sheets(&self, rule: &mut Rule) {
        let (domain, room) = (self.domain, self.domain.room());
        let walls = Shape::Box(domain.space().map(|axis| (axis, room.0[axis])).collect());
        let solids_of = |patch| -> Vec<&Shape> {
            let &Patch { support: Support::Boundary(_, ref shape), .. } = patch else {
                return Vec::new();
            };
            shape.solids()
        };
        // The patch's own solids come first, and then all the others that may end a piece.
        let mut solids = solids_of(self.patch);
        let mut own = Vec::from_iter(solids.iter().map(|solid| Sheet::all_of(solid, room)));
        if let Some((axis, side)) = self.patch.face(domain) {
            own.push(vec![Sheet::side(room, axis, domain.variables[axis].end(side))]);
        }
        let own_solids = solids.len();
        solids.push(&walls);
        solids.extend(domain.region.iter().flat_map(Shape::solids));
        solids.extend(self.earlier.iter().flat_map(solids_of));
        let index = BoxTree::of_scattered(&Vec::from_iter(solids.iter().map(|s| s.bounds())));
        let slack = domain.space().map(|axis| domain.variables[axis].hair()).fold(0.0, f64::max);
        let extents = Vec::from_iter(own.iter().map(|sheets| {
            sheets.iter().map(Sheet::bounds).fold(Bounds::NOTHING, Bounds::with).grown(slack)
        }));
        let density = density(&own, &extents, domain.space().len());
        for (number, sheets) in own.iter().enumerate().filter(|(_, sheets)| !sheets.is_empty()) {
            let near = index.meeting(extents[number]);
            let taken = near.iter().filter(|&&other| other < number.min(own_solids));
            let taken = Vec::from_iter(taken.map(|&other| solids[other]));
            let others = near.iter().filter(|&&other| !solids[other].conforms_to(solids[number]));
            let others =
                Vec::from_iter(others.flat_map(|&other| Sheet::all_of(solids[other], room)));
            let boxes = Vec::from_iter(others.iter().map(|other| other.bounds().grown(slack)));
            let tree = BoxTree::of_scattered(&boxes);
            let spacing = extents[number].diagonal().min(room.diagonal()) / density;
            for sheet in sheets {
                let met = tree.meeting(sheet.bounds()).into_iter();
                let cutters = met.filter(|&other| sheet.may_be_cut_by(&others[other], slack));
                let cutters = cutters.map(|other| (others[other], boxes[other])).collect();
                Sweep { target: *self, sheet, taken: &taken, cutters, spacing }.add_to(rule);
            }
        }
    }
}

/// The points along the diagonal of each solid.
fn density(solids: &[Vec<Sheet>], extents: &[Bounds], dimension: usize) -> f64 {
    let relative_area = |(sheets, extent): (&Vec<Sheet>, &Bounds)| -> f64 {
        let size = extent.diagonal();
        let breadth = |sheet: &Sheet| if dimension == 2 { 1.0 } else { sheet.breadth() / size };
        let areas = sheets.iter().map(|sheet| sheet.curve(0.5).length() / size * breadth(sheet));
        areas.filter(|area| area.is_finite()).sum()
    };
    let area: f64 = solids.iter().zip(extents).map(relative_area).sum();
    POINTS_ACROSS_A_SOLID[dimension - 2]
        .min((BOUNDARY_POINTS / area).powf(1.0 / (dimension - 1) as f64))
}

/// Part of a curve that is on the target.
struct Piece {
    /// As shares of the curve.
    ends: [f64; 2],
    /// Which cutter makes each end, unless it is the curve's own.
    makers: [Option<usize>; 2],
    sign: f64,
}

/// The rule on one sheet.
struct Sweep<'a> {
    target: Target<'a>,
    sheet: &'a Sheet,
    /// Solids whose surfaces have been counted.
    taken: &'a [&'a Shape],
    /// The sheets that may pass through this one, each with a box that holds it.
    cutters: Vec<(Sheet, Bounds)>,
    /// The mean distance between points.
    spacing: f64,
}

impl Sweep<'_> {
    fn add_to(&self, rule: &mut Rule) {
        if self.target.domain.space().len() == 2 {
            let curve = self.sheet.curve(0.0);
            return self.add_curve(rule, &curve, &self.pieces(&curve), 1.0);
        }
        let breadth = self.sheet.breadth();
        if self.cutters.is_empty() {
            let whole = self.pieces(&self.sheet.curve(PROBE_SHARE));
            for [share, weight] in gauss_panels(self.count(breadth)) {
                self.add_curve(rule, &self.sheet.curve(share), &whole, weight * breadth);
            }
            return;
        }
        for ends in self.strips().windows(2) {
            let width = ends[1] - ends[0];
            let extra = (EXTRA_CURVES_IN_A_STRIP * width.powf(0.25)) as usize;
            for [share, weight] in gauss_panels(self.count(width * breadth) + extra.max(2)) {
                // Curves crowd towards a strip's ends, where a chord grows like a square root.
                let (sine, cosine) = (PI * share).sin_cos();
                let curve = self.sheet.curve(ends[0] + 0.5 * width * (1.0 - cosine));
                let weight = 0.5 * PI * sine * weight * width * breadth;
                self.add_curve(rule, &curve, &self.pieces(&curve), weight);
            }
        }
    }

    fn count(&self, length: f64) -> usize {
        (length / self.spacing).ceil() as usize
            + EXTRA_POINTS_ON_A_PIECE[self.target.domain.space().len() - 2]
    }

    fn add_curve(&self, rule: &mut Rule, curve: &Curve, pieces: &[Piece], breadth: f64) {
        for &Piece { ends: [from, to], sign, .. } in pieces {
            let length = (to - from) * curve.length();
            let turn = if matches!(curve, Curve::Circle { .. }) { to - from } else { 0.0 };
            let extra = (EXTRA_POINTS_ON_A_CIRCLE * turn) as usize;
            for [share, weight] in gauss_panels(self.count(length) + extra) {
                let position = curve.at(from + share * (to - from));
                let normal = self.sheet.normal(position);
                self.target.add_point(rule, position, normal, sign, weight * length * breadth);
            }
        }
    }

    fn pieces(&self, curve: &Curve) -> Vec<Piece> {
        let (mut cuts, reach) = (vec![(0.0, None), (1.0, None)], curve.bounds());
        for (index, (cutter, bounds)) in self.cutters.iter().enumerate() {
            if bounds.meets(&reach) {
                let is_real = |share: &f64| {
                    (SAME_CROSSING..1.0 - SAME_CROSSING).contains(share)
                        && bounds.meets(&Bounds::around(&curve.at(*share), 0.0))
                };
                let shares = curve.crossings(cutter).into_iter().filter(is_real);
                cuts.extend(shares.map(|share| (share, Some(index))));
            }
        }
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        cuts.dedup_by(|later, kept| {
            let is_same = later.0 - kept.0 < SAME_CROSSING;
            if is_same {
                kept.1 = kept.1.min(later.1);
            }
            is_same
        });
        let mut pieces: Vec<Piece> = Vec::new();
        for pair in cuts.windows(2).filter(|_| curve.length() > 0.0) {
            let (ends, makers) = ([pair[0].0, pair[1].0], [pair[0].1, pair[1].1]);
            let probe = curve.at(ends[0] + PROBE_SHARE * (ends[1] - ends[0]));
            match (
                self.target.outwards(probe, self.sheet.normal(probe), self.taken),
                pieces.last_mut(),
            ) {
                (None, _) => {}
                (Some(sign), Some(last)) if last.ends[1] == ends[0] && last.sign == sign => {
                    (last.ends[1], last.makers[1]) = (ends[1], makers[1])
                }
                (Some(sign), _) => pieces.push(Piece { ends, makers, sign }),
            }
        }
        pieces
    }

    /// The shares of the way across at which strips meet, with 0 and 1.
    fn strips(&self) -> Vec<f64> {
        let look = |share: f64| {
            let pieces = self.pieces(&self.sheet.curve(share));
            (share, Vec::from_iter(pieces.iter().map(|piece| (piece.makers, piece.sign))))
        };
        let searches = SEARCHES_PER_CURVE * self.count(self.sheet.breadth());
        let even = (0..=searches).map(|index| index as f64 / searches as f64);
        // A small cutter could lie between two of those.
        let middle = |bounds: Bounds| bounds.0.map(|[low, high]| low.midpoint(high));
        let aimed = self
            .cutters
            .iter()
            .map(|(_, bounds)| self.sheet.share_near(middle(bounds.within(self.sheet.bounds()))));
        let margin = SAME_CROSSING.sqrt();
        let shares = even.chain(aimed).filter(|share| share.is_finite());
        let mut shares = Vec::from_iter(shares.map(|share| share.clamp(margin, 1.0 - margin)));
        shares.sort_by(|a, b| b.total_cmp(a));
        shares.dedup();
        let (mut ahead, mut ends) = (Vec::from_iter(shares.into_iter().map(look)), vec![0.0]);
        let Some(mut behind) = ahead.pop() else { return ends };
        while let Some(next) = ahead.pop().filter(|_| ends.len() < MOST_STRIPS) {
            let middle = behind.0.midpoint(next.0);
            if next.1 != behind.1 && next.0 - behind.0 > STRIP_TOLERANCE {
                ahead.extend([next, look(middle)]);
                continue;
            } else if next.1 != behind.1 && middle - ends[ends.len() - 1] > margin {
                ends.push(middle);
            }
            behind = next;
        }
        ends.push(1.0);
        ends
    }
}
