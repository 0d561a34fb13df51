use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::tuning::DEEPEST_NESTING;
use super::*;
use crate::diagnostic::Code;

/// The tree with every grouping made explicit.
fn grouped(expression: &Expression) -> String {
    let all = |items: &[Expression]| items.iter().map(grouped).collect::<Vec<_>>().join(", ");
    match &expression.form {
        Form::Number(number) => number.to_string(),
        Form::Imaginary(size) => format!("{size}i"),
        Form::Over(inner, _) => format!("({} on a place)", grouped(inner)),
        Form::Name(name) => name.clone(),
        Form::Negate(inner) => format!("(-{})", grouped(inner)),
        Form::Not(inner) => format!("(not {})", grouped(inner)),
        Form::Chain(first, rest) => rest.iter().fold(grouped(first), |left, (operator, right)| {
            format!(
                "({left} {} {})",
                ["+", "-", "*", "/", "and", "or"][*operator as usize],
                grouped(right)
            )
        }),
        Form::Compare(first, rest) => {
            rest.iter().fold(grouped(first), |left, (relation, right)| {
                format!("{left} {} {}", ["<", "<=", ">", ">="][*relation as usize], grouped(right))
            })
        }
        Form::Power(base, exponent) => format!("({}^{})", grouped(base), grouped(exponent)),
        Form::If(branches, otherwise) => {
            let branch =
                |(test, value): &(_, _)| format!("{} ? {} : ", grouped(test), grouped(value));
            format!("({}{})", branches.iter().map(branch).collect::<String>(), grouped(otherwise))
        }
        Form::Primes(inner, order) => grouped(inner) + &"'".repeat(*order),
        Form::Call(callee, arguments) => {
            let argument = |argument: &Argument| {
                let name = argument.name.as_ref().map(|name| format!("{}: ", name.text));
                name.unwrap_or_default() + &grouped(&argument.value)
            };
            format!(
                "{}({})",
                grouped(callee),
                arguments.iter().map(argument).collect::<Vec<_>>().join(", ")
            )
        }
        Form::Vector(items) => format!("<{}>", all(items)),
        Form::List(items) => format!("[{}]", all(items)),
        Form::Range(first, last) => format!("{}..{}", grouped(first), grouped(last)),
    }
}

fn assert_reads(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(grouped(&parse_expression(text).unwrap()), *expected, "{text}");
    }
}

fn statement_texts(text: &str) -> Vec<&str> {
    let (statements, errors) = parse(text);
    assert_eq!(errors, []);
    statements.iter().map(|statement| &text[statement.span.start..statement.span.end]).collect()
}

#[test]
fn operators_group_as_on_paper() {
    assert_reads(&[
        ("a - b - c", "((a - b) - c)"),
        ("a + b*c/d", "(a + ((b * c) / d))"),
        ("-x^2", "(-(x^2))"),
        ("(-x)^2", "((-x)^2)"),
        ("a^b**c", "(a^(b^c))"),
        ("2^-x^2*y", "((2^(-(x^2))) * y)"),
        ("a*-b - --c", "((a * (-b)) - c)"),
        ("-u''^2", "(-(u''^2))"),
        ("not a < b and c >= d or e <= f", "(((not a < b) and c >= d) or e <= f)"),
        (
            "1 + if a < b then c else if d > e then f else g + h",
            "(1 + (a < b ? c : d > e ? f : (g + h)))",
        ),
        ("sum(1/n, n = 1..N + 1)", "sum((1 / n), n: 1..(N + 1))"),
        ("dot((a, b), (c))", "dot(<a, b>, c)"),
        ("u'(x = -1)", "u'(x: (-1))"),
        ("[1, 2,]", "[1, 2]"),
    ]);
}

#[test]
fn numbers_and_names_have_their_usual_spellings() {
    assert_reads(&[
        ("[100_000, 1e-4, 2.5E+3, .5, 3.]", "[100000, 0.0001, 2500, 0.5, 3]"),
        (
            "[ν, θ₀, T_wall, iffy, north, in_flow, time]",
            "[ν, θ₀, T_wall, iffy, north, in_flow, time]",
        ),
    ]);
}

#[test]
fn typographic_characters_are_accepted() {
    assert_reads(&[
        ("a·b\u{a0}−\tc×1e−1", "((a * b) - (c * 0.1))"),
        ("u′ – u″ + u’’", "((u' - u'') + u'')"),
        ("a∗u´ — u⁗", "((a * u') - u'''')"),
        ("0 ≤ x ≥ 1", "0 <= x >= 1"),
    ]);
    let (statements, _) = parse("\u{feff}problem “No. #1”\r\n");
    assert!(matches!(&statements[0].content, Content::Title(title) if title.text == "No. #1"));
}

#[test]
fn lines_continue_in_brackets_and_around_operators() {
    let statements = [
        "field u, # (first\n\n  v",
        "equation u_t =\n  (u_xx\n  )\n  - v",
        "let k = if x < 0\n  then 1 else\n  2",
        "points\n{\n  equation = 100\n  boundary = 10\n}",
        "initial u = 0",
    ];
    assert_eq!(statement_texts(&statements.join(" # note\n")), statements);
}

