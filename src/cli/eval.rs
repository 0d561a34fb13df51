//! `pdec eval`.

use super::arguments::Eval;
use super::{Failure, print, tell};
use crate::geometry::Points;
use crate::solution::RunFolder;
use crate::table::{self, Request};

pub fn eval(arguments: &Eval) -> Result<(), Failure> {
    let solution = RunFolder::load(&arguments.folder)?;
    let domain = solution.domain();
    let request = Request { variables: domain.names(), values: Vec::new(), renames: Vec::new() };
    let table = table::read(&arguments.at, &request)
        .map_err(|error| Failure::Input { message: error.to_string(), hint: error.hint() })?;
    let points = Points::new(table.variables);

    let outside =
        (0..points.count()).filter(|&index| !domain.contains(&points.point(index))).count();
    if outside > 0 {
        tell(&format!(
            "warning: {outside} of {} points lie outside the domain, where the solution was not trained",
            points.count()
        ));
    }

    let fields = solution.fields_at(&points);
    let mut text = [domain.names(), solution.field_names().to_vec()].concat().join(",");
    for index in 0..points.count() {
        // `{:?}` is the shortest text that reads back as the same number.
        let row: Vec<String> = points
            .coordinates
            .iter()
            .chain(&fields)
            .map(|column| format!("{:?}", column[index]))
            .collect();
        text.push('\n');
        text.push_str(&row.join(","));
    }
    print(&text)
}
