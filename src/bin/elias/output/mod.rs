//! Where a command writes: a stream, or a file that stays as it was unless the command succeeds.
//!
//! | file | holds |
//! |---|---|
//! | `target` | whether a path names a file, or a stream such as a pipe or a descriptor |
//! | `transaction` | a replacement or an append that a failure or a signal undoes |
//! | `watched` | writes that notice when another program truncates or deletes the file |
//! | `access` | the mode, owner and group of a new file |
//! | `lock` | the lock by which writers of a record file take turns |
//! | `inherited` | whether the parent process has locked the file, or can read it |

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
    /// A record file, which is locked against other writers. With `live`, the file is written in
    /// place, and what was written stays even if the command fails.
    Records {
        append: bool,
        live: bool,
    },
}

/// Where the output's bytes go. No variant buffers them, so whatever has been written survives if
/// the process is killed.
enum Sink {
    /// A pipe or a device. For JSON output, also any descriptor that the command inherited.
    Stream(File),
    /// A regular file that the parent process opened for the command, as with a shell's `>`.
    Redirected {
        file: WatchedFile,
        _lock: Option<File>,
    },
    /// The file of `pack --live -o FILE`, which is written directly, with no temporary file.
    InPlace(WatchedFile),
    Transaction(Transaction),
}

pub struct Output {
    pub name: String,
    pub bytes_written: u64,
    /// Whether the output is standard output, either by default or by a path such as `/dev/stdout`.
    pub is_standard: bool,
    sink: Sink,
    /// Under `--live`, the bytes written since the last `flush`. They go to the file in a single
    /// write. So if that write is refused, their records can all be written again without creating
    /// duplicates.
    unflushed: Option<Vec<u8>>,
}

impl Output {
    /// Opens the output at `path`, or standard output. It checks `inputs` first, so a missing input
    /// fails the command before any file is changed.
    pub fn open(path: Option<&Path>, content: Content, inputs: &[Origin]) -> Outcome<Self> {
        let path = named(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let unwritten = |error| Failure::writing(&name, &error);
        let target = match (path, content) {
            // To append, always open the file by its path, even a path such as `/dev/fd/3`. That
            // descriptor's own offset might not be at the end of the file.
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
        // If standard error goes to the output file, a message would corrupt the binary data, so
        // print none. That happens with `> FILE 2>&1`, and under `nohup`.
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

    /// Makes the output permanent. If an `Output` is dropped without this call, a
    /// `Sink::Transaction` undoes its changes to the file.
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
                // Start watching before waiting for the lock, to notice if the file is deleted
                // during the wait.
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
