//! Whether the pictures show what the equations describe.

use super::*;
use crate::report::chart::{Axis, COLOURS, extent};
use crate::report::conditions_figure;
use crate::report::drawing::{Label, Mark};
use crate::report::plots::{Scene, all};
use crate::report::subjects::Subjects;
use crate::report::views::Camera;

const POST: &str = "domain x in [0, 5], y in [0, 1]\nshape post = disk(center = (1, 0.5), radius = 0.15)\n\
    geometry domain - post\nfield p, b, a\nequation laplacian(a) = p_x\nequation laplacian(b) = p_y\n\
    equation a_x + b_y = 0\nboundary (a, b) = (4*y*(1 - y), 0) on domain # fed\nboundary (a, b) = 0 on post\n";
const CAVITY: &str = "domain x in [-1, 1], y in [-1, 1], z in [-1, 1]\n\
    shape cavity = ball(center = (0, 0, 0), radius = 0.5)\ngeometry domain - cavity\nfield u\n\
    equation laplacian(u) = 0\nboundary u = x\n";

#[test]
fn vectors_are_found_by_the_form_of_the_equations_and_not_by_their_names() {
    let stress = "s_x + q_y = 0; q_x + r_y = 0";
    let navier = "3*b_xx + b_yy + 2*a_xy = 0; a_xx + 3*a_yy + 2*b_xy = 1";
    for (fields, equations, expected) in [
        ("p, a, b", "laplacian(b) = p_x; laplacian(a) = p_y; b_x + a_y = 0", "speed |(b, a)|"),
        ("a, b", "b*a_x + a*a_y = laplacian(a); b*b_x + a*b_y = laplacian(b)", "speed |(b, a)|"),
        ("a, b, p", "a = -p_x; b = -p_y; a_x + b_y = p", "speed |(a, b)|"),
        ("a, b", navier, "displacement |(b, a)|"),
        (
            "a, b, s, q, r",
            &format!("{stress}; s = 3*a_x + b_y; r = a_x + 3*b_y; q = a_y + b_x"),
            "displacement |(a, b)|",
        ),
        (
            "p, a, b",
            "2*a_xx + a_yy + b_xy = p_x; b_xx + 2*b_yy + a_xy = p_y; a_x + b_y = 0",
            "speed |(a, b)|",
        ),
        ("u, v", "laplacian(u) = u*v; laplacian(v) = -u*v", ""),
        ("u, v", "u*u_x + u*u_y = laplacian(u); laplacian(v) = u", ""),
        ("u, v, h", "v_x - u_y = h; u = h_y; v = -h_x", ""),
    ] {
        let equations = equations.replace("; ", "\nequation ");
        let run = Run::new(
            &format!("domain x in [0, 1], y in [0, 1]\nfield {fields}\nequation {equations}"),
            1,
        );
        let vectors = Subjects::new(&run.finished())
            .all
            .into_iter()
            .filter(|subject| subject.vector.is_some());
        let found: String =
            vectors.map(|subject| format!("{} {}", subject.label, subject.name)).collect();
        assert_eq!(found, expected, "{equations}");
    }
}

#[test]
fn a_round_post_is_round_in_every_map_of_its_flow() {
    let run = Run::new(POST, 1);
    let finished = run.finished();
    let plots = all(&Scene::new(&finished));
    assert_eq!(plots[0].name, "solution_flow_a");
    for name in ["solution_flow_a", "solution_p", "residuals"] {
        let marks = plots.iter().find(|plot| plot.name == name).unwrap().figure.draw().marks;
        let Mark::Image(frame, _) = marks[0] else { panic!("the map comes first") };
        let (centre, radius) = (frame.at(0.2, 0.5), 0.15 * frame.height);
        let is_the_post = |run: &Vec<[f32; 2]>| {
            run.len() > 12
                && run
                    .iter()
                    .all(|[x, y]| ((x - centre[0]).hypot(y - centre[1]) - radius).abs() < 0.1)
        };
        assert!(
            marks
                .iter()
                .any(|mark| matches!(mark, Mark::Lines(runs, _) if runs.iter().any(is_the_post))),
            "{name}"
        );
    }
}

#[test]
fn a_range_is_that_of_the_whole_region() {
    let run = Run::new(POST, 1);
    let finished = run.finished();
    let values = run
        .solution
        .fields_at(&run.sample(&Place::interior(), 40_000, Sampler::Grid))
        .swap_remove(0);
    let [least, greatest] = extent(values).unwrap();
    let [low, high] = Scene::new(&finished).ranges[1].unwrap();
    let slack = 0.03 * (greatest - least);
    assert!((least - slack..=least).contains(&low) && (greatest..greatest + slack).contains(&high));
}

#[test]
fn snapshots_share_one_scale_and_a_film_plays_them() {
    let text = "domain x in [0, 2], y in [0, 1]\ntime t in [0, 60]\nfield T\nequation T_t = laplacian(T) + 1\ninitial T = 0\nboundary T = 0";
    let files = Run::new(text, 1).report();
    let times = Vec::from_iter(
        files.labels("solution_T").into_iter().filter(|label| label.starts_with("t = ")),
    );
    assert_eq!((times.len(), times[3]), (4, "t = 60"));
    let bars = files.labels("solution_T").into_iter().filter(|label| label.starts_with('T'));
    assert_eq!(bars.count(), 1);
    let page = files.text("report.html");
    let (_, data) = page.split_once("<script type=\"application/json\">").unwrap();
    let film: serde_json::Value =
        serde_json::from_str(data.split_once("</script>").unwrap().0).unwrap();
    assert_eq!((&film["places"][0], &film["places"][40]), (&"t = 0".into(), &"t = 60".into()));
    assert!(page.find("<img").unwrap() < page.find("<table").unwrap() && page.len() < 3_000_000);
}

