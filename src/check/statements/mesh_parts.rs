//! `mesh("file")`, and the parts that its file names.

use crate::check::checker::Checker;
use crate::check::state::{OrReported, Reported, Sink};
use crate::diagnostic::{Code, Diagnostic, Span, counted, listed, nearest};
use crate::geometry::{Domain, Mesh, Shape};
use crate::syntax::Name;

pub const USAGE: &str = "mesh(\"part.stl\")";

/// `kind("path")`
pub fn read_mesh_solid(checker: &mut Checker, kind: &Name, path: &Name) -> OrReported<Shape> {
    let Checker { sink, declared, data, .. } = checker;
    let space = declared.domain.space().len();
    if !declared.ranges_known {
        Err(Reported)
    } else if kind.text != "mesh" {
        let message = format!("`{}` does not take a file", kind.text);
        sink.refuse(Code::WrongArguments, kind.span, message, format!("write `{USAGE}`"))
    } else if !(2..=3).contains(&space) {
        let message = format!("a mesh cannot be in {}", counted(space, "space variable"));
        sink.refuse(Code::BadPlace, kind.span, message, "declare two or three with `domain`")
    } else {
        data.meshes.load(sink, &mut data.files, &declared.domain, path).map(Shape::Mesh)
    }
}

/// The part that `name`, which is `base.part`, stands for. If two of a file's have that name, it is the
/// one of lower dimension, unless it `needs_inside`.
pub fn named_part(
    sink: &mut Sink,
    shape: &Shape,
    name: &Name,
    needs_inside: bool,
) -> OrReported<Shape> {
    let (base, part) = name.text.split_once('.').unwrap_or_default();
    let all = Vec::from_iter(shape.meshes().flat_map(Mesh::parts));
    let found = Vec::from_iter(all.iter().filter(|(own, _)| *own == part).map(|(_, mesh)| mesh));
    let suitable = found.iter().find(|mesh| mesh.is_closed() || !needs_inside);
    match (found.first(), suitable) {
        (None, _) => {
            let mut names = Vec::from_iter(all.iter().map(|&(name, _)| name));
            names.sort_unstable();
            names.dedup();
            let hint = offer_parts(shape, part, &names);
            sink.refuse(
                Code::UnknownName,
                name.span,
                format!("`{base}` has no part `{part}`"),
                hint,
            )
        }
        (Some(first), _) if found.iter().any(|other| !other.is_from_same_file(first)) => {
            let message = format!("two of the meshes in `{base}` have a part `{part}`");
            sink.refuse(Code::Duplicate, name.span, message, "make each a `shape`, and name that")
        }
        (_, Some(&mesh)) => Ok(Shape::Mesh(mesh.clone())),
        (_, None) => {
            let message = format!("`{}` is not closed, so it has no inside", name.text);
            sink.refuse(
                Code::BadPlace,
                name.span,
                message,
                "it can only follow `on` in a condition",
            )
        }
    }
}

fn offer_parts(shape: &Shape, part: &str, names: &[&str]) -> String {
    let spelt = |name: &str| match name.chars().all(|c| c.is_alphanumeric() || c == '_') {
        true => name.to_owned(),
        false => format!("\"{name}\""),
    };
    let all = format!("its parts are {}", listed(names.iter().map(|name| spelt(name)), "and"));
    match nearest(part, names.iter().copied()) {
        _ if shape.meshes().next().is_none() => {
            "only a `mesh` has parts; pick a side of another shape with `where`".to_owned()
        }
        _ if names.is_empty() => "its file names none, as a binary STL file never does; name solids or physical groups there, or pick a side with `where`".to_owned(),
        Some(near) => format!("did you mean `{}`? In all, {all}", spelt(near)),
        None => all,
    }
}

/// Where a mesh lies, as in `` `part.stl` spans x in [0, 20], y in [0, 10] ``.
pub fn extent_of(mesh: &Mesh, domain: &Domain) -> String {
    let ranges = domain.variables.iter().zip(mesh.extent()).map(|(variable, [low, high])| {
        format!("{} in [{}, {}]", variable.name, low as f32 + 0.0, high as f32 + 0.0)
    });
    format!("`{}` spans {}", mesh.path(), Vec::from_iter(ranges).join(", "))
}

/// A region that is just a mesh is seldom meant to be cut by the box. More often their units differ.
pub fn warn_if_cut(sink: &mut Sink, domain: &Domain, span: Span) {
    let Some(Shape::Mesh(mesh)) = &domain.region else { return };
    let mut ranges = domain.variables.iter().zip(mesh.extent());
    if ranges.any(|(variable, [low, high])| low < variable.low || variable.high < high) {
        let message = format!("{}, and `domain` cuts part of it off", extent_of(mesh, domain));
        let hint = "check the units and the ranges; if the cut is meant, add `& domain`";
        sink.report(Diagnostic::warning(Code::OutsideDomain, message).at(span, "").hint(hint));
    }
}
