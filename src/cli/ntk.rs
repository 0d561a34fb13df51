//! `pdec ntk`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::output::{print, tell};
use crate::check::MOST_KERNEL_POINTS;
use crate::model::NetworkModel;
use crate::problem::settings;
use crate::report::spectra_figure;
use crate::run::{blocks_table, kernel_table, spectra_table};
use crate::solution::RunFolder;
use crate::train::TangentKernel;

const SPECTRA: &str = "ntk_final.csv";
const BLOCKS: &str = "ntk_final_blocks.csv";
const PLOT: &str = "ntk_final";
const MATRIX: &str = "ntk_final_kernel.csv";

#[derive(Args)]
pub struct Ntk {
    /// A run folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The most points taken from each term
    #[arg(long, value_name = "N", default_value_t = settings::Ntk::POINTS as u16)]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=MOST_KERNEL_POINTS as i64))]
    points: u16,
    /// Which window of time, in a run that has several
    #[arg(long, value_name = "N", default_value = "1")]
    window: NonZeroUsize,
    /// Write the whole kernel too
    #[arg(long)]
    kernel: bool,
}

pub fn ntk(arguments: &Ntk) -> Result<(), Failure> {
    let solution = RunFolder::load(&arguments.folder)?;
    if solution.has_cells() {
        return Err(Failure::input(
            "this solution is made of cells, and the tangent kernel is that of one whole network",
            "run the problem again with `--method network`",
        ));
    }
    let count = solution.windows.len();
    let Some(window) = solution.windows.get(arguments.window.get() - 1) else {
        return Err(Failure::input(
            format!("there is no window {}", arguments.window),
            format!("the run's windows of time count from 1 to {count}"),
        ));
    };
    let network = NetworkModel::of(&**window).filter(|network| !network.loss.terms.is_empty());
    let Some(NetworkModel { ansatz, parameters, loss }) = network else {
        return Err(Failure::input(
            "the model was saved without its loss terms",
            "run the problem again",
        ));
    };
    let mut folder = RunFolder::open(&arguments.folder, &[SPECTRA, BLOCKS, MATRIX])?;
    let kernel = TangentKernel::new(ansatz, parameters, &loss.terms, arguments.points.into());
    for ((name, rows), term) in kernel.terms.iter().zip(&loss.terms) {
        tell(&format!("note: `{name}` on {} of its {} points", rows.len(), term.points.count()));
    }
    let spectra = kernel.spectra(loss.steps);
    let table = spectra_table(&spectra);
    let mut files = vec![
        (SPECTRA.to_owned(), table.clone()),
        (BLOCKS.to_owned(), blocks_table(&kernel.blocks(loss.steps))),
    ];
    files.extend(spectra_figure(&spectra).files(PLOT));
    files.extend(arguments.kernel.then(|| (MATRIX.to_owned(), kernel_table(&kernel))));
    let foreign = folder.write(&files)?;
    for (name, _) in files.iter().filter(|(name, _)| !foreign.contains(name)) {
        tell(&format!("note: wrote {}", folder.path().join(name).display()));
    }
    print(&String::from_utf8_lossy(&table))
}
