//! `elias unpack`.

use std::io::{BufWriter, Write};
use std::path::PathBuf;

use serde_elias::ErrorKind;

use crate::failure::{Failure, Outcome};
use crate::json::Line;
use crate::output::Output;
use crate::progress;
use crate::records::{self, Source};

pub const SPELLINGS: &str = "\
What JSON lacks is spelled like this:
  bytes                 an array of numbers
  NaN and infinities    \"NaN\", \"Infinity\" and \"-Infinity\"
  a key of another type its JSON, as a string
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
}

pub fn run(arguments: &Arguments) -> Outcome<()> {
    let mut input = arguments.source.open()?;
    let mut output = Output::create(arguments.output.as_deref(), &input)?;
    if output.is_terminal() {
        input.hide_progress();
    }
    let (source, target) = (input.name.clone(), output.name.clone());
    let unwritten = |error| Failure::writing(&target, &error);

    let mut reader = arguments.source.reader(input);
    if arguments.skip_damage {
        reader = reader.skip_damage();
    }
    let mut lines = BufWriter::with_capacity(1 << 16, &mut output);
    for record in &mut reader {
        match record {
            Ok(Line(line)) => lines.write_all(&line).map_err(unwritten)?,
            Err(error) if arguments.skip_damage && error.kind() != ErrorKind::Io => {
                lines.flush().map_err(unwritten)?;
                progress::say(format_args!("{source}: {error}"));
            }
            Err(error) => return Err(records::failure(&source, &error)),
        }
    }
    lines.flush().map_err(unwritten)?;
    drop(lines);
    if reader.segments() == 0 && reader.last_damage().is_some() {
        return Err(Failure::new(source, "no part of this is an intact segment"));
    }
    if reader.unfinished_runs() > 0 {
        progress::say(format_args!(
            "{source}: a writer has not finished, so records may be missing"
        ));
    }
    output.commit()
}
