//! What training left behind, as CSV. A cell that does not apply is empty.

use std::io::{self, Write};

use serde::Serialize;

use crate::solution::Stream;
use crate::train::{Block, Moment, Spectrum, TIME_BANDS, TangentKernel, TermTrace, Weighted};

fn write_table<R: Serialize>(
    out: impl Write,
    header: impl IntoIterator<Item = impl AsRef<[u8]>>,
    mut rows: impl Iterator<Item = R>,
) -> io::Result<()> {
    let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
    let written =
        writer.write_record(header).and_then(|()| rows.try_for_each(|row| writer.serialize(row)));
    // The csv crate's error loses the kind of a failure, such as a full disk. Flushing meets it again.
    writer.flush().and(written.map_err(io::Error::from))
}

fn table<R: Serialize>(
    header: impl IntoIterator<Item = impl AsRef<[u8]>>,
    rows: impl Iterator<Item = R>,
) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_table(&mut bytes, header, rows).expect("the rows are as long as the header");
    bytes
}

pub fn history_table(history: &[Moment]) -> Vec<u8> {
    let header =
        ["step", "seconds", "attempt", "stage", "term", "loss", "weight"].map(String::from);
    let bands = (1..=TIME_BANDS).map(|band| format!("weight_band_{band}"));
    // Not every stage reports the unknowns.
    let fullest = history.iter().map(|moment| &moment.unknowns).max_by_key(|all| all.len());
    let count = fullest.map_or(0, Vec::len);
    let unknowns = fullest.into_iter().flatten().map(|(name, _)| name.clone());
    let rows = history.iter().flat_map(|moment| {
        moment.terms.iter().map(move |term| {
            let band = |band: usize| term.band_weights.get(band).filter(|mean| mean.is_finite());
            let bands: [_; TIME_BANDS] = std::array::from_fn(band);
            let Moment { step, seconds, attempt, stage, .. } = moment;
            (
                step,
                seconds,
                attempt,
                stage,
                &term.name,
                term.loss,
                term.weight,
                bands,
                Vec::from_iter((0..count).map(|index| Some(moment.unknowns.get(index)?.1))),
            )
        })
    });
    table(header.into_iter().chain(bands).chain(unknowns), rows)
}

/// The points that `which` picks from each term, with their weights. `None` if no term has any.
pub fn points_table<'a>(
    variables: Vec<String>,
    terms: &'a [TermTrace],
    which: fn(&TermTrace) -> Option<&Weighted>,
) -> Option<Stream<'a>> {
    let chosen: Vec<_> = terms.iter().filter_map(|term| Some((&term.name, which(term)?))).collect();
    chosen.first()?;
    Some(Box::new(move |file| {
        let rows = chosen.iter().flat_map(|&(name, Weighted { points, weights, masks })| {
            (0..points.count())
                .map(move |index| (name, points.point(index), weights.get(index), masks[index]))
        });
        let header = ["term"]
            .into_iter()
            .chain(variables.iter().map(String::as_str))
            .chain(["weight", "mask"]);
        write_table(file, header, rows)
    }))
}

pub fn spectra_table(spectra: &[Spectrum]) -> Vec<u8> {
    let rows = spectra.iter().flat_map(|Spectrum { step, term, plain, masked }| {
        (1..).zip(plain.iter().zip(masked)).map(move |(rank, values)| (step, term, rank, values))
    });
    table(["step", "term", "rank", "plain", "masked"], rows)
}

pub fn blocks_table(blocks: &[Block]) -> Vec<u8> {
    let rows = blocks.iter().map(|block| (block.step, &block.terms, block.plain, block.masked));
    table(["step", "row_term", "column_term", "plain", "masked"], rows)
}

/// The whole of `K`, each row after its term and its point's mask.
pub fn kernel_table(TangentKernel { terms, matrix, masks }: &TangentKernel) -> Vec<u8> {
    let rows = || {
        terms
            .iter()
            .flat_map(|(name, rows)| rows.clone().map(move |row| (name, row, row - rows.start)))
    };
    let columns = rows().map(|(name, _, index)| format!("{name} {}", index + 1));
    let entries = |row: usize| matrix.col(row).iter().copied().collect::<Vec<f64>>();
    let header = ["term", "mask"].map(String::from).into_iter().chain(columns);
    table(header, rows().map(|(name, row, _)| (name, masks[row], entries(row))))
}
