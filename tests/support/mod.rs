//! Running the real binary in a scratch folder.

use std::path::PathBuf;
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

pub struct Workspace(TempDir);

impl Workspace {
    /// A folder holding the text as `problem.pde`.
    pub fn new(problem: &str) -> Self {
        let workspace = Workspace(tempfile::tempdir().unwrap());
        std::fs::write(workspace.path("problem.pde"), problem).unwrap();
        workspace
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pdec"));
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    /// Standard output and standard error of a command that must end with this status.
    pub fn expect(&self, status: i32, arguments: &str) -> (String, String) {
        let Output { status: ended, stdout, stderr } = self.command(arguments).output().unwrap();
        let (stdout, stderr) =
            (String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap());
        assert_eq!(ended.code(), Some(status), "pdec {arguments}\n{stdout}\n{stderr}");
        (stdout, stderr)
    }

    /// The summary of `pdec run problem.pde` with these flags.
    pub fn run(&self, flags: &str) -> Value {
        serde_json::from_str(&self.expect(0, &format!("run problem.pde --json {flags}")).0).unwrap()
    }

    /// The rows that `pdec eval` prints for a table of points, without the header.
    #[allow(dead_code, reason = "not every test program evaluates")]
    pub fn eval(&self, folder: &str, points: &str) -> Vec<Vec<f64>> {
        std::fs::write(self.path("points.csv"), points).unwrap();
        let (table, _) = self.expect(0, &format!("eval {folder} --at points.csv"));
        table
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect())
            .collect()
    }
}
