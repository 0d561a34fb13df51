//! One table as other programs write it.

use std::fs;

use super::{assert_refused, read, request};

const VARIABLES: [[f64; 6]; 2] =
    [[-1.0, -1.0, -1.0, 1.0, 1.0, 1.0], [0.0, 1.0, 2.0, 0.0, 1.0, 2.0]];
const VALUES: [f64; 6] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0];

/// Gives the number of assumptions.
#[track_caller]
fn assert_is_the_table(content: impl AsRef<[u8]>, name: &str) -> usize {
    let columns = read(content, "x t", "u").unwrap_or_else(|error| panic!("{name}: {error}"));
    assert_eq!(columns.variables, VARIABLES, "{name}");
    assert_eq!(columns.values, [Some(VALUES.to_vec())], "{name}");
    columns.assumptions.len()
}

/// A line for each row, with its numbers in place of `X`, `T` and `U`.
fn rows(pattern: &str) -> String {
    let row = |row: usize| {
        let [x, t, u] = [VARIABLES[0], VARIABLES[1], VALUES].map(|column| column[row].to_string());
        pattern.replace('X', &x).replace('T', &t).replace('U', &u) + "\n"
    };
    (0..VALUES.len()).map(row).collect()
}

/// Written by NumPy, SciPy, hdf5storage and openpyxl.
fn stored_files() -> Vec<(String, Vec<u8>)> {
    let entries = fs::read_dir("tests/fixtures/tables").unwrap().map(Result::unwrap);
    let files = entries
        .map(|entry| (entry.file_name().display().to_string(), fs::read(entry.path()).unwrap()));
    files.collect()
}

#[test]
fn binary_files_hold_the_same_table() {
    assert_eq!(stored_files().len(), 8);
    for (name, content) in stored_files() {
        // One has no names, and the other has dates for its times.
        let is_assumed = ["matrix.npy", "workbook.xlsx"].contains(&&*name);
        assert_eq!(assert_is_the_table(content, &name), usize::from(is_assumed), "{name}");
    }
}

#[test]
fn a_binary_file_that_is_cut_short_is_refused() {
    for (name, content) in stored_files() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(&name);
        for length in (0..content.len()).step_by(7) {
            fs::write(&path, &content[..length]).unwrap();
            // What is lost may be an array that was not asked for.
            if crate::table::read(&path, &request("x t", "u")).is_ok() {
                assert_is_the_table(&content[..length], &format!("{name} cut at {length}"));
            }
        }
    }
}

#[test]
fn exports_of_text_hold_the_same_table() {
    for (program, head, pattern) in [
        ("units", "x,t,u\nm,s,K\n", "X,T,U"),
        ("NumPy", "# x,t,u\n", "X T U"),
        ("NumPy with spaces", "# x, t, u (K)\n", "X T U"),
        ("R's write.table", "\"x\" \"t\" \"u\"\n", "\"U\" X T U"),
        ("R's write.csv", "\"\",\"x\",\"t\",\"u\"\n", "\"U\",X,T,U"),
        ("ParaView", "\"u\",\"Time\",\"Points:0\",\"Points:1\",\"Points:2\"\n", "U,T,X,0,0"),
        (
            "Fluent's report",
            "\"u-rfile\"\n\"Time Step\" \"u etc..\"\n(\"Time Step\" \"x\" \"flow-time\" \"u\")\n",
            "9 X T U",
        ),
        ("Fluent's export", "nodenumber, x-coordinate, t, u\n", "  9, X, T, U"),
        (
            "Campbell",
            "\"TOA5\",\"CR1000\",\"1234\"\n\"TIMESTAMP\",\"RECORD\",\"x\",\"t\",\"u\"\n\"TS\",\"RN\",\"m\",\"s\",\"degC\"\n\"\",\"\",\"Smp\",\"Smp\",\"Avg\"\n",
            "\"2024-03-01 10:00:00\",9,X,T,U",
        ),
        (
            "Tecplot",
            "TITLE = \"a\"\nVARIABLES = \"x\", \"t\", \"u\"\nZONE I=3, J=2, F=POINT\n",
            "X T U",
        ),
        (
            "Tecplot 360",
            "VARIABLES = \"x\"\n\"t\"\n\"u\"\nZONE T=\"z\"\n STRANDID=0, SOLUTIONTIME=0\n I=3, J=2, K=1, ZONETYPE=Ordered\n DATAPACKING=POINT\n DT=(SINGLE SINGLE SINGLE )\n",
            " X T U",
        ),
        ("Tecplot's times", "VARIABLES = x u\n", "ZONE I=1, SOLUTIONtime=T\nX U"),
    ] {
        let pattern = pattern.replace("SOLUTION", "solution");
        assert_eq!(assert_is_the_table(head.to_owned() + &rows(&pattern), program), 0);
    }
}

#[test]
fn tecplot_s_blocks_are_not_read_as_rows() {
    let text = |zone: &str| {
        format!("VARIABLES = x t u\nZONE {zone}\n-1 -1 -1 1 1 1\n0 1 2 0\n1 2\n1 2 3 4 5 6\n")
    };
    assert_is_the_table(text("I=6, DATAPACKING=BLOCK"), "blocks");
    assert_is_the_table(text("N=6, E=1, F=FEBLOCK") + "1 2 3\n", "a mesh");
    assert_refused(
        read(text("I=6"), "x t", "u"),
        "line 3: the row does not have one number for each",
    );
    assert_refused(read(text("I=7, F=BLOCK"), "x t", "u"), "the zone has 18 numbers");
    assert_refused(
        read(text("I=6, VARLOCATION=([3]=CELLCENTERED)"), "x t", "u"),
        "`CELLCENTERED` cannot be read",
    );
}
