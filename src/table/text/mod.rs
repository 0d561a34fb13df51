//! Tables of text.

mod block;
mod collector;
mod encoding;
mod header;
mod number;
mod rows;
mod sweep;
mod tecplot;
mod timestamp;

use self::block::{Block, Text};
use self::collector::Collector;
pub use self::encoding::decode;
use self::header::Header;
pub use self::header::count_found;
use self::rows::{Row, Separator};
use super::error::Fault;
use super::{Columns, Request};

pub fn columns(text: &str, request: &Request) -> Result<Columns, Fault> {
    if tecplot::is_tecplot(text) {
        return tecplot::columns(text, request);
    }
    let (header, assumption) = header::find(text, request)?;
    let (first_line, separator) = (header.line, header.separator);
    let (mut block, mut collector) = (Block::new(header, request)?, Collector::new(request));
    // The line of a comment that may have given the rows below it other names.
    let mut doubtful = None;
    for row in rows::split(text, separator) {
        let header = &block.header;
        check_quotes(&row, header)?;
        if row.line < first_line || (row.line == first_line && header.is_written) {
            check_title(&row, header)?;
            continue;
        }
        if !row.has_data() {
            let names = header::names_in(&row, separator, Some(header.names.len()));
            match block.classify(&names, request) {
                Text::Header => {
                    block.finish()?;
                    block = Block::new(
                        Header { separator, line: row.line, names, is_written: true },
                        request,
                    )
                    .map_err(|fault| fault.hint(ONE_TABLE))?;
                    doubtful = None;
                    continue;
                }
                Text::Doubtful if block.has_data && row.is_comment() => doubtful = Some(row.line),
                Text::Doubtful | Text::Other => {}
            }
        }
        if row.is_comment() || row.cells == block.header.names {
            continue;
        } else if let Some(line) = doubtful {
            let cause = format!(
                "this looks like a header with other names than line {}",
                block.header.line
            );
            return Err(Fault::new(cause)
                .at(line)
                .hint(format!("{ONE_TABLE}; if it is a remark, reword it")));
        }
        block.read(row, &mut collector)?;
    }
    block.finish()?;
    if collector.rows == 0 {
        return Err(Fault::new("no rows follow the header").at(first_line));
    }
    // Semicolons come from the locales in which a point separates thousands.
    let mut columns = collector.finish(separator != Separator::Byte(b';'))?;
    columns.assumptions.extend(assumption);
    Ok(columns)
}

const ONE_TABLE: &str = "give the table that starts here a file of its own";

/// Data above the header would be lost.
fn check_title(row: &Row, header: &Header) -> Result<(), Fault> {
    let width = header.names.len();
    if row.line < header.line && !row.is_comment() && width > 1 && row.count_numbers() == width {
        let cause = format!("a row of numbers stands above the header on line {}", header.line);
        return Err(Fault::new(cause).at(row.line).hint("move the header above all the rows"));
    }
    Ok(())
}

/// A quoted cell may span lines, so a stray quote would swallow the rows after it.
fn check_quotes(row: &Row, header: &Header) -> Result<(), Fault> {
    let Separator::Byte(delimiter) = header.separator else { return Ok(()) };
    let looks_like_data = |line: &str| {
        let mut cells = line.split(char::from(delimiter));
        2 * cells.clone().count() > header.names.len()
            && cells.any(|cell| number::parse(cell.trim()).is_some())
    };
    if row.cells.iter().any(|cell| cell.lines().skip(1).any(looks_like_data)) {
        let fault = Fault::new("a quote opens here and runs over the rows below");
        return Err(fault.at(row.line).hint("close or remove the `\"`"));
    }
    Ok(())
}
