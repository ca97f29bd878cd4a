//! Where a command writes: a stream, or a file that stays as it was unless the command succeeds.

mod access;
#[cfg(target_os = "linux")]
mod inherited;
mod lock;
mod target;
mod transaction;

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::input::{Origin, named};
use access::Access;
use target::Target;
use transaction::Transaction;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Json,
    Dictionary,
    /// Writers of records take turns. `live` writes in place, and takes nothing back.
    Records {
        append: bool,
        live: bool,
    },
}

/// No sink has a buffer, so a block that has been written survives the process.
enum Sink {
    Stream { file: File, _lock: Option<File> },
    InPlace(File),
    Transaction(Transaction),
}

pub struct Output {
    pub name: String,
    pub bytes_written: u64,
    pub is_standard: bool,
    sink: Sink,
}

impl Output {
    /// Fails before it changes anything if one of the inputs is missing.
    pub fn open(path: Option<&Path>, content: Content, inputs: &[Origin]) -> Outcome<Self> {
        let path = named(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let unwritten = |error| Failure::writing(&name, &error);
        let target = match (path, content) {
            // Also for `/dev/fd/N`, whose offset need not be at the end.
            (Some(path), Content::Records { append: true, .. }) if path.is_file() => {
                Target::File(path.to_owned())
            }
            _ => Target::find(path).map_err(unwritten)?,
        };

        let (identity, mut access) = (target.identity(), Access::default());
        for origin in inputs {
            let Some((handle, metadata)) = origin.regular_file()? else {
                continue;
            };
            if Some(&handle) == identity.as_ref() {
                return Err(unwritten(io::Error::other("it is also the input")));
            }
            access.limit_to(&metadata);
        }
        let is_standard = path.is_none()
            || matches!(target, Target::Stream(_)) && identity == Handle::stdout().ok();
        let sink = Sink::open(target, content, access).map_err(unwritten)?;
        let output = Self {
            name,
            bytes_written: 0,
            is_standard,
            sink,
        };
        if content != Content::Json && output.is_terminal() {
            let advice = "name a file with -o, or redirect the output";
            return Err(Failure::new("will not write binary to a terminal", advice));
        }
        Ok(output)
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Stream { file, .. } if file.is_terminal())
    }

    /// Makes the output last. Dropping it instead takes back what can be taken back.
    pub fn commit(self) -> Outcome<()> {
        let outcome = match self.sink {
            Sink::Stream { .. } => Ok(()),
            Sink::InPlace(file) => file.sync_all(),
            Sink::Transaction(transaction) => transaction.commit(),
        };
        outcome.map_err(|error| Failure::writing(&self.name, &error))
    }
}

impl Sink {
    fn open(target: Target, content: Content, access: Access) -> io::Result<Self> {
        let is_records = matches!(content, Content::Records { .. });
        match (target, content) {
            (Target::Stream(file), _) => Ok(Self::Stream {
                _lock: is_records.then(|| lock::redirection(&file)).flatten(),
                file,
            }),
            (Target::File(path), Content::Records { append, live: true }) => {
                Self::in_place(path, append, &access)
            }
            (Target::File(path), Content::Records { append: true, .. }) => {
                Transaction::append(path, access).map(Self::Transaction)
            }
            (Target::File(path), _) => {
                Transaction::replace(path, access, is_records).map(Self::Transaction)
            }
        }
    }

    fn in_place(path: PathBuf, append: bool, access: &Access) -> io::Result<Self> {
        access.create_if_missing(&path)?;
        let file = lock::open(&path)?;
        if append {
            target::expect_records(&file)?;
        } else {
            file.set_len(0)?;
        }
        Ok(Self::InPlace(file))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let is_console = cfg!(windows) && self.is_standard && self.is_terminal();
        let count = match &mut self.sink {
            // Only `Stdout` converts UTF-8 for a Windows console.
            _ if is_console => io::stdout().write(bytes),
            Sink::Stream { file, .. } | Sink::InPlace(file) => file.write(bytes),
            Sink::Transaction(transaction) => transaction.write(bytes),
        }?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
