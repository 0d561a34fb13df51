use super::*;
use crate::model::NetworkModel;
use crate::report::verdict::{Assessment, Level};

const ROD: &str = "domain x in [-1, 1]\ntime t in [0, 2]\nfield u\nequation u_t = u_xx\ninitial u = sin(pi*x)\nboundary u = 0\n";

fn cube(variables: usize) -> String {
    let ranges: Vec<String> = (1..=variables).map(|index| format!("x{index} in [0, 1]")).collect();
    format!("domain {}\nfield u\nequation laplacian(u) = 1\nboundary u = 0\n", ranges.join(", "))
}

#[test]
fn a_run_in_time_gets_every_kind_of_plot_and_a_page_that_holds_them() {
    let files = Run::new(&format!("{ROD}exact u = sin(pi*x)*exp(-t)"), 2).with_trace(2000).report();
    let kinds = [
        "solution_u",
        "sections_u",
        "comparison_u",
        "residuals",
        "losses",
        "mean_weights",
        "weights",
        "weight_maps",
        "ntk",
    ];
    assert_eq!(files.plots(), kinds);
    files.assert_shows("comparison_u", &["Solution", "Exact", "Error", "x", "t", "error in u"]);
    files.assert_shows("sections_u", &["t = 0.2", "t = 2", "x = −0.1", "exact"]);
    files.assert_shows("losses", &["adam", "levenberg", "initial", "10^−12", "seconds"]);
    files.assert_shows("mean_weights", &["By term", "equation, by time", "time 75–100%"]);
    files.assert_shows("weights", &["equation", "λ", "x = −1", "x = 1"]);
    files.assert_shows("ntk", &["Step 10", "Step 1000", "plain", "masked", "boundary"]);
    let page = files.text("report.html");
    assert_eq!(page.matches("src=\"data:image/svg+xml;base64,").count(), kinds.len() + 1);
    assert_eq!(page.matches("src=").count(), kinds.len() + 1, "each plot, and the film");
    for phrase in ["u_t - u_xx = 0", "at x = -1 or at x = 1", "2 windows", "0.3125", "Do not trust"]
    {
        assert!(page.contains(phrase), "{phrase}");
    }
}

#[test]
fn each_field_is_drawn_over_its_own_variables() {
    let text = "domain x in [0, 2], y in [0, 1]\nfield u, U(x)\nequation laplacian(u) = U where x > y\nequation U' = 1\nboundary u = 0";
    let files = Run::new(text, 1).with_trace(500).report();
    // Some file systems cannot tell `u` from `U`.
    assert_eq!(files.plots()[..4], ["solution_1", "sections_1", "solution_2", "residuals"]);
    assert!(!files.labels("solution_2").contains(&"y") && !files.plots().contains(&"comparison_1"));
    let files = Run::new(&format!("{}exact u = x1*x5", cube(5)), 1).with_trace(500).report();
    files.assert_shows("comparison_u", &["Error, x₅ = 0.7, x₃ = 0.45, x₄ = 0.45", "x₁", "x₂"]);
}

#[test]
fn slices_move_onto_a_grid_and_scattered_points_are_compared_one_by_one() {
    let gridded = Run::new(ROD, 1).with_table(400, Sampler::Grid).report();
    assert_eq!(gridded.plots(), ["solution_u", "sections_u", "comparison_u", "residuals"]);
    gridded.assert_shows("sections_u", &["t = 1.95", "reference"]);
    let scattered = Run::new(ROD, 1).with_table(400, Sampler::Uniform).report();
    scattered.assert_shows("comparison_u", &["Reference", "error in u (×10^−5)"]);
    scattered.assert_shows("agreement_u", &["Agreement", "Error"]);
    assert!(!scattered.labels("sections_u").contains(&"reference"));
    let solid = Run::new(&cube(3), 1).with_table(512, Sampler::Grid).report();
    solid.assert_shows("comparison_u", &["Reference, x₃ = 0.188", "Error, x₃ = 0.688"]);
    let line = Run::new(&cube(1), 1).with_table(60, Sampler::Uniform).report();
    line.assert_shows("solution_u", &["reference", "error in u (×10^−5)"]);
}