#[test]
fn every_statement_of_the_language_parses() {
    let text = r#"problem "Title"
        unknown D = 0.5 in [0, 10]
        table k(x, y) from "k.csv"
        shape hole = disk(center = (0, 0), radius = 1)
        shape notch = box(x in [0, 1], y in [0, 1])
        shape wedge = polygon((0,0), (1,0), (0,1))
        geometry domain - (hole + notch) & wedge
        boundary left: u_x = -2*u at x = 0 and y = 1 or x = 1 where t < 1 or t > 2
        boundary dn(u) = 0 on a, domain
        constraint integral(u^2) = 1
        data probes: u, v from "measured.csv"
        reference "AC.mat" (t = tt, u = "u (m/s)")
        resample { every = 100; weights = gp(length = 0.1) }
        allow missing-condition, zero_solution
        ntk { at = [1000, 5000, 10_000]; points = 300 }"#;
    assert_eq!(statement_texts(text), text.lines().map(str::trim).collect::<Vec<_>>());
}

#[test]
fn spans_cover_exactly_what_was_written() {
    let text = "field θ\nequation -θ^2  = (θ + 1)   where x < 1  # note";
    let (statements, _) = parse(text);
    let Content::Condition(equality) = &statements[1].content else { panic!("not a condition") };
    let spans =
        [&equality.left, &equality.right, equality.filter.as_ref().unwrap()].map(|side| side.span);
    assert_eq!(spans.map(|span| &text[span.start..span.end]), ["-θ^2", "(θ + 1)", "x < 1"]);
}

#[test]
fn a_fault_stays_within_its_statement() {
    let (statements, errors) =
        parse("let a = (1\nlet b = 1 +\ntrain { adam(\nfield u\nproblem \"a\nlet c = 1]");
    let codes: Vec<Code> = errors.iter().map(|error| error.code).collect();
    assert_eq!(
        codes,
        [Code::Unbalanced, Code::Syntax, Code::Unbalanced, Code::Unbalanced, Code::Unbalanced]
    );
    assert!(matches!(statements[3].content, Content::Fields(_)));
}

#[test]
fn long_runs_parse_and_deep_nesting_is_refused() {
    for unit in ["x + ", "x*", "-", "if x < 0 then 1 else ", "(if x < 0 then 1 else 2) + "] {
        assert!(parse_expression(&(unit.repeat(5_000) + "x")).is_ok(), "{unit}");
    }
    let nested = |(open, close): (&str, &str), depth| {
        parse_expression(&(open.repeat(depth) + "x" + &close.repeat(depth)))
    };
    let forms = [
        ("(", ")"),
        ("sin(", ")"),
        ("[", "]"),
        ("x^", ""),
        ("not ", ""),
        ("", "(x)"),
        ("if ", " then 1 else 2"),
        ("if x then 1 else -", ""),
    ];
    for form in forms {
        assert!(nested(form, DEEPEST_NESTING).is_ok(), "{form:?}");
        assert_eq!(nested(form, 5_000).unwrap_err().code, Code::TooLarge, "{form:?}");
    }
}

/// A random expression with only the brackets that it needs, how tightly it binds, and its grouping.
fn random_expression(random: &mut ChaCha8Rng, depth: usize) -> (String, usize, String) {
    let choice = if depth == 0 { random.random_range(0..2) } else { random.random_range(0..12) };
    let leaf = ["x", "θ₀", "u_xx", "2", "0.25"][random.random_range(0..5)];
    let mut part = |needed: usize| {
        let (text, binding, tree) = random_expression(random, depth - 1);
        (if binding < needed { format!("({text})") } else { text }, tree)
    };
    match choice {
        0 | 1 => (leaf.to_owned(), 8, leaf.to_owned()),
        2..=7 => {
            let operators = [("or", 1), ("and", 2), ("+", 4), ("-", 4), ("*", 5), ("/", 5)];
            let (sign, binding) = operators[choice - 2];
            let ((a, left), (b, right)) = (part(binding), part(binding + 1));
            (format!("{a} {sign} {b}"), binding, format!("({left} {sign} {right})"))
        }
        8 => {
            let ((a, base), (b, exponent)) = (part(8), part(6));
            (format!("{a}^{b}"), 7, format!("({base}^{exponent})"))
        }
        9 => {
            let (a, inner) = part(7);
            (format!("-{a}"), 6, format!("(-{inner})"))
        }
        10 => {
            let ((a, first), (b, second)) = (part(0), part(0));
            (format!("f({a}, k = {b})"), 8, format!("f({first}, k: {second})"))
        }
        _ => {
            let [(a, low), (b, high), (c, then), (d, otherwise)] = [4, 4, 1, 1].map(&mut part);
            let tree = format!("({low} <= {high} ? {then} : {otherwise})");
            (format!("if {a} <= {b} then {c} else {d}"), 0, tree)
        }
    }
}

#[test]
fn printing_a_tree_and_parsing_it_gives_the_same_tree() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..500 {
        let (text, _, tree) = random_expression(&mut random, 4);
        assert_reads(&[(&text, &tree)]);
    }
}
