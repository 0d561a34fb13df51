use std::path::Path;
use std::sync::Arc;

use rand::SeedableRng;

use super::*;
use crate::check::{self, QuantityError};
use crate::diagnostic::{Code, Source};
use crate::geometry::{Place, Points, Random, Sampler};
use crate::model::{Model, NetworkModel};
use crate::plan::{Effort, Plan};
use crate::problem::{Problem, Quantities};
use crate::table::{self, Request};

const PLATE: &str = "const k = 2\ndomain x in [0, 1], y in [-1, 2]\ntime t in [0, 3]\nfield u, v\n\
    let speed = k*u\nlet twice(s) = 2*sin(s)\nequation u_t = laplacian(u) + v\nequation v_t = u\n\
    initial u = sin(pi*x)\ninitial v = y\nnetwork { hidden = [5, 4] }\n";

fn source(text: &str) -> Source {
    Source { name: "test.pde".into(), text: text.into() }
}

/// Random networks, one for each of so many equal spans of the last variable.
pub fn untrained(problem: &Problem, windows: usize) -> Solution {
    let plan = Plan::new(problem, &Effort::default()).unwrap();
    let random = &mut Random::seed_from_u64(3);
    let window = |index: usize| {
        let mut ansatz = plan.ansatz.clone();
        let last = ansatz.domain.variables.last_mut().unwrap();
        let at = |index: usize| last.low + last.length() * index as f64 / windows as f64;
        (last.low, last.high) = (at(index), at(index + 1));
        Arc::new(NetworkModel::new(ansatz, plan.initial_parameters(random))) as Arc<dyn Model>
    };
    Solution::new((0..windows).map(window).collect(), problem.view.clone())
}

fn solution(text: &str, windows: usize) -> Solution {
    untrained(&check::check(&source(text), Path::new("."), &[]).problem.unwrap(), windows)
}

fn lowered(solution: &Solution, texts: &[&str]) -> Result<Quantities, QuantityError> {
    // The reference is never read, so it need not exist.
    let source = source(&format!("{PLATE}reference \"moved.csv\"\n"));
    let definitions = Definitions { source, overrides: vec![("k".into(), "7/2".into())] };
    solution.quantities(&definitions, &texts.iter().map(|&text| text.into()).collect::<Vec<_>>())
}

fn scattered(solution: &Solution, count: usize) -> Points {
    let (pool, random) = (&Default::default(), &mut Random::seed_from_u64(0));
    Place::interior().sample(&solution.domain(), pool, count, Sampler::Uniform, random)
}

#[test]
fn expressions_agree_with_differences_of_the_fields_in_every_window() {
    let solution = solution(PLATE, 3);
    let texts =
        ["curl = v_x - u_y", "grad(speed)", "laplacian(u)", "u_xt", "u - u(t = 0.5)", "k*t"];
    let quantities = lowered(&solution, &texts).unwrap();
    assert_eq!(
        quantities.component_names()[..5],
        ["u", "v", "curl", "grad(speed)[1]", "grad(speed)[2]"]
    );
    let points = scattered(&solution, 12);
    let columns = solution.evaluate(&quantities, &points);
    let h = 1e-4;
    for row in 0..points.count() {
        let at = points.point(row);
        let field = |field: usize, shift: [f64; 3]| {
            let moved = at.iter().zip(shift).map(|(at, shift)| vec![at + shift]).collect();
            solution.fields_at(&Points::new(moved))[field][0]
        };
        let slope = |index, [x, y]: [f64; 2], t| {
            (field(index, [x, y, t]) - field(index, [-x, -y, t])) / (2.0 * h)
        };
        let u = field(0, [0.0; 3]);
        let around: f64 = [[h, 0.0], [-h, 0.0], [0.0, h], [0.0, -h]]
            .map(|[x, y]| field(0, [x, y, 0.0]))
            .iter()
            .sum();
        let expected = [
            slope(1, [h, 0.0], 0.0) - slope(0, [0.0, h], 0.0),
            3.5 * slope(0, [h, 0.0], 0.0),
            3.5 * slope(0, [0.0, h], 0.0),
            (around - 4.0 * u) / (h * h),
            (slope(0, [h, 0.0], h) - slope(0, [h, 0.0], -h)) / (2.0 * h),
            u - field(0, [0.0, 0.0, 0.5 - at[2]]),
            3.5 * at[2],
        ];
        for (column, expected) in columns[2..].iter().zip(expected) {
            assert!(
                (column[row] - expected).abs() < 1e-5 * (1.0 + expected.abs()),
                "{} {expected}",
                column[row]
            );
        }
    }
}

