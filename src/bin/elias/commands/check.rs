//! `elias check`: counts the records of record files, and lists any damage.

use std::process::ExitCode;

use serde::de::IgnoredAny;

use crate::failure::{Failure, Outcome};
use crate::input::Origin;
use crate::part::Part;
use crate::progress::{self, counted, print};
use crate::records::{self, Source};

pub const STATUSES: &str = "\
Exit status, for the worst of the files:
  0  the file is intact
  1  it is damaged, or cannot be read
  3  it has no damage, but a writer has not finished, or it was cut between blocks";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    #[arg(long, value_name = "K/N", help = Part::HELP)]
    part: Option<Part>,
}

/// The verdict on one file. The variants are ordered from best to worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Health {
    Intact,
    Unfinished,
    Damaged,
}

pub fn execute(arguments: &Arguments) -> ExitCode {
    let origins = Origin::list(&arguments.source.files);
    records::start_progress(&origins, arguments.part);
    let health = |origin| {
        check(origin, arguments, origins.len() > 1).unwrap_or_else(|failure| {
            if let Failure::Message(message) = failure {
                progress::say(message);
            }
            Health::Damaged
        })
    };
    ExitCode::from(match origins.iter().map(health).max() {
        None | Some(Health::Intact) => 0,
        Some(Health::Damaged) => 1,
        Some(Health::Unfinished) => 3,
    })
}

fn check(origin: &Origin, arguments: &Arguments, is_one_of_several: bool) -> Outcome<Health> {
    let part = arguments.part;
    let name = match part {
        Some(part) => format!("{}, part {part}", origin.name),
        None => origin.name.clone(),
    };
    let prefix = if is_one_of_several || part.is_some() {
        format!("{name}: ")
    } else {
        String::new()
    };
    let mut reader = arguments.source.limits.open(origin, part)?.skip_damage();
    let (mut count, mut faults) = (0, 0);
    for record in &mut reader {
        match record {
            Ok(IgnoredAny) => count += 1,
            Err(error) if records::is_fatal(&error) => {
                return Err(records::failure(&name, &error, part));
            }
            Err(error) => {
                faults += 1;
                let records = counted(count, "record");
                print(format_args!("{prefix}after {records}: {error}"))?;
            }
        }
    }
    let (verdict, health) = match (faults, reader.unfinished_runs()) {
        (0, 0) if reader.is_finished() => ("intact and finished".into(), Health::Intact),
        (0, 0) if reader.segments() == 0 => ("empty".into(), Health::Intact),
        (0, 0) if part.is_some() => ("intact".into(), Health::Intact),
        (0, 0) => (
            "intact; version 1 does not mark its end".into(),
            Health::Intact,
        ),
        (0, runs) => (counted(runs, "unfinished run"), Health::Unfinished),
        _ if records::is_all_damage(&reader, origin, part) => (
            "not a record file, or damaged throughout".into(),
            Health::Damaged,
        ),
        (1, _) => ("1 damaged stretch".into(), Health::Damaged),
        _ => (format!("{faults} damaged stretches"), Health::Damaged),
    };
    let (records, segments) = (
        counted(count, "record"),
        counted(reader.segments(), "segment"),
    );
    print(format_args!("{name}: {records} in {segments}, {verdict}"))?;
    Ok(health)
}
