//! `elias unpack`: prints record files as JSON Lines.

use std::io::Write;
use std::mem;
use std::path::PathBuf;
use std::time::Duration;

use serde::de::IgnoredAny;

use crate::failure::{Failure, Outcome};
use crate::input::Origin;
use crate::json::Line;
use crate::output::{Content, Output};
use crate::part::Part;
use crate::progress::{self, counted};
use crate::records::{self, Limits, Source};
use crate::relay::{Batch, Relay, Sender};

/// How long a decoded line waits for more lines to join its batch, before it is printed anyway.
const BATCH_DELAY: Duration = Duration::from_millis(20);

pub const SPELLINGS: &str = "\
What JSON lacks is spelled like this:
  bytes                 an array of numbers
  NaN and infinities    \"NaN\", \"Infinity\" and \"-Infinity\"
  a non-string key      its JSON, as a string
  Some(None) and ()     null";

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    source: Source,
    /// Where to write the JSON Lines [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Report each damaged stretch, and go on after it
    #[arg(short, long)]
    skip_damage: bool,
    #[arg(long, value_name = "K/N", help = Part::HELP)]
    part: Option<Part>,
}

pub fn execute(arguments: &Arguments) -> Outcome<()> {
    let origins = Origin::list(&arguments.source.files);
    let mut output = Output::open(arguments.output.as_deref(), Content::Json, &origins)?;
    if !output.is_terminal() {
        records::start_progress(&origins, arguments.part);
    }
    let decoding = Decoding {
        limits: arguments.source.limits,
        skip_damage: arguments.skip_damage,
        part: arguments.part,
    };
    let mut relay = Relay::start(BATCH_DELAY, move |sender| {
        decoding.decode_all(&origins, sender)
    })?;
    while let Some(lines) = relay.next() {
        (lines.write(&mut output)).map_err(|error| Failure::printing(&output.name, &error))?;
    }
    relay.finish()?;
    output.commit()
}

/// The settings of the thread that reads and decodes the record files.
struct Decoding {
    limits: Limits,
    skip_damage: bool,
    part: Option<Part>,
}

impl Decoding {
    fn decode_all(&self, origins: &[Origin], sender: &Sender<Lines>) -> Outcome<()> {
        let mut failures = 0;
        for origin in origins {
            match self.decode(origin, sender) {
                Err(Failure::Message(message)) if self.skip_damage && origins.len() > 1 => {
                    sender.add(|lines| lines.warn(message));
                    failures += 1;
                }
                outcome => outcome?,
            }
        }
        match failures {
            0 => Ok(()),
            _ => Err(Failure::Message(
                counted(failures, "file") + " could not be read",
            )),
        }
    }

    fn decode(&self, origin: &Origin, sender: &Sender<Lines>) -> Outcome<()> {
        let name = &origin.name;
        let warn = |cause: &str| sender.add(|lines| lines.warn(format!("{name}: {cause}")));
        let mut reader = self.limits.open::<IgnoredAny>(origin, self.part)?;
        if self.skip_damage {
            reader = reader.skip_damage();
        }
        let mut line = Vec::new();
        while let Some(outcome) = reader.next_seed(Line(&mut line)) {
            match outcome {
                Ok(()) => sender.add(|lines| lines.push(&mut line)),
                Err(error) if self.skip_damage && !records::is_fatal(&error) => {
                    warn(&error.to_string());
                }
                Err(error) => return Err(records::failure(name, &error, self.part)),
            }
        }
        if records::is_all_damage(&reader, origin, self.part) {
            return Err(Failure::new(name, "no part of this is an intact segment"));
        }
        if reader.unfinished_runs() > 0 {
            warn("a writer has not finished, so records may be missing");
        }
        Ok(())
    }
}

#[derive(Default)]
struct Lines {
    json: Vec<u8>,
    /// Each warning, with the offset in `json` at which to print it, so that a terminal shows it
    /// between the right lines.
    warnings: Vec<(usize, String)>,
}

impl Lines {
    fn push(&mut self, line: &mut Vec<u8>) {
        // A single line can be huge, so move it if possible: a copy would double the memory used.
        if self.json.is_empty() {
            mem::swap(&mut self.json, line);
        } else {
            self.json.extend_from_slice(line);
        }
    }

    fn warn(&mut self, warning: String) {
        self.warnings.push((self.json.len(), warning));
    }

    fn write(&self, output: &mut Output) -> std::io::Result<()> {
        let mut start = 0;
        for (end, warning) in &self.warnings {
            output.write_all(&self.json[start..*end])?;
            progress::say(warning);
            start = *end;
        }
        output.write_all(&self.json[start..])
    }
}

impl Batch for Lines {
    fn bytes(&self) -> usize {
        self.json.len() + size_of_val(&self.warnings[..])
    }

    fn clear(&mut self) {
        self.json.clear();
        self.warnings.clear();
    }
}
