//! Where a condition holds: `at`, `on` and `where`, or what its kind and its fields imply.

use super::meetings::read_meeting;
use super::shapes::boundary_of;
use crate::check::checker::Checker;
use crate::check::derive::refuse_delta;
use crate::check::expressions::require_normals;
use crate::check::sampling::{all_boundaries, face_of, has_points, interior_site, sample};
use crate::check::state::{Declarations, OrReported, Reported, Scope, Sink, gather};
use crate::check::tuning::{
    DRAW_COST_PER_VARIABLE, FILTER_SEARCHES, LARGEST_FILTER_SEARCH, SEARCH_OPERATIONS_PER_STEP,
};
use crate::diagnostic::{Code, Span};
use crate::geometry::{Patch, Place, Points, Side};
use crate::problem::Kind;
use crate::problem::settings::MOST_AXES;
use crate::symbolic::{Expr, Node, Pool, Site, format_number};
use crate::syntax::{Equality, Expression, Location};

/// The patches that `at` or `on` names.
pub fn stated_patches<'a>(
    checker: &mut Checker<'a>,
    kind: Kind,
    location: &'a Location,
    span: Span,
) -> OrReported<Vec<Patch>> {
    let sites = match location {
        Location::At(_) if kind == Kind::Equation => {
            let hint = "use `boundary` or `constraint` for a face or a point, or narrow the equation with `where`";
            return checker.sink.refuse(
                Code::BadPlace,
                span,
                "an equation holds in the interior, not `at` a place",
                hint,
            );
        }
        Location::At(sites) => sites,
        Location::Between(names) => return Ok(vec![read_meeting(checker, names, span)?.0]),
        Location::On(_) if kind != Kind::Boundary => {
            return checker.sink.refuse(
                Code::BadPlace,
                span,
                "a `constraint` cannot be `on` a shape",
                "use `at` or `where`; on a shape's edge it is a `boundary` condition",
            );
        }
        Location::On(shapes) => {
            checker.sink.require_distinct(shapes)?;
            let patches = gather(shapes.iter().map(|shape| match &*shape.text {
                "domain" => {
                    outer_boundary(&mut checker.sink, &checker.pool, &checker.declared, shape.span)
                }
                _ => Ok(vec![boundary_of(checker, shape)?]),
            }))?;
            return Ok(patches.concat());
        }
    };
    let mut patches = gather(sites.iter().map(|pins| {
        let site =
            checker.site(&pins.iter().map(|(name, value)| (name, value)).collect::<Vec<_>>())?;
        let span = pins
            .first()
            .zip(pins.last())
            .map_or(span, |(first, last)| first.0.span.to(last.1.span));
if site.is_computed() || site.pins().count() < pins.len() {
let hint = "give each variable a constant or one of its ends; a field may be taken at a computed place, as in `u(x = 1 - x)`";
return checker.sink.refuse(Code::NotConstant, span, "the place of a condition must be fixed", hint);
}
        patch_for(
            &mut checker.sink,
            &checker.pool,
            &checker.declared,
            &checker.scope,
            kind,
            site,
            span,
        )
    }))?;
    let mut seen = std::collections::HashSet::new();
    patches.retain(|patch| seen.insert(patch.site.clone()));
    Ok(patches)
}

impl<'a> Checker<'a> {
    /// The part of the boundary that an integral is `on` or `at`.
    pub fn part_of_the_boundary(
        &mut self,
        location: &'a Location,
        span: Span,
    ) -> OrReported<Vec<Patch>> {
        let patches = stated_patches(self, Kind::Boundary, location, span)?;
        if patches.iter().any(|patch| patch.site.pins().count() > 1)
            || self.declared.domain.space().len() > MOST_AXES
        {
            let message = "an integral over the boundary is over whole faces or shapes, in at most three variables";
            return self.sink.refuse(
                Code::BadPlace,
                span,
                message,
                "name one face, as in `integral(e at x = 0)`",
            );
        }
        Ok(patches)
    }
}

/// `final`: the patches at the last time.
pub fn at_the_last_time(
    sink: &mut Sink,
    declared: &Declarations,
    patches: Option<Vec<Patch>>,
    span: Span,
) -> OrReported<Vec<Patch>> {
    let Some(time) = declared.domain.time() else {
        return sink.refuse(
            Code::BadPlace,
            span,
            "`final` needs a time variable",
            "declare `time t in [0, 1]`, or use `boundary ... at`",
        );
    };
    let last = declared.domain.face(time, Side::High);
    Ok(patches.map_or(vec![last.clone()], |all| {
        all.iter().map(|patch| Patch::at(last.site.and(&patch.site))).collect()
    }))
}

