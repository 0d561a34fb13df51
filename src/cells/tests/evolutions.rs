//! Slabs of time, against closed forms.

use super::*;

fn march_with(
    case: &Case,
    tolerance: f64,
    bench: &mut Bench<SlabState>,
    state: SlabState,
) -> SlabSolution {
    let solver = SlabSolver::new(&case.problem, Evolution::of(&case.problem).unwrap());
    solver.solve(state, limits(tolerance), bench).unwrap()
}

fn march(case: &Case, tolerance: f64) -> SlabSolution {
    march_with(case, tolerance, &mut Bench::default(), SlabState::default())
}

/// Also checks that the estimate is not far below the true error.
#[track_caller]
fn assert_marches(text: &str, tolerance: f64) -> SlabSolution {
    let case = Case::new(text);
    let solved = march(&case, tolerance);
    let (error, estimate) = (case.error(&solved.model), solved.estimate.largest());
    assert!(
        solved.ending == Ending::Converged
            && error < 10.0 * tolerance
            && error < 30.0 * estimate.max(1e-13),
        "{:?} at {error:e}, estimated as {estimate:e}",
        solved.ending
    );
    assert!(solved.shocks.is_none() && solved.freedom.iter().all(|&freedom| freedom == 0.0));
    solved
}

fn value_at(model: &dyn Model, point: &[f64]) -> f64 {
    channel(model, 0, &[], &Points::new(point.iter().map(|&at| vec![at]).collect()))[0]
}

#[test]
fn a_stiff_system_takes_few_slabs_over_ten_decades() {
    let solved = assert_marches(
        "time t in [0, 1e4]\nfield a, b\nequation a' = -1e6*a\nequation b' = 1e6*a - 1e-4*b\ninitial (a, b) = (1, 0)
exact b = (exp(-1e-4*t) - exp(-1e6*t))/(1 - 1e-10)",
        1e-9,
    );
    assert!(solved.model.slabs.len() < 150, "{}", solved.model.slabs.len());
    assert!((value_at(&solved.model, &[2e-6]) - (-2f64).exp()).abs() < 1e-8);
}

#[test]
fn hundreds_of_oscillations_keep_their_phase() {
    assert_marches(
        "time t in [0, 1500]\nfield x\nequation x'' + x = 0\ninitial x = 1\ninitial x' = 0\nexact x = cos(t)",
        1e-8,
    );
}

#[test]
fn a_constraint_gives_its_multiplier() {
    assert_marches(
        "time t in [0, 10]\nfield x, y, pull\nequation x'' = -pull*x\nequation y'' = -pull*y\nequation x^2 + y^2 = 1
initial (x, y) = (1, 0)\ninitial (x', y') = (0, 2)\nexact x = cos(2*t)\nexact pull = 4",
        1e-6,
    );
}

#[test]
fn a_field_without_a_derivative_in_time_needs_no_start() {
    assert_marches(
        "domain x in [0, pi]\ntime t in [0, 1]\nfield u, w\nequation u_t = w\nequation w_xx = u\ninitial u = sin(x)\nboundary w = 0
exact u = sin(x)*exp(-t)\nexact w = -sin(x)*exp(-t)",
        1e-8,
    );
}

#[test]
fn a_final_value_runs_backwards() {
    assert_marches(
        "domain x in [0, pi]\ntime t in [0, 1]\nfield u\nequation u_t + u_xx = 0\nconstraint u = sin(2*x) at t = 1\nboundary u = 0
exact u = sin(2*x)*exp(4*(t - 1))",
        1e-8,
    );
}

#[test]
fn a_wave_starts_from_its_velocity() {
    assert_marches(
        "domain x in [0, 1]\ntime t in [0, 6]\nfield u\nequation u_tt = u_xx\ninitial u = 0\ninitial u_t = 3*pi*sin(3*pi*x)\nboundary u = 0
exact u = sin(3*pi*x)*sin(3*pi*t)",
        1e-7,
    );
}

#[test]
fn slabs_end_where_the_data_jump_however_briefly() {
    let case = Case::new(
        "time t in [0, 3.5]\nfield y\nequation y' = if t - floor(t) < 1e-6 then 1e6 else 0\ninitial y = 0",
    );
    let model = march(&case, 1e-8).model;
    for end in [1e-6, 1.0, 2.0 + 1e-6] {
        assert!(model.slabs.iter().any(|slab| (slab.span[1] - end).abs() < 1e-13), "{end}");
    }
    assert!((value_at(&model, &[3.5]) - 4.0).abs() < 1e-7);
}

#[test]
fn a_narrow_smooth_pulse_is_not_stepped_over() {
    assert_marches(
        "time t in [0, 100]\nfield y\nequation y' = exp(-((t - 61.3)/0.01)^2)\ninitial y = 0\nexact y = 0.005*sqrt(pi)*(1 + erf((t - 61.3)/0.01))",
        1e-8,
    );
}

