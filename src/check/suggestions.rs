//! What an undeclared name was probably meant to be.

use super::calls::built_in_names;
use super::checker::{Checker, Outcome, Reported, Symbol};
use crate::diagnostic::{Code, Span, nearest};

/// Stands in the record of undeclared names for all of `du`, `dt` and their like.
const DIFFERENTIALS: &str = "d…";

impl Checker<'_> {
    pub fn unknown_name<T>(&mut self, name: &str, span: Span) -> Outcome<T> {
        let is_differential = self.is_differential(name);
        self.first_mention(if is_differential { DIFFERENTIALS } else { name })?;
        let declared =
            self.symbols.keys().copied().chain(self.locals.iter().map(|(local, _)| *local));
        let known: Vec<&str> =
            declared.chain(built_in_names().map(|name| -> &str { name })).collect();
        let ours = (other_spelling(name).map(str::to_owned))
            .or_else(|| self.in_our_notation(name))
            .or_else(|| nearest(name, known.iter().copied()).map(str::to_owned))
            .or_else(|| self.as_product(name));
        let twin = known.iter().find(|other| looks_alike(name, other));
        let hint = match (twin, advice(name), ours) {
            _ if is_differential => {
                "write a derivative as `u_t`, `u_xx` or `diff(u, t)`, and the outward one as `dn(u)`"
                    .to_owned()
            }
            (Some(twin), ..) => format!("`{twin}` looks the same, but has other characters"),
            (_, Some(advice), _) => advice.to_owned(),
            _ if name == "t" && !self.domain.has_time => {
                "declare it with `time t in [0, 1]`".to_owned()
            }
            (.., Some(ours)) => format!("did you mean `{ours}`?"),
            _ => "declare it with `const`, `let`, `field` or `domain`".to_owned(),
        };
        self.refuse(Code::UnknownName, span, format!("`{name}` is not declared"), hint)
    }

    /// Fails in silence if the name has been reported, since one declaration mends every use.
    pub fn first_mention(&mut self, name: &str) -> Outcome<()> {
        if self.undeclared.insert(name.to_owned()) { Ok(()) } else { Err(Reported) }
    }

    /// Whether `du/dn` has been explained already.
    pub fn has_met_differentials(&self) -> bool {
        self.undeclared.contains(DIFFERENTIALS)
    }

    /// `du`, `d2u`, `dx2`, `dxx`, `dudx` and `du_dx`.
    fn is_differential(&self, name: &str) -> bool {
        let is_ours = |part: &str| {
            matches!(self.symbols.get(part), Some((Symbol::Field(_) | Symbol::Variable(_), _)))
        };
        let names_ours = |part: &str| {
            let part = part.trim_matches(|c: char| c.is_ascii_digit() || c == '_');
            is_ours(part) || self.spells_variables(part)
        };
        name.strip_prefix('d')
            .is_some_and(|rest| names_ours(rest) || rest.split('d').all(names_ours))
    }

    /// `uxx`, `uₓₓ` and `Δu`.
    fn in_our_notation(&self, name: &str) -> Option<String> {
        self.fields.iter().map(|field| &*field.name).find_map(|field| {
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
            self.spells_variables(&suffix).then(|| format!("{field}_{suffix}"))
        })
    }

    /// `kx` and `πx`.
    fn as_product(&self, name: &str) -> Option<String> {
        let is_value = |part: &str| {
            self.symbols.contains_key(part)
                || self.local(part).is_some()
                || matches!(part, "pi" | "π")
        };
        let mut halves = name.char_indices().map(|(at, _)| name.split_at(at));
        halves.find(|(a, b)| is_value(a) && is_value(b)).map(|(a, b)| format!("{a}*{b}"))
    }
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
        "mod" => "a - b*floor(a/b)",
        "hypot" | "norm" => "sqrt(x^2 + y^2)",
        "fabs" => "abs",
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
        "i" => "declare it; if it is imaginary, make the real and imaginary parts two fields",
        "dirac" | "DiracDelta" => "spread a point source into a narrow Gaussian",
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