/// The patches of a condition without `at` or `on`. If it takes every field at a site, as
/// `boundary u(x = 0) = 1` does, it holds at one of those sites.
pub fn implied_patches(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    scope: &Scope,
    kind: Kind,
    equality: &Equality,
    residual: Expr,
) -> OrReported<Vec<Patch>> {
    let (keyword, sides) = (equality.keyword.span, equality.left.span.to(equality.right.span));
    let references = pool.field_refs(&[residual]);
    let all_pinned = references
        .iter()
        .all(|(_, reference)| !reference.site.is_empty() && !reference.site.is_computed());
    let mut sites: Vec<&Site> =
        references.iter().filter(|_| all_pinned).map(|(_, reference)| &reference.site).collect();
    // Sorted by value, so that the place does not depend on which site the file mentions first.
    let order = |site: &Site| site.pins().collect::<Vec<_>>();
    sites.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
    let is_not_space = |variable: &usize| !declared.domain.space().contains(variable);
    let is_uniform = !declared.domain.space().is_empty()
        && equality.filter.is_none()
        && pool.reachable(&[residual]).into_iter().all(|part| match &pool[part] {
            Node::Variable(variable) => is_not_space(variable),
            Node::Field(reference) => {
                declared.fields[reference.field].variables.iter().all(is_not_space)
            }
            _ => true,
        });
    let site = match (kind, sites.first()) {
        (Kind::Equation, _) => Site::default(),
        (Kind::Initial, first) => {
            let time = declared
                .domain
                .time()
                .and_then(|time| Some(Site::at(time, (*first?).value_of(time)?)));
            let span = if time.is_some() { sides } else { keyword };
            return Ok(vec![patch_for(
                sink,
                pool,
                declared,
                scope,
                kind,
                time.unwrap_or_default(),
                span,
            )?]);
        }
        (Kind::Boundary, None) => return whole_boundary(sink, pool, declared, keyword),
        (Kind::Boundary, Some(first)) => {
            let on_face =
                |site: &&&Site| face_of(&declared.domain, &Patch::at((**site).clone())).is_some();
            (*sites.iter().find(on_face).unwrap_or(first)).clone()
        }
        (Kind::Constraint | Kind::Data, Some(first)) => (*first).clone(),
        // A residual that is the same all over space, such as an integral, needs only one point.
        (Kind::Constraint, None) if is_uniform => interior_site(pool, &declared.domain),
        (Kind::Constraint, None) if equality.filter.is_some() => Site::default(),
        (Kind::Constraint | Kind::Data, None) => {
            let hint = "add a place such as `at x = 0`, or use `equation` if it holds everywhere";
            return sink.refuse(
                Code::BadPlace,
                keyword,
                "this constraint does not say where it holds",
                hint,
            );
        }
    };
    Ok(vec![patch_for(sink, pool, declared, scope, kind, site, sides)?])
}

/// `on domain`: the faces of the box that the region reaches.
fn outer_boundary(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    span: Span,
) -> OrReported<Vec<Patch>> {
    let mut faces = whole_boundary(sink, pool, declared, span)?;
    faces.retain(Patch::is_pinned);
    if faces.is_empty() {
        return sink.refuse(
            Code::EmptyPlace,
            span,
            "the region does not reach the box's faces",
            "name the shape that bounds it, or give no place",
        );
    }
    Ok(faces)
}

