//! CSV, at full precision.

use std::fmt::Write as _;
use std::io::{self, Write};

use super::{Export, Order};

/// A spreadsheet would run a heading such as `-k*u_x` as a formula. In brackets it means the same.
pub fn csv_heading(name: String) -> String {
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("({name})") } else { name }
}

impl Export<'_> {
    pub fn write_csv(&self, out: &mut impl Write) -> io::Result<()> {
        let mut header = csv::Writer::from_writer(Vec::new());
        header.write_record(self.column_names().into_iter().map(csv_heading))?;
        header.flush()?;
        out.write_all(header.get_ref())?;
        let mut text = String::new();
        self.for_each_batch(Order::LastFastest, |columns| {
            text.clear();
            for row in 0..columns[0].len() {
                for column in columns {
                    // `{:?}` is the shortest text that reads back as the same number.
                    let _ = write!(text, "{:?},", column[row]);
                }
                text.pop();
                text.push('\n');
            }
            out.write_all(text.as_bytes())
        })
    }
}
