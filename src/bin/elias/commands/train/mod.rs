//! `elias train`: builds a compression dictionary from sample records.
//!
//! | file | holds |
//! |---|---|
//! | `samples` | the records of an input, whether it is JSON or a record file |
//! | `trial` | the held-out records, on which the dictionary is measured |

mod samples;
mod trial;

use std::io::Write;
use std::iter;
use std::path::PathBuf;

use serde_elias::adaptive::Dictionary;

use crate::failure::{Failure, Outcome};
use crate::input::{self, Origin};
use crate::json::{Reading, Repairs};
use crate::output::{Content, Output};
use crate::progress::{self, counted, print};
use crate::records::Limits;
use trial::Trial;

#[derive(clap::Args)]
pub struct Arguments {
    /// The samples, as JSON, JSON Lines or record files [default: standard input]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The dictionary, which contains text from the samples [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the dictionary within this size [default: 110 KiB]
    #[arg(long, value_name = "BYTES")]
    max_bytes: Option<usize>,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    limits: Limits,
}

pub fn execute(arguments: &Arguments) -> Outcome<()> {
    let origins = Origin::list(&arguments.files);
    let mut output = Output::open(arguments.output.as_deref(), Content::Dictionary, &origins)?;
    let name = match &origins[..] {
        [origin] => &origin.name,
        _ => "the inputs",
    };

    let mut trial = Trial::new();
    let dictionary = train(arguments, &origins, &mut trial)?;
    let dictionary = dictionary.map_err(|error| Failure::new(name, error))?;
    if trial.seen < 2 {
        let cause = "training needs at least two records; --array splits a top-level array";
        return Err(Failure::new(name, cause));
    }
    let expected = trial.report(&dictionary);
    let expected = expected.map_err(|error| Failure::new(name, error))?;

    let bytes = dictionary.as_bytes();
    (output.write_all(bytes)).map_err(|error| Failure::writing(&output.name, &error))?;
    let is_standard = output.is_standard;
    output.commit()?;
    let (id, len, records) = (dictionary.id(), bytes.len(), counted(trial.seen, "record"));
    let report = format!("dictionary {id:08x}: {len} bytes, from {records}\n{expected}");
    if is_standard {
        progress::say(report);
        return Ok(());
    }
    print(report)
}

/// Reads the samples, and trains a dictionary on those that `trial` does not hold out for testing.
/// The outer error is from reading the samples, and the inner error from training.
fn train(
    arguments: &Arguments,
    origins: &[Origin],
    trial: &mut Trial,
) -> Outcome<serde_elias::Result<Dictionary>> {
    progress::start(input::total_bytes(origins));
    let (repairs, mut failure, mut left_out) = (Repairs::default(), None, 0);
    let samples = (origins.iter())
        .map(|origin| samples::of(origin, arguments.reading, arguments.limits, &repairs))
        .flat_map(|opened| opened.unwrap_or_else(|it| Box::new(iter::once(Err(it)))))
        .map_while(|sample| sample.map_err(|it| failure = Some(it)).ok())
        .inspect(|sample| left_out += u64::from(!sample.can_be_encoded()))
        .filter(|sample| sample.can_be_encoded())
        .filter_map(|sample| trial.offer(sample));
    let dictionary = match arguments.max_bytes {
        Some(bytes) => Dictionary::train_within(samples, bytes),
        None => Dictionary::train(samples),
    };
    progress::end();
    failure.map_or(Ok(()), Err)?;
    repairs.report();
    if left_out > 0 {
        let records = counted(left_out, "record");
        progress::say(format_args!(
            "left out {records}: a sample may nest 256 deep, and have 1 GiB"
        ));
    }
    Ok(dictionary)
}