fn whole_boundary(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    span: Span,
) -> OrReported<Vec<Patch>> {
    declared.require_variables()?;
    let faces = all_boundaries(pool, &declared.domain);
    if !faces.is_empty() {
        return Ok(faces);
    }
    let (message, hint) = if declared.domain.space().is_empty() {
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
    sink.refuse(Code::BadPlace, span, message, hint)
}

/// The patch at a site, if that suits the kind of condition.
fn patch_for(
    sink: &mut Sink,
    pool: &Pool,
    declared: &Declarations,
    scope: &Scope,
    kind: Kind,
    site: Site,
    span: Span,
) -> OrReported<Patch> {
    if !declared.ranges_known {
        return Err(Reported);
    }
    let (patch, shown) = (Patch::at(site.clone()), declared.names().site(&site));
    let anywhere = "use `constraint` for a value anywhere else";
    let (message, hint) = match (kind, declared.domain.time()) {
        (Kind::Initial, None) if declared.may_lack("time") || sink.has_reported_undeclared("t") => {
            return Err(Reported);
        }
        (Kind::Initial, None) if scope.binding("t").is_some() => (
            "`initial` needs a time variable".to_owned(),
            "declare `t` with `time`, rather than with `domain`".to_owned(),
        ),
        (Kind::Initial, None) => (
            "`initial` needs a time variable".to_owned(),
            "declare `time t in [0, 1]`, or use `boundary ... at`".to_owned(),
        ),
        (Kind::Initial, Some(time)) => {
            let start = declared.domain.variables[time].low;
            if site.value_of(time).is_none_or(|value| value == start) {
                return Ok(Patch::at(site.and(&Site::at(time, start))));
            }
            (
                format!("`{shown}` is not the first time"),
                format!("time starts at {}; {anywhere}", format_number(start)),
            )
        }
        (Kind::Boundary, _) if face_of(&declared.domain, &patch).is_none() => {
            let pinned = site
                .pins()
                .map(|(index, _)| index)
                .find(|index| declared.domain.space().contains(index));
            let hint = match pinned.map(|index| &declared.domain.variables[index]) {
                Some(variable) if variable.periodic => {
                    format!("`{}` is periodic, so it has no faces; {anywhere}", variable.name)
                }
                Some(variable) => format!(
                    "the faces of `{}` are at {} and {}; {anywhere}",
                    variable.name, variable.low, variable.high
                ),
                None if declared.domain.parameters().any(|parameter| site.sets(parameter)) => {
                    "a parameter has no faces, and needs no condition".to_owned()
                }
                None => format!("use `initial` for the first time; {anywhere}"),
            };
            let hint = if declared.domain.region.is_some() {
                format!(
                    "for a shape's edge, write `on` and its name, and narrow that with `where`; {hint}"
                )
            } else {
                hint
            };
            (format!("`{shown}` is not on the boundary"), hint)
        }
        _ if has_points(pool, &declared.domain, &patch) => return Ok(patch),
        _ => {
            return sink.refuse(
                Code::EmptyPlace,
                span,
                format!("`{shown}` is outside the region"),
                "`geometry` has cut it away",
            );
        }
    };
    sink.refuse(Code::BadPlace, span, message, hint)
}

/// The test after `where`.
pub fn read_filter<'a>(checker: &mut Checker<'a>, expression: &'a Expression) -> OrReported<Expr> {
    let test = checker.test(expression)?;
    if checker.pool.has_field(test) || checker.pool.has_unknown(test) {
        let hint = "points are chosen before solving; use `if` inside the condition instead";
        return checker.sink.refuse(
            Code::MisplacedField,
            expression.span,
            "`where` cannot depend on a field or an unknown",
            hint,
        );
    }
    Ok(test)
}

/// The place narrowed by a filter, and some of its points. Patches that keep no point are dropped.
/// Unless it `is_stated`, the filter is where the condition's fields exist.
pub fn narrow(
    checker: &mut Checker,
    place: Place,
    filter: Expr,
    is_stated: bool,
    span: Span,
) -> OrReported<(Place, Points)> {
    refuse_delta(&mut checker.sink, &checker.pool, filter, span)?;
    require_normals(
        &mut checker.sink,
        &checker.pool,
        &checker.declared.domain,
        filter,
        &place,
        span,
    )?;
    let cost = checker.sink.parts(&checker.pool, filter, span)?.len()
        + DRAW_COST_PER_VARIABLE * checker.declared.domain.dimension();
    let (mut patches, mut points) =
        (Vec::new(), Points::empty(checker.declared.domain.dimension()));
    for patch in place.patches {
        // Fixing the patch's variables often makes the filter plainly false, which needs no search.
        let on_patch = checker.take_at(filter, &patch.site, span)?;
        if checker.pool.is_zero(on_patch) {
            continue;
        }
        for count in FILTER_SEARCHES {
            let drawn = sample(
                &checker.pool,
                &checker.declared.domain,
                &patch.clone().into(),
                count.min(LARGEST_FILTER_SEARCH / cost),
            );
            checker.sink.spend(
                &checker.pool,
                drawn.count() * cost / SEARCH_OPERATIONS_PER_STEP,
                span,
            )?;
            let passes = drawn.evaluate(&checker.pool, filter);
            let kept: Vec<usize> =
                (0..drawn.count()).filter(|&index| passes[index] != 0.0).collect();
            if !kept.is_empty() {
                points.append(&drawn.select(&kept));
                patches.push(patch);
                break;
            }
        }
    }
    if patches.is_empty() && !is_stated {
        let hint = "a condition holds only where all its fields exist; where two shapes meet, use `interface`";
        return checker.sink.refuse(
            Code::EmptyPlace,
            span,
            "the fields of this condition do not all exist anywhere in its place",
            hint,
        );
    } else if patches.is_empty() {
        let hint =
            "compare it with the ranges of the variables; for a single face or point, use `at`";
        return checker.sink.refuse(Code::EmptyPlace, span, "this `where` leaves no points", hint);
    }
    Ok((
        Place { patches, filter: checker.pool.as_number(filter).is_none().then_some(filter) },
        points,
    ))
}
