//! Tecplot's text files: a list of variables, and then zones of numbers, each behind its own settings.

use super::collector::Collector;
use super::number;
use super::rows::Row;
use crate::table::error::{Fault, quote};
use crate::table::tuning::ROWS_SEARCHED;
use crate::table::{Columns, Request, names};

/// The words that start a record, other than those before an `=`.
const RECORDS: [&str; 6] =
    ["ZONE", "TEXT", "AUXDATA", "DATASETAUXDATA", "VARAUXDATA", "CUSTOMLABELS"];
/// With any of these, a zone does not hold one number for each variable at each point.
const UNREADABLE: [&str; 4] = ["CELLCENTERED", "VARSHARELIST", "PASSIVEVARLIST", "GEOMETRY"];

pub fn is_tecplot(text: &str) -> bool {
    let key = |line: &str| line.split_once('=').map(|(key, _)| key.trim().to_uppercase());
    let is_preamble = |line: &&str| {
        line.trim().is_empty()
            || line.starts_with('#')
            || matches!(key(line).as_deref(), Some("TITLE" | "FILETYPE"))
    };
    let first = text.lines().take(ROWS_SEARCHED).find(|line| !is_preamble(line));
    first.and_then(key).is_some_and(|key| key == "VARIABLES")
}

/// The words of a line. `=` is one, and so is whatever stands in quotes or brackets.
fn words(line: &str) -> Vec<&str> {
    let (mut words, mut start, mut depth, mut in_quotes) = (Vec::new(), 0, 0usize, false);
    for (index, c) in line.char_indices() {
        match c {
            '"' => in_quotes = !in_quotes,
            _ if in_quotes => {}
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ' ' | '\t' | ',' | '=' if depth == 0 => {
                words.extend([&line[start..index], if c == '=' { "=" } else { "" }]);
                start = index + 1;
            }
            _ => {}
        }
    }
    words.push(&line[start..]);
    words.retain(|word| !word.is_empty());
    words
}

#[derive(Default)]
struct Zone<'a> {
    line: usize,
    /// All the words above its numbers.
    settings: Vec<&'a str>,
    /// Each with its line.
    numbers: Vec<(&'a str, usize)>,
}

pub fn columns(text: &str, request: &Request) -> Result<Columns, Fault> {
    let (mut collector, mut variables, mut zone) =
        (Collector::new(request), Vec::new(), Zone::default());
    for (text, line) in
        text.lines().zip(1..).filter(|(text, _)| !text.trim_start().starts_with('#'))
    {
        let words = words(text);
        let Some(&first) = words.first() else { continue };
        if number::parse(first).is_some() || number::is_gap(first) {
            zone.numbers.extend(words.into_iter().map(|word| (word, line)));
            continue;
        } else if !zone.numbers.is_empty() {
            if !is_record(first) && words.get(1) != Some(&"=") {
                return Err(
                    Fault::new(format!("{} is not a number or a zone", quote(first))).at(line)
                );
            }
            std::mem::take(&mut zone).read(&mut variables, request, &mut collector)?;
        }
        if zone.settings.is_empty() || first.eq_ignore_ascii_case("ZONE") {
            zone.line = line;
        }
        zone.settings.extend(words);
    }
    zone.read(&mut variables, request, &mut collector)?;
    if collector.rows == 0 {
        return Err(Fault::new("no numbers follow the list of variables"));
    }
    collector.finish(true)
}

fn is_record(word: &str) -> bool {
    RECORDS.iter().any(|record| word.eq_ignore_ascii_case(record))
}

impl<'a> Zone<'a> {
    /// The words after `key =`.
    fn after(&self, key: &str) -> Option<&[&'a str]> {
        let is_key = |pair: &[&str]| pair[0].eq_ignore_ascii_case(key) && pair[1] == "=";
        Some(&self.settings[self.settings.windows(2).position(is_key)? + 2..])
    }

