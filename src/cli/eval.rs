//! `pdec eval`.

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::{ArgGroup, Args};

use super::arguments::assignment;
use super::failure::Failure;
use super::output::{printed, show_diagnostic, tell};
use super::tuning::{FIXED_VALUE_SLACK, MOST_GRID_POINTS};
use crate::check::QuantityError;
use crate::diagnostic::{Code, counted, listed};
use crate::geometry::{Domain, Points};
use crate::problem::Quantities;
use crate::solution::{
    self, Axis, Definitions, Export, Format, Grid, RunFolder, Sites, Solution, csv_heading,
};
use crate::symbolic::format_number;
use crate::table::{self, Assumption, Request, Spelling};

#[derive(Args)]
#[command(group(ArgGroup::new("points")), group(ArgGroup::new("wanted").required(true).multiple(true).args(["at", "grid", "fix", "expr"])))]
pub struct Eval {
    /// A run folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// A table with a column for each variable
    #[arg(long, group = "points", value_name = "POINTS.csv")]
    at: Option<PathBuf>,
    /// The table's name for a variable's column, or its position, as in t=time or "x=#2"
    #[arg(long, requires = "at", conflicts_with_all = ["grid", "fix"], value_parser = assignment, value_name = "NAME=HEADER")]
    column: Vec<(String, String)>,
    /// An even grid: a count for each variable (101x51), or one for all of them
    #[arg(long, group = "points", value_parser = counts, value_name = "COUNTS")]
    grid: Option<Counts>,
    /// Hold a variable at one value; with all of them held, no grid is needed
    #[arg(long, conflicts_with = "at", value_parser = assignment, value_name = "NAME=VALUE")]
    fix: Vec<(String, String)>,
    /// Add an expression, such as "u_x", "grad(u)" or "flux = -k*u_x"
    #[arg(long, allow_hyphen_values = true, value_name = "EXPRESSION")]
    expr: Vec<String>,
    /// Write a .csv, .npz or .vtk file [default: CSV on standard output]
    #[arg(long, value_parser = output, value_name = "FILE")]
    output: Option<(PathBuf, Format)>,
}

#[derive(Clone)]
struct Counts(Vec<usize>);

fn counts(text: &str) -> Result<Counts, String> {
    let count = |part: &str| match part.trim().parse() {
        Ok(0 | 1) => Err("an axis needs at least 2 points; `--fix` holds a variable at one value"),
        Ok(count) => Ok(count),
        Err(_) => Err("expected whole numbers, as in 101x51 or 101"),
    };
    Ok(Counts(text.split(['x', 'X', '×']).map(count).collect::<Result<_, _>>()?))
}

fn output(text: &str) -> Result<(PathBuf, Format), &'static str> {
    let format = Format::of(Path::new(text)).ok_or("the name must end in .csv, .npz or .vtk")?;
    Ok((text.into(), format))
}

pub fn eval(arguments: &Eval) -> Result<(), Failure> {
    let solution = &RunFolder::load(&arguments.folder)?;
    let (domain, fixed) = (solution.domain(), fixed_values(solution, arguments)?);
    let has_points = arguments.at.is_some() || arguments.grid.is_some() || !fixed.contains(&None);
    let quantities = &match Definitions::read(&arguments.folder)
        .ok()
        .flatten()
        .filter(|_| has_points && arguments.expr.is_empty())
    {
        Some(definitions) => solution.outputs(&definitions).columns,
        None => quantities(solution, &arguments.folder, &arguments.expr)?,
    };
    let sites = &match (&arguments.at, &arguments.grid) {
        (Some(path), _) => Sites::Listed(read_points(path, solution, &arguments.column)?),
        (None, Some(Counts(counts))) => Sites::Grid(grid(counts, fixed, &domain)?),
        (None, None) if !has_points => {
            return print_numbers(solution, quantities, &fixed, arguments);
        }
        (None, None) => Sites::Grid(grid(&[1], fixed, &domain)?),
    };
    let export = Export::new(solution, quantities, sites);
    write(&export, arguments)?;
    warn_of_undefined(export.undefined.get());
    Ok(())
}

fn warn_of_undefined(count: usize) {
    if count > 0 {
        let values = counted(count, "value");
        tell(&format!(
            "warning: {values} came out infinite or undefined; where an expression is 0/0, as on an axis, evaluate it a little way off"
        ));
    }
}

