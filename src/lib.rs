//! A compiler and runner for partial differential equations.
#![allow(dead_code, unused_imports)]
mod device;
mod diagnostic;
mod geometry;
mod graph;
mod plan;
mod problem;
mod solution;
mod symbolic;
mod syntax;
mod table;
mod train;

pub(crate) fn tune(name: &str, default: f64) -> f64 {
    std::env::var(name).ok().and_then(|v| v.parse().ok()).unwrap_or(default)
}

pub fn experiment() {
    let path = std::path::PathBuf::from(std::env::args().nth(1).unwrap());
    let source = diagnostic::Source::read(&path).unwrap();
    let checked = problem::check(&source, path.parent().unwrap(), &[]);
    for d in &checked.diagnostics { eprintln!("{}", d.render(&source, false)); }
    let problem = checked.problem.unwrap();
    struct O<'a>(&'a problem::Problem, &'a [problem::Reference], f64, usize);
    impl train::Observer for O<'_> {
        fn note(&mut self, m: &str) { eprintln!("{m}") }
        fn progress(&mut self, p: &train::Progress) {
            self.2 = p.loss; self.3 = p.step;
            if tune("v", 0.0) > 0.0 && p.step % (if p.stage == "levenberg" { 50 } else { 1000 }) == 0 {
                let s = solution::Solution { model: p.model.clone(), parameters: p.parameters.to_vec() };
                eprintln!("{} {} t={:.2} rms {:.1e} err {:.1e}", p.stage, p.step, p.seconds, p.loss.sqrt(), solution::score(&s, self.0, self.1)[0].relative_l2);
            }
        }
    }
    let pool = rayon::ThreadPoolBuilder::new().num_threads(tune("threads", 2.0) as usize).build().unwrap();
    pool.install(|| {
        let t = std::time::Instant::now();
        let o = &mut O(&problem, &checked.references, 0.0, 0);
        let options = train::Options { seed: tune("seed", 0.0) as u64, time_limit: None, set: device::InstructionSet::widest() };
        let (plan, parameters, stop) = train::train(&problem, &options, o).unwrap();
        let s = solution::Solution { model: plan.model, parameters };
        let scores = solution::score(&s, &problem, &checked.references);
        println!("{:22} {:5.1}s {:5} steps {stop:?} rms {:.1e} err {:.1e} max {:.1e}", path.file_stem().unwrap().to_str().unwrap(), t.elapsed().as_secs_f64(), o.3, o.2.sqrt(), scores.iter().map(|s| s.relative_l2).fold(0.0, f64::max), scores[0].largest);
    })
}