#[test]
fn each_point_is_answered_by_its_own_window_whatever_the_batch() {
    let solution = solution(PLATE, 3);
    let quantities = Quantities::of_fields(solution.field_names());
    let batch = Evaluator::new(&solution, &quantities.pool, &quantities.components()).batch_size();
    let points = scattered(&solution, batch + 100);
    let ours = solution.fields_at(&points).swap_remove(1);
    for row in (0..points.count()).rev().step_by(4001) {
        let window =
            NetworkModel::of(&*solution.windows[points.coordinates[2][row] as usize]).unwrap();
        let pool = &mut Default::default();
        let written = window.ansatz.written_out(&window.parameters, pool)[1];
        assert!((points.select(&[row]).evaluate(pool, written)[0] - ours[row]).abs() < 1e-12);
    }
}

#[test]
fn a_faulty_expression_is_blamed_in_its_own_text() {
    let solution = solution(PLATE, 1);
    for (text, code, marked) in [
        ("flux = k*sped", Code::UnknownName, Some("sped")),
        ("u_z", Code::UnknownName, Some("u_z")),
        ("dn(u)", Code::NoNormal, Some("dn(u)")),
        ("u > 0", Code::WrongType, Some("u > 0")),
        ("x = u", Code::Duplicate, Some("x = u")),
        ("sin(u", Code::Unbalanced, Some("(")),
        // The fault shows in the body of the `let`, which is not in this text.
        ("twice(grad(u))", Code::WrongType, None),
    ] {
        let Err(QuantityError::Faults(faults)) = lowered(&solution, &["u_x", text]) else {
            panic!("{text}")
        };
        let [(source, fault)] = &faults[..] else { panic!("{faults:?}") };
        let found = fault.span().map(|span| &source.text[span.start..span.end]);
        assert_eq!((&*source.text, fault.code, found), (text, code, marked));
    }
    assert_eq!(lowered(&solution, &["u", "u_x", "u_x", "t"]).unwrap().list.len(), 3);
    let other = self::solution(&PLATE.replace("[-1, 2]", "[-1, 3]"), 1);
    assert!(matches!(lowered(&other, &["u"]), Err(QuantityError::OtherProblem)));
}

#[test]
fn a_model_alone_knows_its_variables_and_fields() {
    let solution = solution(&format!("{}periodic y", PLATE.replace("[0, 1]", "[-1e-7, 1/3]")), 2);
    let bare = |text: &str| solution.quantities(&Definitions::bare(&solution), &[text.into()]);
    assert!(bare("u_t + v(x = 0)").is_ok() && matches!(bare("k"), Err(QuantityError::Faults(_))));
}

#[test]
fn no_damage_to_a_model_goes_unnoticed() {
    let solution = solution(PLATE, 2);
    let whole = encode(&solution);
    for index in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[index] ^= 1;
        // A few bytes, such as those of the checksum's own name, mean nothing to the model.
        if let Ok(read) = format::decode(&damaged) {
            assert!(encode(&read) == whole, "byte {index}");
        }
    }
    assert!(encode(&format::decode(&whole).unwrap()) == whole);
}

#[test]
fn a_folder_is_locked_for_as_long_as_it_is_open() {
    let scratch = tempfile::tempdir().unwrap();
    let open = || RunFolder::open(scratch.path(), &[]);
    let first = open().unwrap();
    assert!(first.lock_failure.is_none() && matches!(open(), Err(FolderError::InUse(_))));
    drop(first);
    assert!(open().is_ok());
}

