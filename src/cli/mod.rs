//! The command line. Results go to standard output; progress and diagnostics go to standard error.

mod arguments;
mod bench;
mod check;
mod eval;
mod explain;
mod monitor;
mod new;
mod ntk;
mod ranks;
mod run;

use std::io::{ErrorKind, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use clap_complete::Shell;

use self::arguments::{Arguments, Command};
use self::ranks::on_ranks;
use crate::run::RunError;
use crate::solution::FolderError;

/// Why a command did not finish. Wrong usage never gets this far: clap exits with status 2.
enum Failure {
    /// A fault in the input whose diagnostics have been shown.
    Diagnosed,
    Input {
        message: String,
        hint: Option<String>,
    },
    Training(String),
    Interrupted,
}

impl Failure {
    fn input(message: impl ToString, hint: impl ToString) -> Self {
        Failure::Input { message: message.to_string(), hint: Some(hint.to_string()) }
    }
}

impl From<FolderError> for Failure {
    fn from(error: FolderError) -> Self {
        Failure::input(&error, error.hint())
    }
}

impl From<RunError> for Failure {
    fn from(error: RunError) -> Self {
        match error {
            RunError::Diverged(_) => Failure::Training(error.to_string()),
            _ => Failure::input(&error, error.hint()),
        }
    }
}

/// Runs the `pdec` command on the process's arguments.
pub fn command_line() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(arguments) => {
            on_ranks(&arguments.hardware, |ranks| run::run(&arguments, ranks))
        }
        Command::Check(arguments) => check::check(&arguments),
        Command::Explain(arguments) => explain::explain(&arguments),
        Command::Eval(arguments) => eval::eval(&arguments),
        Command::Ntk(arguments) => ntk::ntk(&arguments),
        Command::Bench(arguments) => {
            on_ranks(&arguments.hardware, |ranks| bench::bench(&arguments, ranks))
        }
        Command::New(arguments) => new::new(&arguments),
        Command::Completions { shell } => completions(shell),
    };
    ExitCode::from(match outcome {
        Ok(()) => 0,
        Err(Failure::Diagnosed) => 1,
        Err(Failure::Input { message, hint }) => {
            tell(&format!("error: {message}"));
            hint.inspect(|hint| tell(&format!("  help: {hint}")));
            1
        }
        Err(Failure::Training(cause)) => {
            tell(&format!("error: {cause}\n  help: {}", RunError::NOT_FINITE_HINT));
            3
        }
        Err(Failure::Interrupted) => 130,
    })
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "pdec", &mut script);
    print(&String::from_utf8_lossy(&script))
}

/// A line on standard error. If that is closed there is nobody left to tell.
fn tell(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}

/// A result on standard output. A reader that leaves early, such as `head`, is not a fault.
fn print(text: &str) -> Result<(), Failure> {
    printed(writeln!(std::io::stdout(), "{}", text.trim_end()))
}

fn printed(outcome: std::io::Result<()>) -> Result<(), Failure> {
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Input { message: format!("cannot write the result: {error}"), hint: None })
        }
        _ => Ok(()),
    }
}
