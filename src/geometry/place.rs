//! Places in the domain, where conditions hold.

use std::sync::Arc;

use super::{Domain, Points, Shape, Side};
use crate::symbolic::{Expr, Names, Pool, Site};

/// The part of the region where some variables are pinned: all of it, a face, a line or a point.
/// Or else a part that pins cannot describe, and then there are none.
///
/// A pin on a face must equal that end of the range exactly.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Patch {
    pub site: Site,
    pub support: Support,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Support {
    #[default]
    Pinned,
    /// The part of the region's boundary that a shape of this name makes.
    Boundary(String, Arc<Shape>),
    /// The zeros of a function, given with its slope along each variable.
    Interface(Vec<Expr>),
    /// Points with a measurement as their datum.
    Measured(Arc<Points>),
}

impl Patch {
    pub fn at(site: Site) -> Self {
        Patch { site, support: Support::Pinned }
    }

    pub fn on(support: Support) -> Self {
        Patch { site: Site::default(), support }
    }

    /// Whether its site alone describes it.
    pub fn is_pinned(&self) -> bool {
        matches!(self.support, Support::Pinned)
    }

    pub fn is_surface(&self) -> bool {
        matches!(self.support, Support::Boundary(..) | Support::Interface(_))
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
            Support::Boundary(..) | Support::Interface(_) => domain.dimension() - 1,
            Support::Measured(_) => 0,
        }
    }

    /// How many faces' worth of points it takes.
    pub fn shares(&self) -> usize {
        match &self.support {
            Support::Boundary(_, shape) => (3 * shape.solids().len()).min(24),
            Support::Interface(_) => 2,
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

    /// The largest of its patches'.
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
