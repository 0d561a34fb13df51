//! Excel's `.xlsx` workbooks. A sheet is written out as text, and then read as any other table.

use std::io::Cursor;
use std::panic::catch_unwind;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::error::{Fault, quote};
use super::limits::{MOST_BYTES, for_each_member, too_large};
use super::{Assumption, Columns, Request, text};

const SECONDS_IN_A_DAY: f64 = 86_400.0;

pub fn is_workbook(bytes: &[u8]) -> bool {
    ZipArchive::new(Cursor::new(bytes))
        .is_ok_and(|zip| zip.index_for_name("xl/workbook.xml").is_some())
}

/// Reads the first of the sheets that have the most of the requested names.
pub fn columns(bytes: &[u8], request: &Request) -> Result<Columns, Fault> {
    // The parser inflates without a bound, and may stop before it reaches a checksum.
    for_each_member(bytes, |_, _| Ok(()))?;
    let sheets = catch_unwind(|| sheets(bytes)).ok().flatten();
    let sheets = sheets.ok_or_else(|| Fault::damaged("the workbook"))??;
    let found = Vec::from_iter(sheets.iter().map(|(_, text)| text::count_found(text, request)));
    let most = found.iter().max();
    let mut best = sheets.iter().zip(&found).filter(|&(_, count)| Some(count) == most);
    let ((name, text), _) = best.next().ok_or_else(|| Fault::new("the workbook is empty"))?;
    let mut columns = text::columns(text, request).map_err(|fault| fault.in_sheet(name))?;
    columns.assumptions.extend(best.next().map(|((other, _), _)| Assumption {
        message: format!("sheet {} is read, and not {}", quote(name), quote(other)),
        hint: "to read another sheet, move it to the front".to_owned(),
    }));
    Ok(columns)
}

/// The name and the text of each visible sheet that holds anything. `None` if the workbook is damaged.
fn sheets(bytes: &[u8]) -> Option<Result<Vec<(String, String)>, Fault>> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).ok()?;
    let (mut sheets, mut room) = (Vec::new(), MOST_BYTES);
    for sheet in workbook.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet || sheet.visible != SheetVisible::Visible {
            continue;
        }
        let mut reader = workbook.worksheet_cells_reader(&sheet.name).ok()?;
        let (mut cells, mut size) = (Vec::new(), 0);
        while let Some(cell) = reader.next_cell().ok()? {
            let text = spelt(cell.get_value());
            size += text.len();
            if size > room {
                return Some(Err(too_large("the sheets unpack to")));
            } else if !text.is_empty() {
                cells.push((cell.get_position(), text));
            }
        }
        cells.sort_by_key(|&(position, _)| position);
        let Some(&((last_row, _), _)) = cells.last() else { continue };
        let width = cells.iter().map(|&((_, column), _)| column as usize + 1).max()?;
        let needed = (last_row as usize + 1).saturating_mul(width).saturating_add(size);
        let Some(left) = room.checked_sub(needed) else {
            return Some(Err(too_large("the sheets unpack to")));
        };
        room = left;
        sheets.push((sheet.name, tab_separated(cells, last_row, width)));
    }
    Some(Ok(sheets))
}

/// One line to a row, so that a message's line is the sheet's row. The cells are in order.
fn tab_separated(cells: Vec<((u32, u32), String)>, last_row: u32, width: usize) -> String {
    let (mut text, mut cells) = (String::new(), cells.into_iter().peekable());
    for row in 0..=last_row {
        for column in 0..width {
            while let Some((_, cell)) = cells.next_if(|&(at, _)| at == (row, column as u32)) {
                text += &cell;
            }
            text.push(if column + 1 < width { '\t' } else { '\n' });
        }
    }
    text
}

fn spelt(cell: &DataRef) -> String {
    let plain = |text: &str| text.replace(['\t', '\n', '\r'], " ").replace('"', "'");
    match cell {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => format!("{number:e}"),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => plain(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            plain(text)
        }
        // A time without a date is a fraction of a day. Like its text, it is not taken for a number.
        DataRef::DateTime(time) if time.is_duration() || time.as_f64() < 1.0 => {
            let seconds = (time.as_f64() * SECONDS_IN_A_DAY).round() as u64;
            format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
    }
}
