//! `pdec ntk`.

use super::arguments::Ntk;
use super::{Failure, print, tell};
use crate::model::NetworkModel;
use crate::report::spectra_figure;
use crate::run::{blocks_table, kernel_table, spectra_table};
use crate::solution::RunFolder;
use crate::train::TangentKernel;

const SPECTRA: &str = "ntk_final.csv";
const BLOCKS: &str = "ntk_final_blocks.csv";
const PLOT: &str = "ntk_final";
const MATRIX: &str = "ntk_final_kernel.csv";

pub fn ntk(arguments: &Ntk) -> Result<(), Failure> {
    let solution = RunFolder::load(&arguments.folder)?;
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
