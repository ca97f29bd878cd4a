//! `elias stats`: shows how many of a record file's bytes each field takes.

use std::collections::{HashMap, VecDeque};
use std::io::{self, Read};

use serde::de::IgnoredAny;
use serde_elias::ReportRow;

use crate::failure::Outcome;
use crate::input::{Input, Origin};
use crate::json::Line;
use crate::progress::{self, counted, print};
use crate::records::{self, Limits, Reader, Source};

const USUAL_ROWS: usize = 30;
const BAR_CELLS: f64 = 20.0;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// List every field, and not only the 30 largest
    #[arg(long)]
    all: bool,
}

/// A `Read` wrapper around a record file. It also decodes the bytes that pass through it, to
/// measure the records' size as JSON. That way the input is read only once, and may be a pipe.
struct JsonMeter {
    input: Input,
    reader: Reader<IgnoredAny, VecDeque<u8>>,
    line: Vec<u8>,
    records: u64,
    json_bytes: u64,
}

impl JsonMeter {
    fn new(input: Input, limits: Limits) -> Self {
        Self {
            input,
            reader: limits.reader(VecDeque::new()),
            line: Vec::new(),
            records: 0,
            json_bytes: 0,
        }
    }
}

impl Read for JsonMeter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.reader.get_mut().get_mut().extend(&buffer[..count]);
        // Errors are ignored here, since the reader in `execute` meets and reports the same ones.
        while let Ok(Some(())) = self.reader.try_next_seed(Line(&mut self.line)) {
            self.records += 1;
            self.json_bytes += self.line.len() as u64;
        }
        Ok(count)
    }
}

/// The rows of the table: one for each field in any of the files, in order of first appearance.
#[derive(Default)]
struct Fields {
    rows: Vec<ReportRow>,
    index_of_path: HashMap<String, usize>,
}

impl Fields {
    /// Adds one file's rows, merging each with an earlier file's row of the same path. Two rows of
    /// the same file stay separate even if their paths look alike, as a key named `a.b` and a field
    /// `b` inside `a` do.
    fn add_file(&mut self, rows: Vec<ReportRow>) {
        let earlier = self.rows.len();
        for row in rows {
            let at = *self
                .index_of_path
                .entry(row.path.clone())
                .or_insert(self.rows.len());
            if at < earlier {
                self.rows[at].count += row.count;
                self.rows[at].bits += row.bits;
            } else {
                self.rows.push(row);
            }
        }
    }
}

pub fn execute(arguments: &Arguments) -> Outcome<()> {
    let (origins, limits) = (
        Origin::list(&arguments.source.files),
        arguments.source.limits,
    );
    records::start_progress(&origins, None);
    let size = |records, bytes| format!("{} in {bytes} bytes\n", counted(records, "record"));
    let (mut fields, mut report) = (Fields::default(), String::new());
    let (mut records, mut file_bytes, mut json_bytes) = (0, 0, 0);
    for origin in &origins {
        let mut meter = JsonMeter::new(records::open_binary(origin)?, limits);
        let rows = limits.reader::<IgnoredAny, _>(&mut meter).explain();
        fields.add_file(rows.map_err(|error| records::failure(&origin.name, &error, None))?);
        if origins.len() > 1 {
            report += &format!(
                "{}: {}",
                origin.name,
                size(meter.records, meter.input.bytes_read)
            );
        }
        records += meter.records;
        file_bytes += meter.input.bytes_read;
        json_bytes += meter.json_bytes;
    }
    progress::end();

    if records > 0 {
        let most = if arguments.all {
            usize::MAX
        } else {
            USUAL_ROWS
        };
        report = table(fields.rows, most, file_bytes) + "\n" + &report;
    }
    let ratio = json_bytes as f64 / file_bytes.max(1) as f64;
    report += &size(records, file_bytes);
    report += &format!("as JSON Lines: {json_bytes} bytes, {ratio:.1} times as many");
    print(report)
}

fn table(mut rows: Vec<ReportRow>, most: usize, file_bytes: u64) -> String {
    let bits_of = |rows: &[ReportRow]| rows.iter().map(|row| row.bits).sum::<u64>();
    rows.sort_by_key(|row| std::cmp::Reverse(row.bits));
    let (shown, hidden) = rows.split_at(most.min(rows.len()));
    let mut entries: Vec<_> = (shown.iter())
        .map(|row| (label(&row.path), Some(row.count), row.bits))
        .collect();
    if !hidden.is_empty() {
        let label = format!("({} more; see --all)", hidden.len());
        entries.push((label, None, bits_of(hidden)));
    }
    let framing = file_bytes * 8 - bits_of(&rows);
    entries.push(("(framing and padding)".into(), None, framing));

    let width = (entries.iter().map(|entry| entry.0.chars().count())).fold(0, usize::max);
    let line = |label: &str, [count, bytes, mean]: [&str; 3], share: &str| {
        let gap = " ".repeat(width - label.chars().count());
        let line = format!("{label}{gap} {count:>10} {bytes:>11} {mean:>11}  {share}");
        line.trim_end().to_owned() + "\n"
    };
    let mut table = line("field", ["count", "bytes", "bits/value"], " share");
    for (label, count, bits) in entries {
        let share = bits as f64 / (file_bytes * 8) as f64;
        let bar = "█".repeat((share * BAR_CELLS).round() as usize);
        let mean = count.map(|count| format!("{:.1}", bits as f64 / count as f64));
        let count = count.map(|count| count.to_string());
        let (count, mean) = (count.unwrap_or_default(), mean.unwrap_or_default());
        let cells = [&count[..], &((bits + 4) / 8).to_string(), &mean];
        table += &line(&label, cells, &format!("{:5.1}% {bar}", share * 100.0));
    }
    table
}

/// The text to show for a field's path. Control characters are replaced, so that a field's name
/// cannot send escape codes to the terminal.
fn label(path: &str) -> String {
    if path.is_empty() {
        return "(record)".into();
    }
    path.replace(char::is_control, "\u{fffd}")
}
