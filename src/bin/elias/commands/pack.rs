//! `elias pack`.

use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use serde_elias::adaptive::RecordWriter;

use crate::failure::{Failure, Outcome, io_cause};
use crate::input::{self, Origin};
use crate::json::{Reader, Reading, Records, Repairs};
use crate::output::{Content, Output};
use crate::progress::{self, counted};
use crate::relay::{Relay, Sender};
use crate::signals::{self, Arrival};

/// How long a record waits for others to share its block. Half of the second that `--live` promises
/// is left for a busy machine.
const PATIENCE: Duration = Duration::from_millis(500);
/// How long `--live` may take to finish after a signal, before the signal has its usual effect.
const GRACE: Duration = Duration::from_secs(10);

const NON_FINITE: &str = "NaN and the infinities are stored as floats; \
                          `elias unpack` prints them as \"NaN\", \"Infinity\" and \"-Infinity\"";

#[derive(clap::Args)]
pub struct Arguments {
    /// JSON or JSON Lines, in UTF-8 or UTF-16 [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The record file [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Add to the record file instead of replacing it
    #[arg(short, long, requires = "output")]
    append: bool,
    /// Write each record in place within a second, and keep the run when stopped
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    reading: Reading,
    /// Start a new segment after this many bytes; damage costs the rest of its segment
    #[arg(long, value_name = "BYTES")]
    segment_bytes: Option<u64>,
}

pub fn execute(arguments: &Arguments) -> Outcome<()> {
    let &Arguments { append, live, .. } = arguments;
    let origins: Arc<[Origin]> = Origin::list(&arguments.files).into();
    let content = Content::Records { append, live };
    let output = Output::open(arguments.output.as_deref(), content, &origins)?;
    let target = output.name.clone();
    let unwritten = |error: serde_elias::Error| match io_cause(&error) {
        Some(cause) => Failure::writing(&target, cause),
        None => Failure::new(&target, error),
    };
    let mut writer = RecordWriter::new(output);
    if let Some(bytes) = arguments.segment_bytes {
        writer = writer.segment_bytes(bytes);
    }

    let stop = live.then(watch_for_stop).transpose()?;
    progress::start(input::total_bytes(&origins));
    let mut parsing = Parsing::new(arguments.reading, stop.clone());
    let inputs = Arc::clone(&origins);
    let mut relay = Relay::start(PATIENCE, move |sender| {
        (parsing.run(&inputs, sender), parsing)
    })?;
    let mut count = 0;
    while let Some(records) = relay.next() {
        for (place, record) in records.iter() {
            let name = &origins[place.input].name;
            writer
                .write(&record)
                .map_err(|error| match io_cause(&error) {
                    Some(_) => unwritten(error),
                    None => Failure::new(name, format_args!("line {}: {error}", place.line)),
                })?;
            count += 1;
        }
        if live {
            writer.flush().map_err(unwritten)?;
        }
    }
    let (parsed, parsing) = relay.finish();
    progress::end();
    if parsed.is_err() && !live {
        return parsed;
    }

    let output = writer.finish().map_err(unwritten)?;
    let (before, after) = (parsing.bytes_read, output.bytes_written);
    output.commit()?;
    parsing.repairs.report();
    match parsed {
        Err(Failure::Message(cause)) if parsing.has_ended && is_stopped(stop.as_ref()) => {
            progress::say(format_args!(
                "stopped in a record, which is left out: {cause}"
            ));
        }
        parsed => parsed?,
    }
    if arguments.output.is_some() {
        let records = counted(count, "record");
        progress::remark(format_args!("{records}, {before} bytes packed to {after}"));
    }
    Ok(())
}

fn watch_for_stop() -> Outcome<Arrival> {
    let give_up = |signal| {
        thread::sleep(GRACE);
        signals::die_of(signal)
    };
    let arrival = signals::watch(signals::REQUESTS, give_up);
    arrival.map_err(|error| Failure::new("cannot catch signals", error))
}

fn is_stopped(stop: Option<&Arrival>) -> bool {
    stop.is_some_and(|arrival| arrival.signal().is_some())
}

/// The work of the thread that reads the inputs.
struct Parsing {
    reading: Reading,
    stop: Option<Arrival>,
    repairs: Repairs,
    bytes_read: u64,
    /// Whether the latest input was read to its end.
    has_ended: bool,
}

impl Parsing {
    fn new(reading: Reading, stop: Option<Arrival>) -> Self {
        Self {
            reading,
            stop,
            repairs: Repairs::default(),
            bytes_read: 0,
            has_ended: false,
        }
    }

    fn run(&mut self, origins: &[Origin], sender: &Sender<Records>) -> Outcome<()> {
        let mut has_remarked = false;
        for (index, origin) in origins.iter().enumerate() {
            let (name, mut input) = (&origin.name, origin.open()?);
            if let Some(arrival) = &self.stop {
                input.end_on(arrival.clone());
            }
            let mut reader = Reader::new(&mut input, name, self.reading, &self.repairs);
            let outcome = loop {
                let record = match reader.next() {
                    Ok(Some(record)) => record,
                    end => break end.map(drop),
                };
                if record.has_non_finite && !has_remarked {
                    progress::say(format_args!("{name}: line {}: {NON_FINITE}", record.line));
                    has_remarked = true;
                }
                sender.add(|records| records.push(index, record));
            };
            drop(reader);
            self.bytes_read += input.bytes_read;
            self.has_ended = input.has_ended;
            if outcome.is_err() || is_stopped(self.stop.as_ref()) {
                return outcome;
            }
        }
        Ok(())
    }
}
