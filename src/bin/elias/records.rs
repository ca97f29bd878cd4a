//! Opens record files for the subcommands that read them, and explains the reader's errors.

use std::io::{BufReader, Read};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_elias::adaptive::RecordReader;
use serde_elias::{Error, ErrorKind, Options};

use crate::failure::{Failure, Outcome, io_cause};
use crate::input::{self, Input, Origin};
use crate::part::Part;
use crate::progress;

/// The magic number that a record file starts with, in every version of the format.
pub const MARK: [u8; 2] = [0xe1, 0x1b];

/// How deep the records that the command reads may nest. A file's writer may have raised the
/// library's default limit, so this is as high as the main thread's stack allows.
const MAX_DEPTH: usize = if cfg!(unix) { 1024 } else { 256 };

pub type Reader<T, R = Input> = RecordReader<BufReader<R>, T>;

#[derive(clap::Args)]
pub struct Source {
    /// The record files [default: standard input]
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub limits: Limits,
}

#[derive(Clone, Copy, clap::Args)]
pub struct Limits {
    /// Refuse a record that decodes to more than this
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 30)]
    pub max_record_bytes: u64,
}

impl Limits {
    pub fn reader<T: DeserializeOwned, R: Read>(self, input: R) -> Reader<T, R> {
        let options = Options::new()
            .max_depth(MAX_DEPTH)
            .max_message_bytes(self.max_record_bytes)
            .max_decoded_bytes(self.max_record_bytes);
        RecordReader::with_options(BufReader::with_capacity(1 << 16, input), options)
    }

    pub fn open<T: DeserializeOwned>(
        self,
        origin: &Origin,
        part: Option<Part>,
    ) -> Outcome<Reader<T>> {
        let Some(part) = part else {
            return Ok(self.reader(open_binary(origin)?));
        };
        let Some(len) = origin.len()? else {
            let cause = "--part needs a regular file, which it can seek in";
            return Err(Failure::new(&origin.name, cause));
        };
        let reader = self.reader(origin.open()?).range(part.range(len));
        reader.map_err(|error| failure(&origin.name, &error, Some(part)))
    }
}

pub fn open_binary(origin: &Origin) -> Outcome<Input> {
    let input = origin.open()?;
    if input.is_terminal {
        let advice = "name a record file, or redirect the input";
        return Err(Failure::new("will not read binary from a terminal", advice));
    }
    Ok(input)
}

pub fn start_progress(origins: &[Origin], part: Option<Part>) {
    let share = |total| part.map(|part| part.range(total)).unwrap_or(0..total);
    progress::start((input::total_bytes(origins).map(share)).map(|bytes| bytes.end - bytes.start));
}

/// Whether `reader`, which skips damaged data, found nothing but damage in the whole file.
pub fn is_all_damage<T>(reader: &Reader<T>, origin: &Origin, part: Option<Part>) -> bool {
    let Some(damage) = reader.last_damage().filter(|_| reader.segments() == 0) else {
        return false;
    };
    part.is_none() || origin.len().is_ok_and(|len| len == Some(damage.end))
}

/// Whether `error` must stop even a reader that skips damaged data.
///
/// Such a reader treats an unknown version as damage, so `UnsupportedVersion` has only one meaning
/// here: a record holds a nested record file. That is fatal under `--part`, since the reader of
/// another part could mistake the nested file's records for the outer file's.
pub fn is_fatal(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Io | ErrorKind::UnsupportedVersion)
}

/// Turns the reader's error into a message with advice for a user of the command.
pub fn failure(name: &str, error: &Error, part: Option<Part>) -> Failure {
    if let Some(cause) = io_cause(error) {
        return Failure::new(name, cause);
    }
    let advice = match error.kind() {
        ErrorKind::InvalidHeader if error.offset() == Some(0) => {
            return not_records(name);
        }
        ErrorKind::SizeLimit | ErrorKind::DecodedSizeLimit => "--max-record-bytes raises the limit",
        ErrorKind::UnsupportedVersion if part.is_some() => {
            "discard what the parts gave, and read it without --part"
        }
        ErrorKind::UnsupportedVersion => "a later release may read it",
        _ => "`elias unpack --skip-damage` reads what is intact",
    };
    Failure::new(name, format_args!("{error}; {advice}"))
}

fn not_records(name: &str) -> Failure {
    let cause = "this does not start as a record file does; `elias pack` makes one from JSON, \
                 and `elias check` looks further in";
    Failure::new(name, cause)
}
