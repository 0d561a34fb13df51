//! Reading a name such as `u_xxt` as a derivative.

use crate::check::state::{Binding, Scope};
use crate::geometry::Domain;

/// The ways of reading a suffix as a list of variables.
pub enum Spelling {
    None,
    One(Vec<usize>),
    Several,
}

/// Each way of cutting a name at an underscore into a differentiable base and a suffix, longest base first.
pub fn cuts<'n>(scope: &Scope, name: &'n str) -> impl Iterator<Item = (&'n str, &'n str)> {
    let cuts = name.rmatch_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
    cuts.filter(|(base, suffix)| {
        let differentiable = match scope.binding(base) {
            Some(Binding::Definition(index)) => !scope.definitions[index].is_const,
            Some(
                Binding::Field(_) | Binding::ComplexField(_) | Binding::Table(_) | Binding::Faulty,
            ) => true,
            _ => false,
        };
        !suffix.is_empty() && (differentiable || scope.local(base).is_some())
    })
}

/// The field or `let` that a name reads as a derivative of, if any.
pub fn base_of_derivative<'n>(domain: &Domain, scope: &Scope, name: &'n str) -> Option<&'n str> {
    cuts(scope, name).find(|(_, suffix)| spells_variables(domain, suffix)).map(|(base, _)| base)
}

pub fn spells_variables(domain: &Domain, suffix: &str) -> bool {
    !matches!(spell(domain, suffix), Spelling::None)
}

/// Splits a suffix into names of variables, with underscores allowed between them.
pub fn spell(domain: &Domain, suffix: &str) -> Spelling {
    // For each byte offset: how many readings end there, and the start and variable of the last
    // word of one of them.
    let mut ways = vec![(0_usize, 0, None); suffix.len() + 1];
    ways[0].0 = 1;
    for (start, _) in suffix.char_indices() {
        let variables = domain.variables.iter().enumerate();
        let steps = variables.map(|(index, variable)| (&*variable.name, Some(index)));
        for (word, variable) in steps.chain([("_", None)]) {
            if ways[start].0 > 0 && suffix[start..].starts_with(word) {
                let end = start + word.len();
                ways[end] = (ways[end].0.saturating_add(ways[start].0), start, variable);
            }
        }
    }
    let (mut end, mut variables) = (suffix.len(), Vec::new());
    match ways[end].0 {
        0 => return Spelling::None,
        1 => {}
        _ => return Spelling::Several,
    }
    while end > 0 {
        variables.extend(ways[end].2);
        end = ways[end].1;
    }
    if variables.is_empty() { Spelling::None } else { Spelling::One(variables) }
}