#[test]
fn a_cut_shows_a_cavity_that_the_whole_solid_hides() {
    let run = Run::new(CAVITY, 1);
    let whole = Camera::new(&run.problem.domain, vec![0.0; 3]);
    let (far_wall, near_corner) = ([-0.3, 0.4, 0.0], [1.0, -1.0, 1.0]);
    let floor = [-0.26, 0.36, -0.23];
    assert!(
        whole.sees(&near_corner).is_some()
            && whole.sees(&floor).is_none()
            && whole.sees(&far_wall).is_none()
    );
    assert!(
        whole.cut_open().sees(&near_corner).is_none() && whole.cut_open().sees(&floor).is_some()
    );
    let files = run.report();
    assert_eq!(files.plots()[..2], ["solution_u", "planes_u"]);
    files.assert_shows("solution_u", &["−1 ≤ z ≤ 1", "u"]);
}

#[test]
fn fields_of_time_go_together_with_what_was_measured() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("seen.csv");
    std::fs::write(&path, "t,a\n1,0.5\n2,0.4\n3,0.1\n").unwrap();
    let text = format!(
        "time t in [0, 4]\nfield a, b\nequation a' = b\nequation b' = -a\ndata a from {path:?}"
    );
    let files = Run::new(&text, 1).report();
    assert_eq!(files.plots()[0], "fields");
    files.assert_shows("fields", &["a, b", "t"]);
    files.assert_shows("measurements", &["a", "measured − fitted"]);
    assert!(files.text("report.html").contains("with the measurements as dots"));
}

#[test]
fn each_stage_has_the_same_width() {
    let axis = Axis::staged(Label::default(), vec![0.0, 5000.0, 5000.0, 5010.0]);
    assert_eq!(
        [2500.0, 5000.0, 5005.0, 5010.0].map(|step| axis.fraction(step)),
        [0.25, 0.5, 0.75, 1.0]
    );
}

#[test]
fn each_condition_is_marked_where_it_holds() {
    let run = Run::new(POST, 1);
    let marks = conditions_figure(&run.problem, &run.source).draw().marks;
    let texts = marks.iter().filter_map(|mark| {
        if let Mark::Text(text) = mark { Some(text.label.to_string()) } else { None }
    });
    let legend =
        ["1   boundary (a, b) = (4*y*(1 - y), 0) on domain", "2   boundary (a, b) = 0 on post"];
    assert!(texts.collect::<Vec<_>>().ends_with(&legend.map(String::from)));
    // The width of the band of each one's colour.
    let [walls, post] = [0, 1].map(|index| {
        let xs = marks.iter().flat_map(|mark| match mark {
            Mark::Dots { centres, colour, .. }
                if *colour == COLOURS[index] && centres.len() > 1 =>
            {
                &centres[..]
            }
            _ => &[],
        });
        let [left, right] = extent(xs.map(|at| f64::from(at[0]))).unwrap();
        right - left
    });
    assert!((post / walls - 0.3 / 5.0).abs() < 2e-3, "{post} {walls}");
}

#[test]
fn parameters_outputs_and_complex_fields_get_their_own_figures() {
    let text = "domain x in [0, 1]\nparameter k in [1, 3], c in [0, 1]\ncomplex field u\nequation u_xx = -k*u\nboundary u = c\n\
        output slope = re(u_x)\noutput total = integral(re(u))\noutput corner = re(u(x = 0, k = 1, c = 1))";
    let files = Run::new(text, 1).report();
    files.assert_shows("solution_abs_u", &["k = 1", "k = 1.5", "k = 3", "c = 0.5", "x"]);
    files.assert_shows("across1_abs_u", &["c = 0", "c = 1", "k = 2"]);
    files.assert_shows("solution_re_u", &["k = 3"]);
    files.assert_shows("solution_slope", &["k = 3"]);
    files.assert_shows("solution_total", &["k", "c", "c = 0.5", "k = 2"]);
    let page = files.text("report.html");
    assert!(
        page.contains("<code>corner</code>")
            && page.contains("aria-label=\"k\"")
            && page.contains("aria-label=\"c\"")
    );
}

#[test]
fn polar_coordinates_are_drawn_in_the_plane() {
    let text = "domain r in [1, 2], theta in [0, pi]\ncoordinates polar(r, theta)\nfield u\nequation laplacian(u) = 1\nboundary u = 0";
    let run = Run::new(text, 1);
    let finished = run.finished();
    let marks = all(&Scene::new(&finished))[0].figure.draw().marks;
    assert!(
        marks
            .iter()
            .any(|mark| matches!(mark, Mark::Text(text) if text.label.to_string() == "r cos θ"))
    );
    let Mark::Image(frame, image) = &marks[0] else { panic!("the map comes first") };
    let filled = image.cells.iter().filter(|&&cell| cell != u8::MAX).count() as f64
        / image.cells.len() as f64;
    assert!(
        (frame.width / frame.height - 2.0).abs() < 1e-3
            && (filled - 1.5 * std::f64::consts::PI / 8.0).abs() < 0.03,
        "{filled}"
    );
}