/// Prints the results when no points are given, so each must be a single number, such as an integral.
/// The fields are left out if any expression is asked for.
fn print_numbers(
    solution: &Solution,
    quantities: &Quantities,
    fixed: &[Option<f64>],
    arguments: &Eval,
) -> Result<(), Failure> {
    let (domain, mut asked) = (solution.domain(), quantities.clone());
    if arguments.output.is_some() {
        let hint = "give `--grid 101` or `--at POINTS.csv`; lone numbers go to standard output";
        return Err(Failure::input("`--output` needs points", hint));
    } else if asked.list.len() > solution.field_names().len() {
        asked.list.drain(..solution.field_names().len());
    }
    let is_needed = |&variable: &usize| {
        fixed[variable].is_none()
            && asked.list.iter().any(|quantity| asked.varies(quantity, variable))
    };
    if let Some(variable) = (0..fixed.len()).find(is_needed) {
        let name = &domain.variables[variable].name;
        let hint = format!("give `--grid 101`, `--at POINTS.csv` or `--fix {name}=...`");
        return Err(Failure::input(
            format!("the values depend on `{name}`, and no points are given"),
            hint,
        ));
    }
    let place = std::iter::zip(fixed, &domain.variables)
        .map(|(value, range)| vec![value.unwrap_or(range.low)]);
    let values = solution.evaluate(&asked, &Points::new(place.collect())).concat();
    warn_of_undefined(values.iter().filter(|value| !value.is_finite()).count());
    let mut table = csv::Writer::from_writer(std::io::stdout());
    let written = table
        .write_record(asked.component_names().into_iter().map(csv_heading))
        .and_then(|()| table.serialize(values));
    printed(written.map_err(std::io::Error::from).and_then(|()| table.flush()))
}

fn write(export: &Export, arguments: &Eval) -> Result<(), Failure> {
    let Some((path, format)) = &arguments.output else {
        let mut out = std::io::stdout().lock();
        return printed(export.write_csv(&mut out).and_then(|()| out.flush()));
    };
    let real = |path: &Path| path.canonicalize().ok();
    if real(path).is_some_and(|path| Some(path) == arguments.at.as_deref().and_then(real)) {
        let message = format!("`{}` holds the points, and would be replaced", path.display());
        return Err(Failure::input(message, "give `--output` another name"));
    }
    export.save(path, *format).map_err(|cause| {
        let message = format!("cannot write `{}`: {}", path.display(), cause.kind());
        Failure::input(message, "give `--output` a file in a folder that exists and has room")
    })
}

fn quantities(solution: &Solution, folder: &Path, texts: &[String]) -> Result<Quantities, Failure> {
    if texts.is_empty() {
        return Ok(Quantities::of_fields(solution.field_names()));
    }
    let kept = Definitions::read(folder)?;
    let is_bare = kept.is_none();
    let definitions = kept.unwrap_or_else(|| Definitions::bare(solution));
    solution.quantities(&definitions, texts).map_err(|error| match error {
        QuantityError::OtherProblem => Failure::input(
            format!("`{}` is not the problem that this model solves", definitions.source.name),
            "undo any change to it, or remove it to use the variables and fields alone",
        ),
        QuantityError::Faults(faults) => {
            faults.iter().for_each(|(source, fault)| show_diagnostic(fault, source));
            if is_bare && faults.iter().any(|(_, fault)| fault.code == Code::UnknownName) {
                tell("note: constants and `let`s need the run folder's source.pde and run.json");
            }
            Failure::Diagnosed
        }
    })
}