#[test]
fn a_start_may_disagree_with_the_boundary() {
    let solved = assert_marches(
        "domain x in [0, 10]\ntime t in [0, 0.5]\nfield u\nequation u_t = u_xx\ninitial u = 0\nboundary u = 1 at x = 0\nboundary u = 0 at x = 10
exact u = 1 - erf(x/(2*sqrt(t)))",
        1e-6,
    );
    assert!((value_at(&solved.model, &[0.02, 1e-4]) - libm::erfc(1.0)).abs() < 1e-4);
}

#[test]
fn a_wetting_front_advances_as_the_root_of_time() {
    let case = Case::new(
        "domain x in [0, 1]\ntime t in [0, 0.04]\nfield s\nequation s_t = diff(exp(5*(s - 1))*s_x, x)\ninitial s = 0\nboundary s = 1 at x = 0\nboundary s_x = 0 at x = 1",
    );
    let model = march(&case, 1e-4).model;
    let [early, late] = [[0.04, 0.01], [0.08, 0.04]].map(|point| value_at(&model, &point));
    assert!((0.5..0.99).contains(&late) && (early - late).abs() < 1e-3, "{early} {late}");
}

#[test]
fn cells_follow_a_front_and_leave_no_wake() {
    let solved = assert_marches(
        "const nu = 0.002\nlet front = 0.5 - 0.5*tanh((x - 0.1 - t/2)/(4*nu))\ndomain x in [0, 1]\ntime t in [0, 1.5]\nfield u
equation u_t + u*u_x = nu*u_xx\ninitial u = front\nboundary u = front\nexact u = front",
        1e-5,
    );
    let tree = solved.model.tree(solved.model.slabs.last().unwrap());
    let width = |x: f64| tree.boxes[tree.leaf_at(&[x, 0.0, 0.0])].frame.width(0);
    assert!(width(0.85) < 0.04 && width(0.3) == 0.125, "{} {}", width(0.85), width(0.3));
}

#[test]
fn the_flux_is_continuous_between_materials() {
    assert_marches(
        "domain x in [-1, 2]\ntime t in [0, 1]\nfield u\nlet k = if x < 0 then 1 else 4\nlet shape = if x < 0 then 2*sin(x) + cos(x) else sin(x/2) + cos(x/2)
equation u_t = diff(k*u_x, x)\ninitial u = shape\nboundary u = shape*exp(-t)\nexact u = shape*exp(-t)",
        1e-7,
    );
}

#[test]
fn a_shape_with_a_hole_cools() {
    assert_marches(
        "domain x in [-1, 1], y in [-1, 1]\ntime t in [0, 0.2]\nfield u\nshape hole = disk((0.2, 0.1), 0.4)\ngeometry domain - hole
let truth = cos(3*x + y)*exp(-10*t)\nequation u_t = laplacian(u)\ninitial u = truth\nboundary u = truth on domain\nboundary dn(u) = dn(truth) on hole\nexact u = truth",
        1e-4,
    );
}

#[test]
fn a_flow_gives_its_pressure() {
    assert_marches(
        "domain x in [0, 2*pi], y in [0, 2*pi]\ntime t in [0, 1]\nperiodic x, y\nfield u, v, p
equation u_t + u*u_x + v*u_y + p_x = 0.1*laplacian(u)\nequation v_t + u*v_x + v*v_y + p_y = 0.1*laplacian(v)\nequation u_x + v_y = 0
initial (u, v) = (sin(x)*cos(y), -cos(x)*sin(y))\nconstraint p = 0 at x = pi/2 and y = pi\nexact p = (cos(2*x) + cos(2*y))*exp(-0.4*t)/4",
        1e-4,
    );
}

#[test]
fn three_variables_of_space() {
    assert_marches(
        "domain x in [0, 1], y in [0, 1], z in [0, 1]\ntime t in [0, 0.05]\nfield u\nlet truth = sin(pi*x)*sin(pi*y)*sin(pi*z)*exp(-3*pi^2*t)
equation u_t = laplacian(u)\ninitial u = truth\nboundary u = 0\nexact u = truth",
        3e-3,
    );
}

/// Where the field falls through 1.5 at the last time, and the equations that are not balances.
fn shock_of(equation: &str) -> (f64, Vec<String>) {
    let case = Case::new(&format!(
        "domain x in [-0.5, 2]\ntime t in [0, 1]\nfield u\nequation {equation} = 0\ninitial u = if x < 0 then 2 else 1\nboundary u = 2 at x = -0.5"
    ));
    let solved = march(&case, 0.1);
    let places: Vec<f64> = (0..2000).map(|index| f64::from(index) / 1000.0).collect();
    let values =
        channel(&solved.model, 0, &[], &Points::new(vec![places.clone(), vec![1.0; 2000]]));
    (places[values.partition_point(|&value| value > 1.5)], solved.shocks.unwrap().unbalanced)
}

