//! What an undeclared name was probably meant to be.

use super::suffixes::spells_variables;
use crate::check::state::{Binding, Declarations, OrReported, Scope, Sink, built_in_names};
use crate::diagnostic::{Code, Span, nearest};
use crate::geometry::Domain;

/// `du`, `dt` and their like are all recorded as this one undeclared name, so they are explained once.
const DIFFERENTIALS: &str = "d…";

/// Fails for an undeclared name, with the best hint that fits it.
pub fn unknown_name<T>(
    sink: &mut Sink,
    declared: &Declarations,
    scope: &Scope,
    name: &str,
    span: Span,
) -> OrReported<T> {
    let is_differential = is_differential(&declared.domain, scope, name);
    sink.first_mention(if is_differential { DIFFERENTIALS } else { name })?;
    let in_scope = scope.declared_names().chain(scope.local_names());
    let known: Vec<&str> = in_scope.chain(built_in_names().map(|name| -> &str { name })).collect();
    let ours = (other_spelling(name).map(str::to_owned))
        .or_else(|| in_our_notation(declared, name))
        .or_else(|| nearest(name, known.iter().copied()).map(str::to_owned))
        .or_else(|| as_product(scope, name));
    let twin = known.iter().find(|other| looks_alike(name, other));
    let hint = match (twin, advice(name), ours) {
        _ if is_differential => {
            "write a derivative as `u_t`, `u_xx` or `diff(u, t)`, and the outward one as `dn(u)`"
                .to_owned()
        }
        (Some(twin), ..) => format!("`{twin}` looks the same, but has other characters"),
        (_, Some(advice), _) => advice.to_owned(),
        _ if name == "t" && !declared.domain.has_time => {
            "declare it with `time t in [0, 1]`".to_owned()
        }
        (.., Some(ours)) => format!("did you mean `{ours}`?"),
        _ => "declare it with `const`, `let`, `field` or `domain`".to_owned(),
    };
    sink.refuse(Code::UnknownName, span, format!("`{name}` is not declared"), hint)
}

/// Whether notation such as `du/dn` has been reported already.
pub fn has_met_differentials(sink: &Sink) -> bool {
    sink.has_reported_undeclared(DIFFERENTIALS)
}

/// Whether the name is a piece of Leibniz's notation: `du`, `d2u`, `dx2`, `dxx`, `dudx` or `du_dx`.
fn is_differential(domain: &Domain, scope: &Scope, name: &str) -> bool {
    let is_ours =
        |part: &str| matches!(scope.binding(part), Some(Binding::Field(_) | Binding::Variable(_)));
    let names_ours = |part: &str| {
        let part = part.trim_matches(|c: char| c.is_ascii_digit() || c == '_');
        is_ours(part) || spells_variables(domain, part)
    };
    name.strip_prefix('d').is_some_and(|rest| names_ours(rest) || rest.split('d').all(names_ours))
}

/// Our spelling of a derivative written as `uxx`, `uₓₓ` or `Δu`.
fn in_our_notation(declared: &Declarations, name: &str) -> Option<String> {
    declared.fields.iter().map(|field| &*field.name).find_map(|field| {
        if name.strip_prefix('Δ') == Some(field) {
            return Some(format!("laplacian({field})"));
        }
        let raised = |letter| match letter {
            'ₓ' => 'x',
            'ₜ' => 't',
            'ᵧ' => 'y',
            'ᵣ' => 'r',
            other => other,
        };
        let suffix: String = name.strip_prefix(field)?.chars().map(raised).collect();
        spells_variables(&declared.domain, &suffix).then(|| format!("{field}_{suffix}"))
    })
}

/// The product that a name such as `kx` or `πx` may stand for.
fn as_product(scope: &Scope, name: &str) -> Option<String> {
    let is_value = |part: &str| {
        scope.binding(part).is_some() || scope.local(part).is_some() || matches!(part, "pi" | "π")
    };
    let mut halves = name.char_indices().map(|(at, _)| name.split_at(at));
    halves.find(|(a, b)| is_value(a) && is_value(b)).map(|(a, b)| format!("{a}*{b}"))
}

