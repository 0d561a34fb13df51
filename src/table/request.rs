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
}

impl Request {
    pub(super) fn name_in_file<'a>(&'a self, ours: &'a str) -> &'a str {
        self.renames.iter().find(|(name, _)| name == ours).map_or(ours, |(_, theirs)| theirs)
    }
}

/// Equally long columns of at least one row, in the order of the request.
#[derive(Clone, Debug, PartialEq)]
pub struct Columns {
    pub variables: Vec<Vec<f64>>,
    /// `None` where the file has no such column. NaN marks a gap.
    pub values: Vec<Option<Vec<f64>>>,
}
