//! `elias pack`.

use std::path::PathBuf;

use serde_elias::adaptive::RecordWriter;

use crate::failure::{Failure, Outcome, io_cause};
use crate::input::Input;
use crate::json::{Parser, Reading};
use crate::output::Output;
use crate::progress::{self, counted};

#[derive(clap::Args)]
pub struct Arguments {
    /// JSON or JSON Lines, in UTF-8 or UTF-16 [default: standard input]
    file: Option<PathBuf>,
    /// The record file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add to the record file instead of replacing it
    #[arg(short, long, requires = "output")]
    append: bool,
    #[command(flatten)]
    reading: Reading,
    /// Start a new segment after this many bytes; damage costs the rest of its segment
    #[arg(long, value_name = "BYTES")]
    segment_bytes: Option<u64>,
}

pub fn run(arguments: &Arguments) -> Outcome<()> {
    let mut input = Input::open(arguments.file.as_deref())?;
    let open = if arguments.append {
        Output::append
    } else {
        Output::create
    };
    let output = open(arguments.output.as_deref(), &input)?.for_binary()?;
    let (source, target) = (input.name.clone(), output.name.clone());
    let failure = |error: serde_elias::Error, line: u64| match io_cause(&error) {
        Some(cause) => Failure::writing(&target, cause),
        None => Failure::new(&source, format_args!("line {line}: {error}")),
    };

    let mut writer = RecordWriter::new(output);
    if let Some(bytes) = arguments.segment_bytes {
        writer = writer.segment_bytes(bytes);
    }
    let mut parser = Parser::new(&mut input, arguments.reading);
    let mut count = 0;
    while let Some(record) = parser
        .next()
        .map_err(|fault| Failure::new(&source, fault))?
    {
        (writer.write(record)).map_err(|error| failure(error, record.line))?;
        count += 1;
    }
    drop(parser);
    let output = writer.finish().map_err(|error| failure(error, 0))?;
    let (before, after) = (input.bytes_read, output.bytes_written);
    output.commit()?;
    if arguments.output.is_some() {
        let records = counted(count, "record");
        progress::remark(format_args!("{records}, {before} bytes packed to {after}"));
    }
    Ok(())
}
