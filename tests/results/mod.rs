//! `pdec eval`, `pdec new` and the report.

use std::fs;

use crate::support::Workspace;

/// A folder `old` that holds a stored solution of `u = sin(pi*x)*exp(-t)`.
fn stored() -> Workspace {
    let workspace = Workspace::new("");
    fs::create_dir(workspace.path("old")).unwrap();
    let model = include_bytes!("../fixtures/format_1/model.safetensors");
    fs::write(workspace.path("old/model.safetensors"), model).unwrap();
    workspace
}

#[test]
fn expressions_on_a_grid_use_the_constants_that_the_run_had() {
    use std::f64::consts::PI;

    let workspace = stored();
    let command = "eval old --grid 5x3 --expr -k*u_x --expr max(u_t,flux)";
    assert!(workspace.expect(1, command).1.contains("source.pde and run.json"));
    let source = include_str!("../fixtures/format_1/source.pde").to_owned();
    fs::write(workspace.path("old/source.pde"), source + "const k = 1\nlet flux = -9*k").unwrap();
    fs::write(workspace.path("old/run.json"), r#"{"format": 1, "set": [["k", "3"]], "files": []}"#)
        .unwrap();
    let (table, _) = workspace.expect(0, command);
    let lines: Vec<&str> = table.lines().collect();
    assert_eq!((lines[0], lines.len()), (r#"x,t,u,(-k*u_x),"max(u_t,flux)""#, 16));
    for (index, line) in lines[1..].iter().enumerate() {
        let (x, t) = ((index / 3) as f64 / 4.0, (index % 3) as f64 / 2.0);
        let (u, slope) = ((PI * x).sin() * (-t).exp(), PI * (PI * x).cos() * (-t).exp());
        for (cell, exact) in line.split(',').zip([x, t, u, -3.0 * slope, -u]) {
            assert!((cell.parse::<f64>().unwrap() - exact).abs() < 1e-3, "{line}");
        }
    }
    assert_eq!(workspace.expect(0, "eval old --grid 4").0.lines().count(), 17);
    assert!(workspace.expect(0, "eval old --grid 2 --fix t=0.5").0.contains("\n1.0,0.5,"));
}

/// The stored solution is `sin(πx)·exp(-t)`.
#[test]
fn single_points_and_integrals_need_no_grid() {
    use std::f64::consts::{E, PI};

    let workspace = stored();
    for (flags, expected) in [
        ("--fix x=1/2 --fix t=1", &[0.5, 1.0, 1.0 / E][..]),
        ("--expr u_x(x=0,t=0)", &[PI]),
        (
            "--fix t=1 --expr integral(u) --expr diff(integral(u^2),t)",
            &[2.0 / PI / E, -1.0 / (E * E)],
        ),
        ("--expr integral(u*integral(u))(t=0)", &[4.0 / (PI * PI)]),
        ("--grid 3 --fix x=0 --expr integral(u)", &[0.0, 1.0, 0.0, 2.0 / PI / E]),
    ] {
        let (table, _) = workspace.expect(0, &format!("eval old {flags}"));
        let cells = table.lines().last().unwrap().split(',');
        let found: Vec<f64> = cells.map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(found.len(), expected.len(), "{flags}");
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-3), "{flags}: {table}");
    }
    assert!(workspace.expect(0, "eval old --grid 3 --expr u/x").1.contains("3 values came out"));
    assert_eq!(workspace.expect(0, "eval old --grid 3 --expr u*x").1, "");
}

#[test]
fn eval_refuses_what_it_cannot_do_and_leaves_files_as_they_were() {
    let workspace = stored();
    fs::write(workspace.path("points.csv"), "x,t\n0,0").unwrap();
    fs::create_dir(workspace.path("folder.vtk")).unwrap();
    for (status, flags, phrase) in [
        (2, "", "--grid"),
        (2, "--grid 5 --at points.csv", "cannot be used with"),
        (2, "--grid 5x", "whole numbers"),
        (2, "--grid 5x1", "at least 2"),
        (1, "--grid 5 --fix t=nan", "not a number"),
        (1, "--grid 5 --fix t=x", "not a number"),
        (2, "--grid 5 --output u.txt", ".npz"),
        (1, "--grid 5x5x5", "3 counts for 2 variables"),
        (1, "--grid 99999999999", "billion"),
        (1, "--grid 5 --fix z=0", "no variable `z`"),
        (1, "--grid 5 --fix t=2", "from 0 to 1"),
        (1, "--grid 5 --fix t=0 --fix t=1", "twice"),
        (1, "--fix t=0", "depend on `x`"),
        (1, "--expr integral(u)", "depend on `t`"),
        (1, "--expr integral(u)(t=0) --output a.csv", "needs points"),
        (1, "--at x=0", "--fix x=0"),
        (1, "--grid 5 --expr u_y --output points.csv", "no variable `y`"),
        (1, "--at points.csv --output ./points.csv", "would be replaced"),
        (1, "--grid 5 --output missing/u.npz", "cannot write `missing/u.npz`"),
        (1, "--grid 5 --output folder.vtk", "cannot write `folder.vtk`"),
    ] {
        let (_, message) = workspace.expect(status, &format!("eval old {flags}"));
        assert!(message.contains(phrase), "{flags}: {message}");
    }
    assert_eq!(fs::read_to_string(workspace.path("points.csv")).unwrap(), "x,t\n0,0");
    assert_eq!(fs::read_dir(workspace.path("")).unwrap().count(), 4);

    for (name, start) in [("u.csv", "x,t,u\n"), ("u.NPZ", "PK"), ("u.vtk", "# vtk")] {
        fs::write(workspace.path(name), "earlier").unwrap();
        assert_eq!(workspace.expect(0, &format!("eval old --grid 3 --output {name}")).0, "");
        assert!(fs::read(workspace.path(name)).unwrap().starts_with(start.as_bytes()));
    }
}

#[test]
fn every_template_checks_clean_and_none_replaces_a_file() {
    let workspace = Workspace::new("mine");
    let (_, usage) = workspace.expect(2, "new a --template none");
    let kinds = usage.split_once("possible values: ").unwrap().1.split_once(']').unwrap().0;
    for kind in kinds.split(", ") {
        workspace.expect(0, &format!("new {kind} --template {kind}"));
        workspace.expect(0, &format!("check {kind}.pde --deny-warnings"));
    }
    assert!(workspace.expect(0, "new rod.v2").0.contains("`pdec run rod.v2.pde`"));
    for name in ["problem", "problem.pde"] {
        assert!(workspace.expect(1, &format!("new {name}")).1.contains("already exists"));
    }
    assert_eq!(fs::read_to_string(workspace.path("problem.pde")).unwrap(), "mine");
    assert!(workspace.expect(1, "new missing/rod").1.contains("cannot write"));
    workspace.expect(2, "new folder/");
}

#[test]
fn a_run_leaves_a_report_and_a_grid_that_need_no_other_file() {
    let workspace = Workspace::new(
        "const k = 1\ntime t in [0, 1]\nfield y\nequation y' = -k*y\ninitial y = 1\nreference \"known.csv\"\n\
         network { hidden = [6] }\ntrain { adam(steps = 30); levenberg(steps = 30) }",
    );
    fs::write(workspace.path("known.csv"), format!("t,y\n0,1\n0.5,{}", (-1.0_f64).exp())).unwrap();
    let error = workspace.run("--set k=2 --out run")["errors"]["y"].as_f64().unwrap();
    let page = fs::read_to_string(workspace.path("run/report.html")).unwrap();
    for phrase in ["No check casts doubt", "k = 2", &format!("{error:.2e}")] {
        assert!(page.contains(phrase), "{phrase}");
    }
    workspace.expect(0, "ntk run --points 20");
    for plot in ["solution_y", "residuals", "losses", "mean_weights", "weights", "ntk_final"] {
        assert!(
            fs::read(workspace.path(&format!("run/plots/{plot}.png")))
                .unwrap()
                .starts_with(b"\x89PNG")
        );
    }
    fs::remove_file(workspace.path("known.csv")).unwrap();
    let (table, _) = workspace.expect(0, "eval run --at run/solution.npz --expr y'/y+k");
    let balances =
        table.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().parse::<f64>().unwrap());
    assert_eq!(balances.filter(|balance| balance.abs() < 1e-2).count(), 1001);
}
