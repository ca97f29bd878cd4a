//! Where a command writes: a stream, or a file that stays as it was unless the command succeeds.
//!
//! | file | holds |
//! |---|---|
//! | `target` | whether a path names a file, or a stream such as a pipe or a descriptor |
//! | `transaction` | a replacement or an append that a failure or a signal undoes |
//! | `watched` | writes that notice when another program truncates or deletes the file |
//! | `access` | the mode, owner and group of a new file |
//! | `lock` | the lock by which writers of a record file take turns |
//! | `inherited` | what the caller's descriptors say about the file |

mod access;
#[cfg(unix)]
mod inherited;
mod lock;
mod target;
mod transaction;
mod watched;

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::input::{Origin, named};
use crate::progress;
use access::Access;
use target::Target;
use transaction::Transaction;
pub use watched::LengthChanged;
use watched::WatchedFile;

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Json,
    Dictionary,
    /// Writers of records take turns. With `live`, the file is written in place and never undone.
    Records {
        append: bool,
        live: bool,
    },
}

/// No sink has a buffer, so a block that has been written survives the death of the process.
enum Sink {
    /// A pipe or a device, or any inherited descriptor that takes JSON.
    Stream(File),
    /// A regular file behind an inherited descriptor.
    Redirected {
        file: WatchedFile,
        _lock: Option<File>,
    },
    /// The named file of `--live`.
    InPlace(WatchedFile),
    Transaction(Transaction),
}

pub struct Output {
    pub name: String,
    pub bytes_written: u64,
    /// Whether it is standard output, under any name.
    pub is_standard: bool,
    sink: Sink,
    /// Under `--live`, the blocks that wait for `flush`. They reach the file in a single write, so
    /// if that write is refused, all their records can be written again without duplicates.
    unflushed: Option<Vec<u8>>,
}

impl Output {
    /// Fails before it changes anything if one of the inputs is missing.
    pub fn open(path: Option<&Path>, content: Content, inputs: &[Origin]) -> Outcome<Self> {
        let path = named(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let unwritten = |error| Failure::writing(&name, &error);
        let target = match (path, content) {
            // This also reopens a `/dev/fd/N`, whose own offset need not be at the file's end.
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
        // After `> FILE 2>&1`, which `nohup` also sets up, a message would damage the file.
        let is_error_file = |it: Handle| target::is_regular(it.as_file()) && Some(it) == identity;
        if content != Content::Json && Handle::stderr().is_ok_and(is_error_file) {
            progress::mute();
        }
        let sink = Sink::open(target, content, access).map_err(unwritten)?;
        let output = Self {
            name,
            bytes_written: 0,
            is_standard,
            sink,
            unflushed: matches!(content, Content::Records { live: true, .. }).then(Vec::new),
        };
        if content != Content::Json && output.is_terminal() {
            let advice = "name a file with -o, or redirect the output";
            return Err(Failure::new("will not write binary to a terminal", advice));
        }
        Ok(output)
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.sink, Sink::Stream(file) if file.is_terminal())
    }

    /// Makes the output permanent. Dropping it instead undoes a transaction.
    pub fn commit(self) -> Outcome<()> {
        let outcome = match self.sink {
            Sink::Stream(_) | Sink::Redirected { .. } => Ok(()),
            Sink::InPlace(watched) => watched.file.sync_all(),
            Sink::Transaction(transaction) => transaction.commit(),
        };
        outcome.map_err(|error| Failure::writing(&self.name, &error))
    }
}

impl Sink {
    fn open(target: Target, content: Content, access: Access) -> io::Result<Self> {
        let is_records = matches!(content, Content::Records { .. });
        match (target, content) {
            (Target::Stream(file), _) if content == Content::Json || !target::is_regular(&file) => {
                Ok(Self::Stream(file))
            }
            (Target::Stream(file), _) => {
                let live = matches!(content, Content::Records { live: true, .. });
                // Before the wait for the lock, during which the file may be deleted.
                let file = WatchedFile::inherited(file, live)?;
                let _lock = is_records.then(|| lock::redirection(&file.file)).flatten();
                Ok(Self::Redirected { file, _lock })
            }
            (Target::File(path), Content::Records { append, live: true }) => {
                Self::in_place(&path, append, &access)
            }
            (Target::File(path), Content::Records { append: true, .. }) => {
                Transaction::append(path, access).map(Self::Transaction)
            }
            (Target::File(path), _) => {
                Transaction::replace(path, access, is_records).map(Self::Transaction)
            }
        }
    }

    fn in_place(path: &Path, append: bool, access: &Access) -> io::Result<Self> {
        access.create_if_missing(path)?;
        let file = lock::open(path)?;
        if append {
            target::expect_records(&file)?;
        } else {
            file.set_len(0)?;
        }
        WatchedFile::new(file).map(Self::InPlace)
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(unflushed) = &mut self.unflushed {
            return unflushed.write(bytes);
        }
        let is_console = cfg!(windows) && self.is_standard && self.is_terminal();
        let count = match &mut self.sink {
            // Only `Stdout` converts UTF-8 for a Windows console.
            _ if is_console => io::stdout().write(bytes),
            Sink::Stream(file) => file.write(bytes),
            Sink::Redirected { file, .. } | Sink::InPlace(file) => file.write(bytes),
            Sink::Transaction(transaction) => transaction.write(bytes),
        }?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(blocks) = self.unflushed.take() else {
            return Ok(());
        };
        let outcome = self.write_all(&blocks);
        self.unflushed = Some(Vec::new());
        outcome
    }
}
