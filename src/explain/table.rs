//! Displays a size `Report` as a table.

use alloc::format;
use core::fmt::{self, Display};

use super::Report;
use crate::ReportRow;

const BAR_CELLS: usize = 20;

fn label(row: &ReportRow) -> &str {
    if row.path.is_empty() {
        "(root)"
    } else {
        &row.path
    }
}

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let labels = self.rows.iter().map(|row| label(row).chars().count());
        let width = labels.fold("field".len(), usize::max);
        let digits = |number: u64| number.checked_ilog10().unwrap_or(0) as usize + 1;
        let counts = self.rows.iter().map(|row| digits(row.count));
        let count_width = counts.fold("count".len(), usize::max);
        let bits_width = digits(self.bits).max("bits".len());
        let mean_width = (bits_width + 2).max("bits/value".len());

        writeln!(
            f,
            "{:width$}  {:>count_width$}  {:>bits_width$}  {:>mean_width$}   share",
            "field", "count", "bits", "bits/value",
        )?;
        for row in &self.rows {
            let share = row.bits as f64 / self.bits as f64;
            let cells = (share * BAR_CELLS as f64 + 0.5) as usize;
            let mut line = format!(
                "{:width$}  {:count_width$}  {:bits_width$}  {:mean_width$.1}  {:5.1}% {:bar$}",
                label(row),
                row.count,
                row.bits,
                row.bits as f64 / row.count as f64,
                share * 100.0,
                "█".repeat(cells),
                bar = BAR_CELLS,
            );
            if let Some((adapter, saved)) = row.hint {
                line += &format!(" `{adapter}` saves {saved} bits");
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        write!(
            f,
            "{:width$}  {:count_width$}  {:bits_width$}  = {} bytes",
            "total",
            "",
            self.bits,
            self.total_bytes(),
        )
    }
}
