//! The command line. Results go to standard output; progress and diagnostics go to standard error.

mod arguments;
mod bench;
mod check;
mod compile;
mod eval;
mod explain;
mod failure;
mod monitor;
mod new;
mod ntk;
mod output;
mod ranks;
mod run;
mod signals;
mod tuning;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use self::failure::Failure;
use self::output::{print, tell};
use self::ranks::on_ranks;
use crate::run::RunError;

#[derive(Parser)]
#[command(name = "pdec", version, about)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Train a solution, score it and write a run folder
    Run(run::Run),
    /// Report every diagnostic, without training
    Check(check::Check),
    /// Show the residuals, channels, scales and every default, as settings that can be pasted
    Explain(explain::Explain),
    /// Evaluate a saved solution, and expressions of it, at points or on a grid
    Eval(eval::Eval),
    /// Print the spectra of a finished run's neural tangent kernel, and add them to its folder
    Ntk(ntk::Ntk),
    /// Time one Adam step of a problem
    Bench(bench::Bench),
    /// Write a commented starter file
    New(new::New),
    /// Print a script that completes pdec's commands and flags in a shell
    Completions { shell: Shell },
}

/// Runs the `pdec` command on the process's arguments.
pub fn command_line() -> ExitCode {
    ExitCode::from(command_line_with(std::env::args_os().collect()))
}

/// Runs the `pdec` command on these arguments, the first of which is its name, and gives the exit status.
///
/// It is for a program that does nothing else: it catches signals, and `--help` or wrong usage ends the process.
pub fn command_line_with(arguments: Vec<OsString>) -> u8 {
    let outcome = match Arguments::parse_from(arguments).command {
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
    match outcome {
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
        Err(Failure::Interrupted) => signals::INTERRUPTED,
    }
}

fn completions(shell: Shell) -> Result<(), Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "pdec", &mut script);
    print(&String::from_utf8_lossy(&script))
}
