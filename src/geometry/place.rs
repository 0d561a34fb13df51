//! Places in the domain, where conditions hold.

use std::sync::Arc;

use super::tuning::{INTERFACE_SHARES, MOST_BOUNDARY_SHARES, SHARES_PER_SOLID};
use super::{Domain, Points, Shape, Side};
use crate::symbolic::{Expr, Names, Pool, Site};

/// One piece of a place. Usually it is where `site` pins some variables to fixed values: the whole
/// region, a face, a line or a point. Otherwise `support` describes it, and `site` is empty.
///
/// A pin on a face must equal that end of the range exactly.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub site: Site,
    pub support: Support,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Support {
    /// Wherever the patch's pins hold.
    #[default]
    Pinned,
    /// The part of the region's boundary that a shape of this name makes.
    Boundary(String, Arc<Shape>),
    /// Where two shapes of these names meet inside the region. The normal points from the first into the second.
    Between([String; 2], Arc<[Shape; 2]>),
    /// The zeros of a function. It holds the function, then its derivative by each variable.
    Interface(Vec<Expr>),
    /// The points of a data file, with the measured values in their `data`.
    Measured(Arc<Points>),
}

impl Patch {
    pub fn at(site: Site) -> Self {
        Patch { site, support: Support::Pinned }
    }

    pub fn on(support: Support) -> Self {
        Patch { site: Site::default(), support }
    }

    /// Whether the patch is described by its pins alone.
    pub fn is_pinned(&self) -> bool {
        matches!(self.support, Support::Pinned)
    }

    pub fn is_surface(&self) -> bool {
        matches!(self.support, Support::Boundary(..) | Support::Between(..) | Support::Interface(_))
    }

    /// The first spatial face that the patch lies in, which gives its normal.
    pub fn face(&self, domain: &Domain) -> Option<(usize, Side)> {
        let mut pins = self.site.pins().filter(|(variable, _)| domain.space().contains(variable));
        pins.find_map(|(variable, value)| {
            Some((variable, domain.variables[variable].side_at(value)?))
        })
    }

    pub fn free_variables(&self, domain: &Domain) -> Vec<usize> {
        (0..domain.dimension()).filter(|&variable| self.site.value_of(variable).is_none()).collect()
    }

    pub fn dimension(&self, domain: &Domain) -> usize {
        match self.support {
            Support::Pinned => self.free_variables(domain).len(),
            Support::Boundary(..) | Support::Between(..) | Support::Interface(_) => {
                domain.dimension() - 1
            }
            Support::Measured(_) => 0,
        }
    }

    /// The patch's weight when points are divided among patches. A face of the box has weight 1.
    pub fn shares(&self) -> usize {
        match &self.support {
            Support::Boundary(_, shape) => {
                (SHARES_PER_SOLID * shape.solids().len()).min(MOST_BOUNDARY_SHARES)
            }
            Support::Between(..) | Support::Interface(_) => INTERFACE_SHARES,
            Support::Pinned | Support::Measured(_) => 1,
        }
    }
}

/// A union of patches, narrowed to where `filter`, an expression without fields, is not zero.
#[derive(Clone, Debug, PartialEq)]
pub struct Place {
    pub patches: Vec<Patch>,
    pub filter: Option<Expr>,
}

impl Place {
    pub fn interior() -> Self {
        Patch::default().into()
    }

    /// The largest dimension of any of its patches.
    pub fn dimension(&self, domain: &Domain) -> usize {
        self.patches.iter().map(|patch| patch.dimension(domain)).max().unwrap_or(0)
    }

    pub fn shares(&self) -> usize {
        self.patches.iter().map(Patch::shares).sum()
    }

    pub fn is_pinned(&self) -> bool {
        self.patches.iter().all(Patch::is_pinned)
    }

    pub fn is_interface(&self) -> bool {
        self.patches.iter().any(|patch| matches!(patch.support, Support::Interface(_)))
    }

    /// In words, as in `at x = 0 or on hole where y < 1`.
    pub fn describe(&self, pool: &Pool, names: &Names) -> String {
        let describe = |patch: &Patch| match &patch.support {
            Support::Pinned if patch.site.is_empty() => "inside".to_owned(),
            Support::Pinned => format!("at {}", names.site(&patch.site)),
            Support::Boundary(name, _) => format!("on {name}"),
            Support::Between([first, second], _) => format!("between {first}, {second}"),
            Support::Interface(function) => {
                format!("across {} = 0", pool.display(function[0], names))
            }
            Support::Measured(_) => "from a file".to_owned(),
        };
        let filter = self.filter.map(|filter| format!(" where {}", pool.display(filter, names)));
        self.patches.iter().map(describe).collect::<Vec<_>>().join(" or ")
            + &filter.unwrap_or_default()
    }

    pub fn measured(&self) -> Option<&Points> {
        match &self.patches.first()?.support {
            Support::Measured(points) => Some(points),
            _ => None,
        }
    }
}

impl From<Patch> for Place {
    fn from(patch: Patch) -> Self {
        Place { patches: vec![patch], filter: None }
    }
}

impl Domain {
    /// The face of the box at one end of a variable's range.
    pub fn face(&self, variable: usize, side: Side) -> Patch {
        Patch::at(Site::at(variable, self.variables[variable].end(side)))
    }

    /// The whole spatial boundary of the box. A periodic variable has no faces, and an axis is none.
    pub fn faces(&self) -> Vec<Patch> {
        self.faces_and_axes().into_iter().filter(|face| !self.is_axis(face)).collect()
    }

    /// The ends of ranges that are an axis or the centre of curvilinear coordinates.
    pub fn axes(&self) -> Vec<Patch> {
        self.faces_and_axes().into_iter().filter(|face| self.is_axis(face)).collect()
    }

    fn is_axis(&self, face: &Patch) -> bool {
        self.coordinates.is_some_and(|coordinates| {
            face.site.pins().any(|(variable, at)| coordinates.is_axis(variable, at))
        })
    }

    pub fn faces_and_axes(&self) -> Vec<Patch> {
        let bounded = self.space().filter(|&variable| !self.variables[variable].periodic);
        bounded.flat_map(|variable| Side::BOTH.map(|side| self.face(variable, side))).collect()
    }
}