/// Our spelling of a name that other tools have built in.
fn other_spelling(name: &str) -> Option<&'static str> {
    Some(match name {
        "ln" => "log",
        "log2" => "log(x)/log(2)",
        "pow" | "power" => "x^y",
        "arcsin" => "asin",
        "arccos" => "acos",
        "arctan" => "atan",
        "arctan2" => "atan2",
        "cot" => "1/tan(x)",
        "sec" => "1/cos(x)",
        "csc" => "1/sin(x)",
        "coth" => "1/tanh(x)",
        "asinh" | "arcsinh" => "log(x + sqrt(x^2 + 1))",
        "acosh" | "arccosh" => "log(x + sqrt(x^2 - 1))",
        "atanh" | "arctanh" => "log((1 + x)/(1 - x))/2",

        "ceil" => "-floor(-x)",
        "mod" | "fmod" | "rem" => "mod(a, b)",
        "besselj" | "BesselJ" | "jv" | "jn" => "besselj(0, x)",
        "bessely" | "BesselY" | "yv" => "bessely(0, x)",
        "besseli" | "BesselI" | "iv" => "besseli(0, x)",
        "besselk" | "BesselK" | "kv" => "besselk(0, x)",
        "factorial" => "gamma(n + 1)",
        "hypot" | "norm" => "sqrt(x^2 + y^2)",
        "fabs" => "abs",
        "dirac" | "DiracDelta" => "delta",
        "real" => "re",
        "imag" => "im",
        "conjugate" => "conj",
        "angle" => "arg",
        "maximum" => "max",
        "minimum" => "min",
        "sgn" => "sign",
        "inner" => "dot",
        "nabla" | "gradient" | "nabla_grad" => "grad",
        "curl" | "rot" => "v_x - u_y",
        "Derivative" | "derivative" => "diff",
        "lap" | "del2" | "Δ" | "laplace" => "laplacian",
        "heaviside" | "Heaviside" | "step" | "ustep" => "if x < 0 then 0 else 1",
        "Piecewise" | "piecewise" | "ifelse" | "conditional" => "if x < 0 then a else b",
        _ => return None,
    })
}

/// What to do about things that the language does not have.
fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "inf" | "Inf" | "infinity" | "Infinity" | "oo" => {
            "a range must be finite: end it where the solution has died away"
        }
        "e" => "write `exp(x)` or `exp(1)` for Euler's number, and a power of ten as in `5.67e-8`",
        "i" => "declare it; the imaginary unit is written `1i`",

        // What Greek letters become when a file in another code page is read as Windows-1252.
        _ if name.chars().all(|c| matches!(c, 'À'..='ÿ' | 'ƒ')) => {
            "declare it; if this is not the name that you typed, save the file as UTF-8"
        }
        _ => return None,
    })
}

/// Whether two names differ only by letters that are drawn alike, such as the micro sign and mu.
fn looks_alike(a: &str, b: &str) -> bool {
    const TWINS: [(char, char); 16] = [
        ('\u{b5}', 'μ'),
        ('\u{2126}', 'Ω'),
        ('ϵ', 'ε'),
        ('ϕ', 'φ'),
        ('ϑ', 'θ'),
        ('ϱ', 'ρ'),
        ('ν', 'v'),
        ('ο', 'o'),
        ('\u{430}', 'a'),
        ('\u{435}', 'e'),
        ('\u{43e}', 'o'),
        ('\u{440}', 'p'),
        ('\u{441}', 'c'),
        ('\u{443}', 'y'),
        ('\u{445}', 'x'),
        ('\u{422}', 'T'),
    ];
    let plain = |c: char| TWINS.iter().find(|(twin, _)| *twin == c).map_or(c, |&(_, usual)| usual);
    a != b && a.chars().map(plain).eq(b.chars().map(plain))
}