fn read_points(
    path: &Path,
    solution: &Solution,
    renames: &[(String, String)],
) -> Result<Points, Failure> {
    if let Some(text) = path.to_str().filter(|text| text.contains('=') && !path.exists()) {
        return Err(Failure::input(
            format!("there is no file `{text}`"),
            "`--at` takes a table of points; one point is given as `--fix x=0 --fix t=1`",
        ));
    }
    let domain = &solution.domain();
    let variables = domain.names();
    for (index, (name, _)) in renames.iter().enumerate() {
        if !variables.contains(name) {
            let hint =
                format!("put the variable first; the solution has {}", listed(&variables, "and"));
            return Err(Failure::input(format!("`--column` names no variable `{name}`"), hint));
        } else if renames[..index].iter().any(|(earlier, _)| earlier == name) {
            return Err(Failure::input(
                format!("`{name}` is given two columns"),
                "keep one of them",
            ));
        }
    }
    let unknowns = solution.unknowns().into_iter().map(|(name, _)| name);
    let request = Request {
        time: domain.time().map(|time| variables[time].clone()),
        variables,
        values: Vec::new(),
        renames: renames.to_vec(),
        declared: solution.field_names().iter().cloned().chain(unknowns).collect(),
        spelling: Spelling::Flag,
        content: None,
    };
    let table = table::read(path, &request)
        .map_err(|error| Failure::Input { message: error.to_string(), hint: error.hint() })?;
    for Assumption { message, hint } in &table.assumptions {
        tell(&format!("warning: {}: {message}\n  help: {hint}", path.display()));
    }
    let points = Points::new(table.variables);
    let outside = solution::outside(domain, &points).len();
    if outside > 0 {
        tell(&format!(
            "warning: {outside} of {} points lie outside the domain, where the solution was not trained",
            points.count()
        ));
    }
    Ok(points)
}

fn grid(counts: &[usize], fixed: Vec<Option<f64>>, domain: &Domain) -> Result<Grid, Failure> {
    let free: Vec<&str> = std::iter::zip(&domain.variables, &fixed)
        .filter_map(|(variable, value)| value.is_none().then_some(&*variable.name))
        .collect();

    if counts.len() != 1 && counts.len() != free.len() {
        let (given, wanted) = (counted(counts.len(), "count"), counted(free.len(), "variable"));
        let hint = format!("give one for all, or one each for {}", listed(free, "and"));
        return Err(Failure::input(format!("`--grid` has {given} for {wanted}"), hint));
    }
    let mut counts = counts.iter().copied().cycle();
    let axis = |(variable, value): (_, Option<f64>)| match value {
        Some(value) => Axis::fixed(value),
        None => Axis::spanning(variable, counts.next().unwrap_or(2)),
    };
    let grid = Grid { axes: domain.variables.iter().zip(fixed).map(axis).collect() };
    if grid.count() > MOST_GRID_POINTS {
        let hint = "use smaller counts, or hold some variables with `--fix`";
        return Err(Failure::input("this grid has more than a billion points", hint));
    }
    Ok(grid)
}

/// For each variable, the value that `--fix` gives it.
fn fixed_values(solution: &Solution, arguments: &Eval) -> Result<Vec<Option<f64>>, Failure> {
    let domain = solution.domain();
    let mut fixed = vec![None; domain.dimension()];
    for (name, text) in &arguments.fix {
        let Some(index) = domain.variables.iter().position(|variable| variable.name == *name)
        else {
            let hint = format!("the solution has {}", listed(domain.names(), "and"));
            return Err(Failure::input(format!("there is no variable `{name}` to fix"), hint));
        };
        let value = constant(solution, &arguments.folder, text)?;
        let variable = &domain.variables[index];
        let slack = FIXED_VALUE_SLACK * variable.length();
        if !variable.periodic && !(variable.low - slack..=variable.high + slack).contains(&value) {
            let [low, high] = [variable.low, variable.high].map(format_number);
            let hint = format!("`{name}` runs from {low} to {high}");
            return Err(Failure::input(format!("`{name} = {value}` is outside the domain"), hint));
        }
        if fixed[index].replace(value).is_some() {
            return Err(Failure::input(format!("`{name}` is fixed twice"), "keep one of them"));
        }
    }
    Ok(fixed)
}

/// A number, or an expression of the problem's constants.
fn constant(solution: &Solution, folder: &Path, text: &str) -> Result<f64, Failure> {
    let value = match text.parse() {
        Ok(number) => Some(number),
        Err(_) => {
            let Quantities { pool, list, .. } = quantities(solution, folder, &[text.to_owned()])?;
            match list.last().map(|quantity| &quantity.components[..]) {
                Some(&[value]) => pool.as_number(value),
                _ => None,
            }
        }
    };
    value.filter(|value| value.is_finite()).ok_or_else(|| {
        Failure::input(
            format!("`{text}` is not a number"),
            "fix a variable as in `t=0.5` or `x=L/2`",
        )
    })
}