#[test]
fn a_shock_moves_at_the_speed_of_the_balance_that_is_written() {
    // Where the solution is smooth these are the same equation.
    for (equation, speed) in
        [("u_t + diff(u^2/2, x)", 1.5), ("diff(u^2/2, t) + diff(u^3/3, x)", 14.0 / 9.0)]
    {
        let (place, unbalanced) = shock_of(equation);
        assert!(
            (place - speed).abs() < 0.005 && unbalanced.is_empty(),
            "{equation}: {place} {unbalanced:?}"
        );
    }
    assert_eq!(shock_of("u_t + u*u_x").1, ["equation"]);
}

#[test]
fn a_jump_that_should_spread_does_not_stay_a_shock() {
    let case = Case::new(
        "domain x in [-2, 2]\ntime t in [0, 1]\nfield u\nequation u_t + diff(u^2/2, x) = 0\ninitial u = sign(x)\nexact u = max(-1, min(1, x/t))",
    );
    // A shock that stood still would be wrong by a half.
    assert!(case.error(&march(&case, 2e-2).model) < 3e-2);
}

#[test]
fn a_bore_runs_into_very_shallow_water() {
    let case = Case::new(
        "domain x in [-1, 1]\ntime t in [0, 0.3]\nfield h, u\nequation h_t + diff(h*u, x) = 0\nequation diff(h*u, t) + diff(h*u^2 + h^2/2, x) = 0
initial h = if x < 0 then 1 else 0.01\ninitial u = 0\nboundary u = 0",
    );
    // Within the rarefaction the depth is `(2 - x/t)²/9`.
    let solved = march(&case, 0.5);
    assert!(solved.reach == 1.0 && (value_at(&solved.model, &[0.0, 0.3]) - 4.0 / 9.0).abs() < 0.02);
}

#[test]
fn a_solution_that_blows_up_is_kept_as_far_as_it_exists() {
    let solved =
        march(&Case::new("time t in [0, 2]\nfield y\nequation y' = y^2\ninitial y = 1"), 1e-8);
    assert!(
        solved.ending == Ending::Failed
            && (solved.model.domain.variables[0].high - 1.0).abs() < 1e-6
    );
    assert!((value_at(&solved.model, &[0.9]) - 10.0).abs() < 1e-6);
}

const BURGERS: &str = "domain x in [-1, 1]\ntime t in [0, 1]\nfield u\nequation u_t + u*u_x = 0.003*u_xx\ninitial u = 0.5 - sin(pi*x)\nperiodic x";

#[test]
fn a_small_budget_still_reaches_the_last_time() {
    let (case, mut ample) = (Case::new(BURGERS), Bench::default());
    march_with(&case, 0.5, &mut ample, SlabState::default());
    let mut short = Bench { budget: 0.7 * ample.works[0], ..Bench::default() };
    let solved = march_with(&case, 1e-9, &mut short, SlabState::default());
    assert!(
        solved.reach == 1.0 && solved.ending == Ending::OutOfWork,
        "{} {:?}",
        solved.reach,
        solved.ending
    );
}

#[test]
fn a_march_goes_on_from_a_stored_state_to_the_same_numbers() {
    let (case, mut bench) = (Case::new(BURGERS), Bench::default());
    let whole = march_with(&case, 1e-5, &mut bench, SlabState::default());
    let (state, work) = bench.states.last().unwrap();
    let state = crate::codec::decode(&crate::codec::encode(state)).unwrap();
    let resumed = march_with(&case, 1e-5, &mut Bench { work: *work, ..Bench::default() }, state);
    assert!(
        *work > 0.0 && value_at(&whole.model, &[0.4, 0.9]) == value_at(&resumed.model, &[0.4, 0.9])
    );
}

#[test]
fn what_cannot_be_marched_says_why() {
    for (conditions, cause) in [
        ("initial y = 0\nconstraint y = 1 at t = 1", "not all at the first time"),
        ("initial y = 0", "does not give each field"),
        ("initial y^2 = 1\ninitial y' = 0", "not stated as values"),
    ] {
        let case =
            Case::new(&format!("time t in [0, 1]\nfield y\nequation y'' = -y\n{conditions}"));
        assert!(
            Evolution::of(&case.problem).is_err_and(|found| found.contains(cause)),
            "{conditions}"
        );
    }
}

#[test]
fn a_frequency_is_found_from_a_long_series_and_a_poor_guess() {
    let folder = tempfile::tempdir().unwrap();
    let row = |index: i32| {
        let time = 0.3 * f64::from(index);
        format!("{time},{}\n", (2.3 * time).cos() + 0.01 * (f64::from(index * index)).sin())
    };
    std::fs::write(
        folder.path().join("x.csv"),
        "t,x\n".to_owned() + &String::from_iter((1..500).map(row)),
    )
    .unwrap();
    let case = Case::beside(
        "time t in [0, 150]\nfield x\nunknown w = 1.2\nequation x'' + w^2*x = 0\ninitial x = 1\ninitial x' = 0\ndata x from \"x.csv\"",
        folder.path(),
    );
    let fit =
        fit_unknowns(&case.problem, &mut SlabState::default(), limits(1e-8), &mut Bench::default())
            .unwrap();
    assert!((fit.values[0] - 2.3).abs() < 3e-5, "{:?}", fit.values);
}
