//! Where a condition holds, and values taken at a place.

use rand::SeedableRng;

use super::checker::{Checker, Outcome, Reported, gather};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, Points, Random, Sampler, Side};
use crate::problem::Kind;
use crate::symbolic::{Expr, Node, Site, format_number};
use crate::syntax::{Equality, Expression, Location, Name};

/// A pin this near an end, as a share of the range, is that end.
const ROUNDING: f64 = 1e-12;
/// Points tried, in turn, before a `where` is taken to leave none on a patch.
const SEARCHES: [usize; 3] = [256, 4_096, 65_536];
/// Bounds the points of a search times the cost of each.
const LARGEST_SEARCH: usize = 1 << 22;

impl<'a> Checker<'a> {
    pub fn site(&mut self, pins: &[(&'a Name, &'a Expression)]) -> Outcome<Site> {
        let mut seen = std::collections::HashMap::new();
        for (name, _) in pins {
            if let Some(first) = seen.insert(&name.text, name.span) {
                let message = format!("`{}` cannot have two values at one place", name.text);
                let hint = "join several places with `or`, as in `at x = 0 or x = 1`";
                return self.duplicate(message, name.span, first, hint);
            }
        }
        let sites = gather(pins.iter().map(|(name, value)| {
            self.variable_named(name).and_then(|variable| self.pin(variable, value))
        }))?;
        Ok(sites.iter().fold(Site::default(), |all, site| all.and(site)))
    }

    pub fn pin(&mut self, index: usize, expression: &'a Expression) -> Outcome<Site> {
        let value = self.constant(expression)?;
        if !self.ranges_known {
            return Ok(Site::at(index, value));
        }
        let variable = &self.domain.variables[index];
        let near = |end: &f64| {
            (value - end).abs() <= ROUNDING * variable.length() + 4.0 * f64::EPSILON * end.abs()
        };
        let value = [variable.low, variable.high].into_iter().find(near).unwrap_or(value);
        if !(variable.low..=variable.high).contains(&value) {
            let message = format!("`{} = {value}` is outside the domain", variable.name);
            let hint =
                format!("`{}` runs from {} to {}", variable.name, variable.low, variable.high);
            return self.refuse(Code::OutsideDomain, expression.span, message, hint);
        }
        Ok(Site::at(index, value))
    }

    /// The expression at a site. If that is on another face, the normal is that face's too.
    pub fn take_at(&mut self, mut expr: Expr, site: &Site, span: Span) -> Outcome<Expr> {
        if !site.is_empty() {
            expr = self.piecewise(expr);
        }
        let has_normal = self.normal_in(expr, span)?.is_some();
        if has_normal
            && self.ranges_known
            && site.pins().any(|(variable, _)| self.domain.space().contains(&variable))
        {
            let Some((across, side)) = self.face_of(&Patch::at(site.clone())) else {
                return self.no_normal(span);
            };
            expr = self.pool.substitute(expr, |pool, node| match *node {
                Node::Normal(variable) => {
                    Some(pool.number(if variable == across { side.outward() } else { 0.0 }))
                }
                _ => None,
            });
        }
        let pinned = self.pool.pin(expr, site);
        Ok(self.restrict_fields(pinned))
    }

    fn face_of(&self, patch: &Patch) -> Option<(usize, Side)> {
        patch.face(&self.domain).filter(|&(variable, _)| !self.domain.variables[variable].periodic)
    }

    fn normal_in(&mut self, expr: Expr, span: Span) -> Outcome<Option<Expr>> {
        Ok(self
            .parts(expr, span)?
            .into_iter()
            .find(|&part| matches!(self.pool[part], Node::Normal(_))))
    }

    fn no_normal<T>(&mut self, span: Span) -> Outcome<T> {
        let hint = "`dn` and `normal` belong in a `boundary` condition; elsewhere, name the direction, as in `u_x`";
        self.refuse(Code::NoNormal, span, "there is no normal away from the boundary", hint)
    }

    /// Fails if the expression, written within `span`, needs a normal that the place does not have.
    pub fn require_normals(&mut self, expr: Expr, place: &Place, span: Span) -> Outcome<()> {
        match self.normal_in(expr, span)? {
            Some(normal)
                if place
                    .patches
                    .iter()
                    .any(|patch| self.face_of(patch).is_none() && !patch.is_surface()) =>
            {
                let within = |origin: &&Span| span.contains(**origin);
                self.no_normal(*self.origins.get(&normal).filter(within).unwrap_or(&span))
            }
            _ => Ok(()),
        }
    }

