//! `elias check`.

use std::process::ExitCode;

use serde::de::IgnoredAny;
use serde_elias::ErrorKind;

use crate::failure::Outcome;
use crate::output::print;
use crate::progress::counted;
use crate::records::{self, Source};

pub const STATUSES: &str = "\
Exit status:
  0  the file is intact
  1  it is damaged, or cannot be read
  3  it has no damage, but a writer has not finished, or it was cut between blocks";

const UNFINISHED: u8 = 3;

pub fn run(source: &Source) -> Outcome<ExitCode> {
    let input = source.open()?;
    let name = input.name.clone();
    let mut reader = source.reader(input).skip_damage();
    let (mut count, mut faults) = (0, 0);
    for record in &mut reader {
        match record {
            Ok(IgnoredAny) => count += 1,
            Err(error) if error.kind() == ErrorKind::Io => {
                return Err(records::failure(&name, &error));
            }
            Err(error) => {
                faults += 1;
                print(format_args!("after {}: {error}", counted(count, "record")))?;
            }
        }
    }
    let (verdict, status) = match (faults, reader.unfinished_runs()) {
        (0, 0) if reader.is_finished() => ("intact and finished".into(), 0),
        (0, 0) if reader.segments() == 0 => ("empty".into(), 0),
        (0, 0) => ("intact; version 1 does not mark its end".into(), 0),
        (0, runs) => (counted(runs, "unfinished run"), UNFINISHED),
        _ if reader.segments() == 0 => ("not a record file, or damaged throughout".into(), 1),
        (1, _) => ("1 damaged stretch".into(), 1),
        _ => (format!("{faults} damaged stretches"), 1),
    };
    let (records, segments) = (
        counted(count, "record"),
        counted(reader.segments(), "segment"),
    );
    print(format_args!("{name}: {records} in {segments}, {verdict}"))?;
    Ok(status.into())
}