#[test]
fn constant_and_undefined_values_still_give_plots() {
    let text = "domain x in [0, 1], y in [0, 9]\nfield u\nequation laplacian(u) = 0\nboundary u = 300\nexact u = 300";
    let mut run = Run::new(text, 1).with_trace(50);
    fill_parameters(&mut run.solution, 0.0);
    run.report().assert_shows("comparison_u", &["300", "0"]);
    fill_parameters(&mut run.solution, f64::NAN);
    run.trace
        .history
        .iter_mut()
        .flat_map(|moment| &mut moment.terms)
        .for_each(|term| term.loss = f64::INFINITY);
    run.trace.terms[0].learnt.as_mut().unwrap().weights.fill(f64::NAN);
    run.trace.spectra.iter_mut().for_each(|spectrum| spectrum.plain.clear());
    let files = run.report();
    for plot in ["solution_u", "residuals", "losses", "weights"] {
        files.assert_shows(plot, &["no values"]);
        let svg = files.text(&format!("plots/{plot}.svg"));
        assert!(!svg.lines().any(|line| !line.starts_with("<image") && line.contains("NaN")));
    }
    assert!(files.text("report.html").contains("Do not trust"));
}

#[test]
fn what_a_user_wrote_stays_text() {
    let nasty = "</title><script>'&\u{1}温";
    let mut run = Run::new(&format!("{} # </pre><script>", cube(1)), 1);
    (run.problem.title, run.problem.conditions[0].name) = (nasty.into(), nasty.into());
    (run.residuals[0].name, run.doubts) = (nasty.into(), vec![format!("`{nasty}` {nasty}")]);
    let files = run.with_trace(50).report();
    for path in ["report.html", "plots/residuals.svg", "plots/losses.svg"] {
        let text = files.text(path);
        assert!(!text.contains("<script") && !text.contains('\u{1}'), "{path}");
        assert!(text.contains("&lt;/title&gt;&lt;script&gt;&#39;&amp;\u{fffd}温"), "{path}");
    }
}

#[test]
fn a_large_run_gets_a_report_of_the_usual_size() {
    let names: Vec<String> = (0..256).map(|index| format!("c{index}")).collect();
    let equations: String =
        names[..40].iter().map(|name| format!("equation {name}' = c255\n")).collect();
    let many_fields =
        Run::new(&format!("time t in [0, 1]\nfield {}\n{equations}", names.join(", ")), 1);
    for run in
        [many_fields.with_trace(100), Run::new(&cube(100), 1), Run::new(ROD, 1).with_trace(100_000)]
    {
        let files = run.report();
        let page = files.text("report.html").len();
        assert!(files.plots().len() <= 14 && page < 2_000_000, "{page} {:?}", files.plots());
    }
}

#[test]
fn the_verdict_follows_its_gravest_reason() {
    let run = Run::new(ROD, 1).with_table(50, Sampler::Uniform);
    let doubts = ["do not trust this solution: `initial` is not met".to_owned()];
    let unreliable = Judgement { grade: Grade::Unreliable, explanation: doubts[0].clone() };
    let judged = |change: &dyn Fn(&mut Findings)| {
        let mut finished = run.finished();
        change(&mut finished.findings);
        let Assessment { level, mut reasons } = Assessment::new(&finished);
        (level, reasons.remove(0))
    };
    assert_eq!(judged(&|_| {}).0, Level::Sound);
    for ((level, reason), expected, phrase) in [
        (judged(&|findings| findings.unknowns[0].uncertainty = Some(0.05)), Level::Rough, "`D`"),
        (judged(&|findings| findings.stop = Stop::Interrupted), Level::Rough, "interrupted"),
        (judged(&|findings| findings.scores[0].relative_l2 = 0.5), Level::Wrong, "5.0e-1"),
        (judged(&|findings| findings.scores[0].relative_l2 = f64::NAN), Level::Wrong, "L2"),
    ] {
        assert!(level == expected && reason.contains(phrase), "{level:?} {reason}");
    }
    let mut finished = run.finished();
    (finished.findings.doubts, finished.findings.judgement) = (&doubts, &unreliable);
    let Assessment { level, reasons } = Assessment::new(&finished);
    assert_eq!((level, &*reasons[0]), (Level::Wrong, "`initial` is not met."));
    assert!(!reasons[1].contains("initial"));
}

fn fill_parameters(solution: &mut Solution, value: f64) {
    let mut network = NetworkModel::of(&*solution.windows[0]).unwrap().clone();
    network.parameters.fill(value);
    solution.windows[0] = std::sync::Arc::new(network);
}
