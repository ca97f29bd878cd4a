//! `elias pack`: turns JSON into a record file.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use serde_elias::adaptive::RecordWriter;

use crate::failure::{Failure, Outcome, io_cause};
use crate::input::{self, Origin};
use crate::json::{Reader, Reading, Records, Remarks, Repairs};
use crate::output::{Content, LengthChanged, Output};
use crate::progress::{self, counted};
use crate::relay::{Relay, Sender};
use crate::signals::{self, Arrival};

/// How long a record waits for more records to join its batch. `--live` promises to write each
/// record within a second, and flushes after each batch. This delay is half of that second, which
/// leaves a margin for a busy machine.
const BATCH_DELAY: Duration = Duration::from_millis(500);
/// After a signal, `--live` has this long to finish the file. Then the signal kills the process.
const GRACE: Duration = Duration::from_secs(10);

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
    /// Write each record to the file within a second, and keep the records when stopped by a signal
    #[arg(long)]
    live: bool,
    #[command(flatten)]
    reading: Reading,
    /// Start a new segment after this many bytes; damage costs the rest of its segment
    #[arg(long, value_name = "BYTES")]
    segment_bytes: Option<u64>,
}

impl Arguments {
    fn start_run<'a>(&self, output: &'a mut Output) -> RecordWriter<&'a mut Output> {
        match self.segment_bytes {
            Some(bytes) => RecordWriter::new(output).segment_bytes(bytes),
            None => RecordWriter::new(output),
        }
    }
}

pub fn execute(arguments: &Arguments) -> Outcome<()> {
    let &Arguments { append, live, .. } = arguments;
    let origins: Arc<[Origin]> = Origin::list(&arguments.files).into();
    let content = Content::Records { append, live };
    let mut output = Output::open(arguments.output.as_deref(), content, &origins)?;
    let target = output.name.clone();
    let needs_new_run = |error: &serde_elias::Error| {
        let cause = io_cause(error).and_then(io::Error::get_ref);
        live && cause.is_some_and(|cause| cause.is::<LengthChanged>())
    };

    let stop = live.then(watch_for_stop).transpose()?;
    progress::start(input::total_bytes(&origins));
    let mut reading = arguments.reading;
    reading.live = live;
    let mut parsing = Parsing::new(reading, stop.clone());
    let inputs = Arc::clone(&origins);
    let mut relay = Relay::start(BATCH_DELAY, move |sender| {
        (parsing.parse_all(&inputs, sender), parsing)
    })?;
    let mut writer = arguments.start_run(&mut output);
    while let Some(records) = relay.next() {
        // Under `--live`, another program may have truncated the file, as in log rotation. The
        // flush then fails, and this loop writes the batch again with a new writer.
        loop {
            let encoded = encode(records, &mut writer, &origins, &target);
            match if live { writer.flush() } else { Ok(()) } {
                Err(error) if needs_new_run(&error) => drop(writer),
                Err(error) => return Err(unwritten(&target, &error)),
                Ok(()) => break encoded?,
            }
            writer = arguments.start_run(&mut output);
        }
    }
    let (parsed, parsing) = relay.finish();
    progress::end();
    if parsed.is_err() && !live {
        return parsed;
    }

    let finished = match writer.finish().map(drop) {
        Err(error) if needs_new_run(&error) => arguments.start_run(&mut output).finish().map(drop),
        finished => finished,
    };
    finished.map_err(|error| unwritten(&target, &error))?;
    let (before, after) = (parsing.bytes_read, output.bytes_written);
    output.commit()?;
    parsing.repairs.report();
    match parsed {
        Err(Failure::Message(cause)) if parsing.reached_end && is_stopped(stop.as_ref()) => {
            progress::say(format_args!(
                "stopped in a record, which is left out: {cause}"
            ));
        }
        parsed => parsed?,
    }
    if arguments.output.is_some() {
        let records = counted(parsing.records, "record");
        progress::say_on_terminal(format_args!("{records}, {before} bytes packed to {after}"));
    }
    Ok(())
}

fn encode(
    records: &Records,
    writer: &mut RecordWriter<&mut Output>,
    origins: &[Origin],
    target: &str,
) -> Outcome<()> {
    records.iter().try_for_each(|(location, record)| {
        let (name, line) = (&origins[location.input].name, location.line);
        (writer.write(&record)).map_err(|error| match io_cause(&error) {
            Some(_) => unwritten(target, &error),
            None => Failure::new(name, format_args!("line {line}: {error}")),
        })
    })
}

fn unwritten(target: &str, error: &serde_elias::Error) -> Failure {
    match io_cause(error) {
        Some(cause) => Failure::writing(target, cause),
        None => Failure::new(target, error),
    }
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

/// The state of the thread that reads and parses the JSON inputs.
struct Parsing {
    reading: Reading,
    stop: Option<Arrival>,
    repairs: Repairs,
    records: u64,
    bytes_read: u64,
    /// Whether the parser reached the end of its latest input. If so, and a signal has arrived, a
    /// parse error only means that the signal cut the last record short.
    reached_end: bool,
}

impl Parsing {
    fn new(reading: Reading, stop: Option<Arrival>) -> Self {
        Self {
            reading,
            stop,
            repairs: Repairs::default(),
            bytes_read: 0,
            records: 0,
            reached_end: false,
        }
    }

    fn parse_all(&mut self, origins: &[Origin], sender: &Sender<Records>) -> Outcome<()> {
        let mut remarks = Remarks::new(self.reading);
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
                remarks.note(name, record);
                self.records += 1;
                sender.add(|records| records.push(index, record));
            };
            drop(reader);
            self.bytes_read += input.bytes_read;
            self.reached_end = input.reached_end;
            if outcome.is_err() || is_stopped(self.stop.as_ref()) {
                return outcome;
            }
        }
        Ok(())
    }
}
