//! `elias stats`.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};

use serde::de::IgnoredAny;
use serde_elias::ReportRow;
use serde_elias::adaptive::RecordReader;

use crate::failure::Outcome;
use crate::input::Input;
use crate::json::Line;
use crate::output::print;
use crate::progress::counted;
use crate::records::{self, Source};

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

/// Measures the JSON of the bytes that pass through it, so that a pipe need be read only once.
struct JsonMeter {
    input: Input,
    reader: RecordReader<BufReader<VecDeque<u8>>, Line>,
    records: u64,
    json_bytes: u64,
}

impl Read for JsonMeter {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.reader.get_mut().get_mut().extend(&buffer[..count]);
        // Damage is left for the other reader to report.
        while let Ok(Some(Line(line))) = self.reader.try_next() {
            self.records += 1;
            self.json_bytes += line.len() as u64;
        }
        Ok(count)
    }
}

pub fn run(arguments: &Arguments) -> Outcome<()> {
    let source = &arguments.source;
    let mut meter = JsonMeter {
        input: source.open()?,
        reader: source.reader(VecDeque::new()),
        records: 0,
        json_bytes: 0,
    };
    let rows = source.reader::<_, IgnoredAny>(&mut meter).explain();
    let rows = rows.map_err(|error| records::failure(&meter.input.name, &error))?;
    meter.input.hide_progress();

    let file_bytes = meter.input.bytes_read;
    let mut report = String::new();
    if meter.records > 0 {
        let most = if arguments.all {
            usize::MAX
        } else {
            USUAL_ROWS
        };
        report = table(rows, most, file_bytes) + "\n";
    }
    let (records, json_bytes) = (counted(meter.records, "record"), meter.json_bytes);
    let ratio = json_bytes as f64 / file_bytes.max(1) as f64;
    report += &format!("{records} in {file_bytes} bytes\n");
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

/// A name comes from the file, so it must not be able to steer the terminal.
fn label(path: &str) -> String {
    if path.is_empty() {
        return "(record)".into();
    }
    path.replace(char::is_control, "\u{fffd}")
}
