//! `elias train`.

use std::io::{Read, Write};
use std::path::PathBuf;

use serde_elias::adaptive::{Dictionary, RecordReader};

use crate::failure::{Failure, Outcome};
use crate::input::Input;
use crate::json::{Line, Parser, Reading, Record};
use crate::output::{Output, print};
use crate::progress::{self, counted};
use crate::records::{self, MARK};

#[derive(clap::Args)]
pub struct Arguments {
    /// The samples, as JSON Lines or a record file [default: standard input]
    file: Option<PathBuf>,
    /// The dictionary, which contains text from the samples [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the dictionary to this size, instead of about 110 KiB
    #[arg(long, value_name = "BYTES")]
    max_bytes: Option<usize>,
    #[command(flatten)]
    reading: Reading,
}

/// Records that are kept from training, to measure on: a tenth, or fewer to bound the memory.
struct Trial {
    records: Vec<(u64, Record)>,
    weight: u64,
    /// A record is kept if its ticket is below this.
    bound: u64,
    seen: u64,
}

impl Trial {
    const MOST_WEIGHT: u64 = 4 << 20;

    fn new() -> Self {
        Self {
            records: Vec::new(),
            weight: 0,
            bound: u64::MAX / 10,
            seen: 0,
        }
    }

    /// Hands the record back if it is for training.
    fn offer(&mut self, record: Record) -> Option<Record> {
        // Steps of the golden ratio spread evenly, and fall in with no cycle in the data.
        let ticket = self.seen.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.seen += 1;
        if ticket >= self.bound {
            return Some(record);
        }
        self.weight += record.weight();
        self.records.push((ticket, record));
        while self.weight > Self::MOST_WEIGHT && self.records.len() > 1 {
            self.bound /= 2;
            self.records.retain(|&(ticket, _)| ticket < self.bound);
            self.weight = self.records.iter().map(|(_, it)| it.weight()).sum();
        }
        None
    }

    fn report(&self, dictionary: &Dictionary) -> Result<String, Box<dyn std::error::Error>> {
        let (mut bytes, mut json_bytes) = (0, 0);
        for (_, record) in &self.records {
            let message = dictionary.encode(record)?;
            bytes += message.len();
            let Line(line) = dictionary.decode(&message)?;
            json_bytes += line.trim_ascii_end().len();
        }
        let mean = |total: usize| total as f64 / self.records.len() as f64;
        Ok(format!(
            "expect {:.1} bytes a message (JSON takes {:.1}), measured on {} kept from training",
            mean(bytes),
            mean(json_bytes),
            counted(self.records.len() as u64, "record"),
        ))
    }
}

pub fn run(arguments: &Arguments) -> Outcome<()> {
    let input = Input::open(arguments.file.as_deref())?;
    let mut output = Output::create(arguments.output.as_deref(), &input)?.for_binary()?;
    let name = input.name.clone();

    let (mut trial, mut failure) = (Trial::new(), None);
    let samples = samples(input, arguments.reading)?
        .map_while(|sample| sample.map_err(|it| failure = Some(it)).ok())
        .filter_map(|sample| trial.offer(sample));
    let dictionary = match arguments.max_bytes {
        Some(bytes) => Dictionary::train_within(samples, bytes),
        None => Dictionary::train(samples),
    };
    failure.map_or(Ok(()), Err)?;
    let dictionary = dictionary.map_err(|error| Failure::new(&name, error))?;
    if trial.seen < 2 {
        let cause = "training needs at least two records; --array splits a top-level array";
        return Err(Failure::new(name, cause));
    }
    let expected = trial.report(&dictionary);
    let expected = expected.map_err(|error| Failure::new(&name, error))?;

    let bytes = dictionary.as_bytes();
    (output.write_all(bytes)).map_err(|error| Failure::writing(&output.name, &error))?;
    let is_standard = output.is_standard();
    output.commit()?;
    let (id, len, records) = (dictionary.id(), bytes.len(), counted(trial.seen, "record"));
    let report = format!("dictionary {id:08x}: {len} bytes, from {records}\n{expected}");
    if is_standard {
        progress::say(report);
        return Ok(());
    }
    print(report)
}

fn samples(
    mut input: Input,
    reading: Reading,
) -> Outcome<Box<dyn Iterator<Item = Outcome<Record>>>> {
    let (name, mut start) = (input.name.clone(), Vec::new());
    let outcome = (&mut input).take(MARK.len() as u64).read_to_end(&mut start);
    outcome.map_err(|error| Failure::new(&name, error))?;
    let is_record_file = start == MARK;
    let input = std::io::Cursor::new(start).chain(input);
    if is_record_file {
        let reader = RecordReader::new(std::io::BufReader::new(input));
        let explain = move |error| records::failure(&name, &error);
        return Ok(Box::new(reader.map(move |it| it.map_err(&explain))));
    }
    let mut parser = Parser::new(input, reading);
    Ok(Box::new(std::iter::from_fn(move || {
        let record = parser.next().map_err(|fault| Failure::new(&name, fault));
        record.map(Option::<&Record>::cloned).transpose()
    })))
}