fn saved(solution: &Solution, sites: &Sites, format: Format) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    let quantities = &lowered(solution, &["g = grad(u)"]).unwrap();
    Export::new(solution, quantities, sites).save(&path, format).unwrap();
    path
}

fn slab(solution: &Solution) -> Sites {
    let variables = solution.domain().variables;
    let axes =
        vec![Axis::spanning(&variables[0], 11), Axis::spanning(&variables[1], 4), Axis::fixed(2.5)];
    Sites::Grid(Grid { axes })
}

#[test]
fn tables_and_archives_read_back_to_the_bit() {
    let solution = solution(PLATE, 2);
    let request = Request {
        variables: solution.domain().names(),
        values: vec!["v".into()],
        ..Request::default()
    };
    let read = |path: &Path| {
        let table = table::read(path, &request).unwrap();
        let points = Points::new(table.variables);
        assert_eq!(table.values[0].as_ref(), Some(&solution.fields_at(&points)[1]));
        points
    };
    for format in [Format::Csv, Format::Npz] {
        let points = scattered(&solution, 20_000);
        assert_eq!(read(&saved(&solution, &Sites::Listed(points.clone()), format)), points);
        let grid = read(&saved(&solution, &slab(&solution), format));
        assert_eq!(
            (grid.count(), grid.point(13), grid.point(43)),
            (44, vec![0.3, 0.0, 2.5], vec![1.0, 2.0, 2.5])
        );
    }
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, grid_file(&solution, &lowered(&solution, &[]).unwrap())).unwrap();
    assert_eq!(read(&path).count(), 41 * 41 * 41);
}

#[test]
fn vtk_runs_along_the_first_variable_and_pads_vectors() {
    let solution = solution(PLATE, 1);
    let after = |sites: &Sites, heading: &str, count: usize| -> Vec<f64> {
        let bytes = std::fs::read(saved(&solution, sites, Format::Vtk)).unwrap();
        let start = bytes
            .windows(heading.len())
            .position(|text| text == heading.as_bytes())
            .expect(heading);
        let (numbers, rest) = bytes[start + heading.len()..].split_at(8 * count);
        assert_eq!(rest[0], b'\n');
        numbers.as_chunks().0.iter().map(|&bytes| f64::from_be_bytes(bytes)).collect()
    };
    let point = Points::new(vec![vec![0.2], vec![0.0], vec![2.5]]);
    let expected = solution.evaluate(&lowered(&solution, &["grad(u)"]).unwrap(), &point).concat();
    let (grid, listed) = (&slab(&solution), &Sites::Listed(point));
    assert_eq!(after(grid, "Y_COORDINATES 4 double\n", 4), [-1.0, 0.0, 1.0, 2.0]);
    assert_eq!(after(grid, "\nt 1 44 double\n", 44), [2.5; 44]);
    assert_eq!(after(grid, "\ng 3 44 double\n", 132)[39..42], [expected[2], expected[3], 0.0]);
    assert_eq!(after(listed, "POINTS 1 double\n", 3), [0.2, 0.0, 2.5]);
    assert_eq!(after(listed, "\nv 1 1 double\n", 1), [expected[1]]);
}

#[test]
fn a_grid_is_blank_outside_the_domain_and_the_usual_one_stays_small() {
    let solution = solution(PLATE, 1);
    let mut domain = solution.domain();
    domain.variables[0].high = 2.0;
    let axes = vec![Axis::spanning(&domain.variables[0], 3), Axis::fixed(0.0), Axis::fixed(1.0)];
    let text = std::fs::read_to_string(saved(&solution, &Sites::Grid(Grid { axes }), Format::Csv))
        .unwrap();
    assert!(
        text.ends_with("\n2.0,0.0,1.0,NaN,NaN,NaN,NaN\n") && text.matches("NaN").count() == 4,
        "{text}"
    );

    domain.variables = vec![domain.variables[0].clone(); 128];
    assert!((2..=(1 << 20) / 384).contains(&Grid::usual(&domain, 256).count()));
}