    /// The patches that `at` or `on` names.
    pub fn stated_patches(
        &mut self,
        kind: Kind,
        location: &'a Location,
        span: Span,
    ) -> Outcome<Vec<Patch>> {
        let sites = match location {
            Location::At(_) if kind == Kind::Equation => {
                let hint = "use `boundary` or `constraint` for a face or a point, or narrow the equation with `where`";
                return self.refuse(
                    Code::BadPlace,
                    span,
                    "an equation holds in the interior, not `at` a place",
                    hint,
                );
            }
            Location::At(sites) => sites,
            Location::On(_) if kind != Kind::Boundary => {
                return self.refuse(
                    Code::BadPlace,
                    span,
                    "only a `boundary` condition can be `on` a boundary",
                    "use `at` or `where`",
                );
            }
            Location::On(shapes) => {
                self.require_distinct(shapes)?;
                let patches = gather(shapes.iter().map(|shape| match &*shape.text {
                    "domain" => self.outer_boundary(shape.span),
                    _ => Ok(vec![self.boundary_of(shape)?]),
                }))?;
                return Ok(patches.concat());
            }
        };
        let mut patches = gather(sites.iter().map(|pins| {
            let site =
                self.site(&pins.iter().map(|(name, value)| (name, value)).collect::<Vec<_>>())?;
            let span = pins
                .first()
                .zip(pins.last())
                .map_or(span, |(first, last)| first.0.span.to(last.1.span));
            self.patch_for(kind, site, span)
        }))?;
        let mut seen = std::collections::HashSet::new();
        patches.retain(|patch| seen.insert(patch.site.clone()));
        Ok(patches)
    }

    /// The patches of a condition without `at` or `on`.
    pub fn implied_patches(
        &mut self,
        kind: Kind,
        equality: &Equality,
        residual: Expr,
    ) -> Outcome<Vec<Patch>> {
        let (keyword, sides) = (equality.keyword.span, equality.left.span.to(equality.right.span));
        let references = self.pool.field_refs(&[residual]);
        let all_pinned = references.iter().all(|(_, reference)| !reference.site.is_empty());
        let mut sites: Vec<&Site> = references
            .iter()
            .filter(|_| all_pinned)
            .map(|(_, reference)| &reference.site)
            .collect();
        // The same sites give the same place, in whatever order they were first built.
        let order = |site: &Site| site.pins().collect::<Vec<_>>();
        sites.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        let is_everywhere = |variable: &usize| !self.domain.space().contains(variable);
        let is_uniform = !self.domain.space().is_empty()
            && equality.filter.is_none()
            && self.pool.reachable(&[residual]).into_iter().all(|part| match &self.pool[part] {
                Node::Variable(variable) => is_everywhere(variable),
                Node::Field(reference) => {
                    self.fields[reference.field].variables.iter().all(is_everywhere)
                }
                _ => true,
            });
        let site = match (kind, sites.first()) {
            (Kind::Equation, _) => Site::default(),
            (Kind::Initial, first) => {
                let time = self
                    .domain
                    .time()
                    .and_then(|time| Some(Site::at(time, (*first?).value_of(time)?)));
                let span = if time.is_some() { sides } else { keyword };
                return Ok(vec![self.patch_for(kind, time.unwrap_or_default(), span)?]);
            }
            (Kind::Boundary, None) => return self.whole_boundary(keyword),
            (Kind::Boundary, Some(first)) => {
                let on_face = |site: &&&Site| self.face_of(&Patch::at((**site).clone())).is_some();
                (*sites.iter().find(on_face).unwrap_or(first)).clone()
            }
            (Kind::Constraint | Kind::Data, Some(first)) => (*first).clone(),
            // What is the same all over space, as an integral is, needs only one point of it.
            (Kind::Constraint, None) if is_uniform => self.somewhere(),
            (Kind::Constraint, None) if equality.filter.is_some() => Site::default(),
            (Kind::Constraint | Kind::Data, None) => {
                let hint =
                    "add a place such as `at x = 0`, or use `equation` if it holds everywhere";
                return self.refuse(
                    Code::BadPlace,
                    keyword,
                    "this constraint does not say where it holds",
                    hint,
                );
            }
        };
        Ok(vec![self.patch_for(kind, site, sides)?])
    }

    /// A point of space that is inside the region.
    pub fn somewhere(&self) -> Site {
        let point = self.sample(&Place::interior(), 1).point(0);
        self.domain
            .space()
            .fold(Site::default(), |site, index| site.and(&Site::at(index, point[index])))
    }

    /// The box's faces that the region reaches, and then what its solids add.
    pub fn all_boundaries(&self) -> Vec<Patch> {
        let faces = self.domain.faces().into_iter().filter(|face| self.has_points(face));
        faces.chain(self.boundaries_of_solids()).collect()
    }

    fn outer_boundary(&mut self, span: Span) -> Outcome<Vec<Patch>> {
        let mut faces = self.whole_boundary(span)?;
        faces.retain(Patch::is_pinned);
        if faces.is_empty() {
            return self.refuse(
                Code::EmptyPlace,
                span,
                "the region does not reach the box's faces",
                "name the shape that bounds it, or give no place",
            );
        }
        Ok(faces)
    }

    fn whole_boundary(&mut self, span: Span) -> Outcome<Vec<Patch>> {
        self.require_variables()?;
        let faces = self.all_boundaries();
        if !faces.is_empty() {
            return Ok(faces);
        }
        let (message, hint) = if self.domain.space().is_empty() {
            (
                "there is no boundary without space variables",
                "use `initial` for the first time, and `constraint` for any other",
            )
        } else {
            (
                "there is no boundary: every space variable is periodic",
                "remove this condition, or the `periodic` statement",
            )
        };
        self.refuse(Code::BadPlace, span, message, hint)
    }