    fn setting(&self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.after(key)?.first().copied())
    }

    fn variables(&self) -> Option<Vec<String>> {
        let words = self.after("VARIABLES")?;
        let is_name =
            |&index: &usize| !is_record(words[index]) && words.get(index + 1) != Some(&"=");
        let names = (0..words.len()).take_while(is_name);
        Some(names.map(|index| words[index].trim_matches(['"', '\'']).trim().to_owned()).collect())
    }

    fn fault(&self, cause: String) -> Fault {
        Fault::new(cause).at(self.line)
    }

    fn check_readable(&self) -> Result<(), Fault> {
        let unquoted = || self.settings.iter().filter(|word| !word.starts_with('"'));
        let is_used = |key: &&str| unquoted().any(|word| word.to_uppercase().contains(key));
        UNREADABLE.into_iter().find(is_used).map_or(Ok(()), |key| {
            Err(self
                .fault(format!("a zone with `{key}` cannot be read"))
                .hint("export every variable at the nodes of each zone"))
        })
    }

    /// How many points it has. A mesh's nodes are followed by its elements, which are left out.
    fn count_points(&self, width: usize) -> Result<usize, Fault> {
        let count =
            |keys: &[&str]| self.setting(keys).and_then(|count| count.parse::<usize>().ok());
        let nodes = count(&["N", "NODES"]);
        let ordered =
            ["I", "J", "K"].iter().filter_map(|key| count(&[key])).reduce(usize::saturating_mul);
        let (points, held) =
            (nodes.or(ordered).unwrap_or(self.numbers.len() / width), self.numbers.len());
        let needed = points.saturating_mul(width);
        if held < needed || (held > needed && nodes.is_none()) {
            return Err(self.fault(format!("the zone has {held} numbers, but {points} points of {width} variables need {needed}")));
        }
        Ok(points)
    }

    /// `variables` are those of the zones before it, unless it lists its own.
    fn read(
        self,
        variables: &mut Vec<String>,
        request: &Request,
        collector: &mut Collector,
    ) -> Result<(), Fault> {
        *variables = self.variables().unwrap_or(std::mem::take(variables));
        self.check_readable()?;
        let (width, time) = (variables.len(), self.setting(&["SOLUTIONTIME"]));
        if width == 0 {
            return Err(self.fault("the list of variables is empty".to_owned()));
        }
        let points = self.count_points(width)?;
        let (numbers, packing) =
            (&self.numbers[..points * width], self.setting(&["DATAPACKING", "F"]));
        // Tecplot's default has changed, so without a stated packing the lines must show it.
        let mut lines = numbers.chunk_by(|a, b| a.1 == b.1).filter(|_| packing.is_none());
        if let Some(line) = lines.find(|line| line.len() != width) {
            let cause = format!("the row does not have one number for each of {width} variables");
            return Err(Fault::new(cause)
                .at(line[0].1)
                .hint("complete it, or state the zone's `DATAPACKING`"));
        }
        let is_block = packing.is_some_and(|packing| packing.to_uppercase().ends_with("BLOCK"));
        let names = Vec::from_iter(
            variables.iter().cloned().chain(time.map(|_| "SOLUTIONTIME".to_owned())),
        );
        // Tecplot writes a time of 0 for zones that have none, so a variable for time comes first.
        let names = if names::count_found(variables, request) < names::count_found(&names, request)
        {
            &names
        } else {
            &*variables
        };
        let selection =
            names::select(names, request, "variable").map_err(|fault| fault.at(self.line))?;
        (0..points).try_for_each(|point| {
            let at = |variable: usize| {
                numbers[if is_block { variable * points + point } else { point * width + variable }]
            };
            let cells = (0..width).map(|variable| at(variable).0).chain(time).map(str::to_owned);
            collector.push(&Row::new(at(0).1, cells.collect()), names, &selection)
        })
    }
}
