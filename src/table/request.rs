//! What a caller asks of a data file, and what it gets back.

/// The columns to look for.
#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Coordinates. All are required, and none may have a gap.
    pub variables: Vec<String>,
    /// Values at those coordinates. Each is optional, but if there are any, at least one must be found.
    pub values: Vec<String>,
    /// Pairs of the problem's name for a column and the file's name for it. A renamed column is required.
    pub renames: Vec<(String, String)>,
    /// The problem's name for time, which a column headed `time` may stand for.
    pub time: Option<String>,
    /// The problem's other names. A column that has one of them is not taken for anything else.
    pub declared: Vec<String>,
    pub spelling: Spelling,
    /// Bytes to read in place of the file's.
    pub content: Option<std::sync::Arc<[u8]>>,
}

/// Where the user writes renames, so that a hint can show how.
#[derive(Clone, Copy, Debug, Default)]
pub enum Spelling {
    #[default]
    Statement,
    Flag,
}

impl Request {
    pub(super) fn name_in_file<'a>(&'a self, ours: &'a str) -> &'a str {
        self.renames.iter().find(|(name, _)| name == ours).map_or(ours, |(_, theirs)| theirs)
    }

    /// The variables, and then the values.
    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.variables.iter().chain(&self.values).map(String::as_str)
    }

    /// Whether this is exactly one of the problem's names.
    pub(super) fn declares(&self, name: &str) -> bool {
        self.names().chain(self.declared.iter().map(String::as_str)).any(|ours| ours == name)
    }

    /// An instruction to rename these pairs, for a hint.
    pub(super) fn how_to_rename(&self, pairs: &[(&str, &str)]) -> String {
        let each = |spell: fn(&(&str, &str)) -> String| Vec::from_iter(pairs.iter().map(spell));
        match self.spelling {
            Spelling::Statement => {
                let pairs = each(|(ours, theirs)| format!("{ours} = \"{theirs}\""));
                format!("write `({})` after the file's name", pairs.join(", "))
            }
            Spelling::Flag => {
                let flags = each(|(ours, theirs)| format!("--column \"{ours}={theirs}\""));
                format!("add `{}`", flags.join(" "))
            }
        }
    }
}

/// Equally long columns of at least one row, in the order of the request.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    pub variables: Vec<Vec<f64>>,
    /// `None` where the file has no such column. NaN marks a gap.
    pub values: Vec<Option<Vec<f64>>>,
    pub assumptions: Vec<Assumption>,
}

/// A choice that the file left to the reader. The user must be told of it.
#[derive(Clone, Debug, PartialEq)]
pub struct Assumption {
    pub message: String,
    pub hint: String,
}
