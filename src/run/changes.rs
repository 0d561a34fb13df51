//! What has changed between a checkpoint and the run that would resume it.

use std::collections::BTreeSet;

use super::checkpoint::RunInputs;
use crate::problem::settings::Approach;
use crate::syntax::{self, Content};

/// A sentence for each change that bears on training. Threads and time limits do not count.
pub fn changes(then: &RunInputs, now: &RunInputs) -> Vec<String> {
    let (old, new) = (statements(&then.source), statements(&now.source));
    let missing = |from: &[Statement], among: &[Statement], verb: &str| -> Vec<String> {
        let gone =
            from.iter().filter(|statement| among.iter().all(|other| other.bare != statement.bare));
        gone.map(|statement| format!("`{}` was {verb}", statement.shown)).collect()
    };
    let mut changes = [missing(&old, &new, "removed"), missing(&new, &old, "added")].concat();
    if changes.is_empty() && !old.iter().map(|old| &old.bare).eq(new.iter().map(|new| &new.bare)) {
        changes.push("the statements are in another order, or one is repeated".to_owned());
    }

    let mut compare = |what: String, then: Option<String>, now: Option<String>| {
        if then != now {
            let [then, now] =
                [then, now].map(|value| value.unwrap_or_else(|| "not given".to_owned()));
            changes.push(format!("{what} was {then}, and is now {now}"));
        }
    };
    for name in then.set.keys().chain(now.set.keys()).collect::<BTreeSet<_>>() {
        compare(format!("`--set {name}`"), then.set.get(name).cloned(), now.set.get(name).cloned());
    }
    let [old, new] = [then, now].map(|inputs| inputs.scheme.map(|scheme| scheme.name().to_owned()));
    compare("the scheme of weights".to_owned(), old, new);
    let [old, new] = [then, now].map(|inputs| inputs.approach.unwrap_or(Approach::Network).name());
    compare("the method".to_owned(), Some(old.to_owned()), Some(new.to_owned()));
    compare("`--seed`".to_owned(), Some(then.seed.to_string()), Some(now.seed.to_string()));
    compare(
        "`--restarts`".to_owned(),
        Some(then.restarts.to_string()),
        Some(now.restarts.to_string()),
    );
    let edited =
        then.data.iter().filter(|&(file, sum)| now.data.get(file).is_some_and(|new| new != sum));
    changes.extend(edited.map(|(file, _)| format!("the numbers in `{file}` are different")));
    changes
}

struct Statement {
    /// On one line, without comments.
    shown: String,
    /// Without comments or any white space, for comparing.
    bare: String,
}

/// The statements that bear on training. The title and the references may change freely.
fn statements(source: &str) -> Vec<Statement> {
    let read = |statement: &syntax::Statement| {
        !matches!(statement.content, Content::Title(_) | Content::Exact(..) | Content::Reference(_))
    };
    let tidied = |statement: &syntax::Statement| {
        let lines = source[statement.span.start..statement.span.end].lines().map(without_comment);
        let words: Vec<&str> = lines.flat_map(str::split_whitespace).collect();
        Statement { shown: words.join(" "), bare: words.concat() }
    };
    syntax::parse(source).0.iter().filter(|statement| read(statement)).map(tidied).collect()
}

fn without_comment(line: &str) -> &str {
    let mut is_quoted = false;
    let starts_comment = |character: char| {
        is_quoted ^= matches!(character, '"' | '“' | '”' | '„');
        character == '#' && !is_quoted
    };
    &line[..line.find(starts_comment).unwrap_or(line.len())]
}
