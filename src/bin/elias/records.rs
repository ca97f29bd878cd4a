//! What the commands that read a record file share.

use std::io::{BufReader, Read};
use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde_elias::adaptive::RecordReader;
use serde_elias::{Error, ErrorKind, Options};

use crate::failure::{Failure, Outcome, io_cause};
use crate::input::Input;

/// How a record file starts, in every version.
pub const MARK: [u8; 2] = [0xe1, 0x1b];

/// As deep as the main thread's stack allows, since a program may have raised its own limit.
const MAX_DEPTH: usize = if cfg!(unix) { 1024 } else { 256 };

#[derive(clap::Args)]
pub struct Source {
    /// The record file [default: standard input]
    file: Option<PathBuf>,
    /// Refuse a record that decodes to more than this
    #[arg(long, value_name = "BYTES", default_value_t = 1 << 30)]
    max_record_bytes: u64,
}

impl Source {
    pub fn open(&self) -> Outcome<Input> {
        let input = Input::open(self.file.as_deref())?;
        if input.is_terminal {
            let advice = "name a record file, or redirect the input";
            return Err(Failure::new("will not read binary from a terminal", advice));
        }
        Ok(input)
    }

    pub fn reader<R: Read, T: DeserializeOwned>(&self, input: R) -> RecordReader<BufReader<R>, T> {
        let options = Options::new()
            .max_depth(MAX_DEPTH)
            .max_message_bytes(self.max_record_bytes)
            .max_decoded_bytes(self.max_record_bytes);
        RecordReader::with_options(BufReader::with_capacity(1 << 16, input), options)
    }
}

/// Words the reader's error for a user of the command.
pub fn failure(name: &str, error: &Error) -> Failure {
    if let Some(cause) = io_cause(error) {
        return Failure::new(name, cause);
    }
    let advice = match error.kind() {
        ErrorKind::InvalidHeader if error.offset() == Some(0) => {
            return not_records(name);
        }
        ErrorKind::SizeLimit | ErrorKind::DecodedSizeLimit => "--max-record-bytes raises the limit",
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