    /// The patch at a site, if that suits the kind of condition.
    fn patch_for(&mut self, kind: Kind, site: Site, span: Span) -> Outcome<Patch> {
        if !self.ranges_known {
            return Err(Reported);
        }
        let (patch, shown) = (Patch::at(site.clone()), self.names().site(&site));
        let anywhere = "use `constraint` for a value anywhere else";
        let (message, hint) = match (kind, self.domain.time()) {
            (Kind::Initial, None) if self.may_lack("time") || self.undeclared.contains("t") => {
                return Err(Reported);
            }
            (Kind::Initial, None) if self.symbols.contains_key("t") => (
                "`initial` needs a time variable".to_owned(),
                "declare `t` with `time`, rather than with `domain`".to_owned(),
            ),
            (Kind::Initial, None) => (
                "`initial` needs a time variable".to_owned(),
                "declare `time t in [0, 1]`, or use `boundary ... at`".to_owned(),
            ),
            (Kind::Initial, Some(time)) => {
                let start = self.domain.variables[time].low;
                if site.value_of(time).is_none_or(|value| value == start) {
                    return Ok(Patch::at(site.and(&Site::at(time, start))));
                }
                (
                    format!("`{shown}` is not the first time"),
                    format!("time starts at {}; {anywhere}", format_number(start)),
                )
            }
            (Kind::Boundary, _) if self.face_of(&patch).is_none() => {
                let pinned = site
                    .pins()
                    .map(|(index, _)| index)
                    .find(|index| self.domain.space().contains(index));
                let hint = match pinned.map(|index| &self.domain.variables[index]) {
                    Some(variable) if variable.periodic => {
                        format!("`{}` is periodic, so it has no faces; {anywhere}", variable.name)
                    }
                    Some(variable) => format!(
                        "the faces of `{}` are at {} and {}; {anywhere}",
                        variable.name, variable.low, variable.high
                    ),
                    None => format!("use `initial` for the first time; {anywhere}"),
                };
                let hint = if self.domain.region.is_some() {
                    format!(
                        "for a shape's edge, write `on` and its name, and narrow that with `where`; {hint}"
                    )
                } else {
                    hint
                };
                (format!("`{shown}` is not on the boundary"), hint)
            }
            _ if self.has_points(&patch) => return Ok(patch),
            _ => {
                return self.refuse(
                    Code::EmptyPlace,
                    span,
                    format!("`{shown}` is outside the region"),
                    "`geometry` has cut it away",
                );
            }
        };
        self.refuse(Code::BadPlace, span, message, hint)
    }

    pub fn filter(&mut self, expression: &'a Expression) -> Outcome<Expr> {
        let test = self.test(expression)?;
        if self.pool.has_field(test) || self.pool.has_unknown(test) {
            let hint = "points are chosen before solving; use `if` inside the condition instead";
            return self.refuse(
                Code::MisplacedField,
                expression.span,
                "`where` cannot depend on a field or an unknown",
                hint,
            );
        }
        Ok(test)
    }

    /// The place narrowed by a filter, and some of its points. Patches that keep no point are dropped.
    pub fn narrow(&mut self, place: Place, filter: Expr, span: Span) -> Outcome<(Place, Points)> {
        self.require_normals(filter, &place, span)?;
        let cost = self.parts(filter, span)?.len() + 2 * self.domain.dimension();
        let (mut patches, mut points) = (Vec::new(), Points::empty(self.domain.dimension()));
        for patch in place.patches {
            // Most filters are settled by the face alone, and need no search.
            let on_patch = self.take_at(filter, &patch.site, span)?;
            if self.pool.is_zero(on_patch) {
                continue;
            }
            for count in SEARCHES {
                let drawn = self.sample(&patch.clone().into(), count.min(LARGEST_SEARCH / cost));
                self.spend(drawn.count() * cost / 64, span)?;
                let passes = drawn.evaluate(&self.pool, filter);
                let kept: Vec<usize> =
                    (0..drawn.count()).filter(|&index| passes[index] != 0.0).collect();
                if !kept.is_empty() {
                    points.append(&drawn.select(&kept));
                    patches.push(patch);
                    break;
                }
            }
        }
        if patches.is_empty() {
            let hint =
                "compare it with the ranges of the variables; for a single face or point, use `at`";
            return self.refuse(Code::EmptyPlace, span, "this `where` leaves no points", hint);
        }
        Ok((
            Place { patches, filter: self.pool.as_number(filter).is_none().then_some(filter) },
            points,
        ))
    }

    /// The same points on every run, so that a file always gets the same diagnostics.
    pub fn sample(&self, place: &Place, count: usize) -> Points {
        place.sample(&self.domain, &self.pool, count, Sampler::Latin, &mut Random::seed_from_u64(0))
    }
}
