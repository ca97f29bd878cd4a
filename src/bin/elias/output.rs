//! Standard output, or a file that stays as it was unless the command succeeds.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::input::{Input, named};
use crate::progress;
use crate::records::MARK;

/// How to take back what has been written.
enum Undo {
    Remove(PathBuf),
    Truncate(File, u64),
}

/// Held during each write, so that nothing is written after a signal has undone the rest.
static UNDO: Mutex<Option<Undo>> = Mutex::new(None);

fn pending_undo() -> MutexGuard<'static, Option<Undo>> {
    UNDO.lock().unwrap_or_else(PoisonError::into_inner)
}

fn undo(pending: &mut Option<Undo>) {
    let outcome = match pending.take() {
        Some(Undo::Remove(path)) => fs::remove_file(path),
        Some(Undo::Truncate(file, len)) => file.set_len(len),
        None => Ok(()),
    };
    if let Err(error) = outcome {
        progress::say(format_args!("cannot take back the output: {error}"));
    }
}

#[cfg(unix)]
fn undo_on_signal() -> io::Result<()> {
    use signal_hook::{consts, iterator::Signals, low_level::emulate_default_handler};

    let mut signals = Signals::new([consts::SIGINT, consts::SIGTERM])?;
    let watch = move || {
        for signal in signals.forever() {
            let mut pending = pending_undo();
            undo(&mut pending);
            progress::clear();
            drop(emulate_default_handler(signal));
        }
    };
    std::thread::Builder::new().spawn(watch).map(drop)
}

#[cfg(not(unix))]
fn undo_on_signal() -> io::Result<()> {
    Ok(())
}

enum Sink {
    Standard(io::Stdout),
    /// A device or a named pipe, where nothing can be taken back.
    Stream(File),
    Appended(File),
    Staged {
        file: File,
        draft: PathBuf,
        target: PathBuf,
    },
}

pub struct Output {
    pub name: String,
    pub bytes_written: u64,
    sink: Sink,
}

impl Output {
    pub fn create(path: Option<&Path>, input: &Input) -> Outcome<Self> {
        Self::open(path, input, stage)
    }

    pub fn append(path: Option<&Path>, input: &Input) -> Outcome<Self> {
        Self::open(path, input, extend)
    }

    fn open(
        path: Option<&Path>,
        input: &Input,
        open_file: fn(&Path) -> io::Result<Sink>,
    ) -> Outcome<Self> {
        let path = named(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let refuse_input = |handle: io::Result<Handle>| match handle {
            Ok(handle) if input.identity.as_ref() == Some(&handle) => {
                Err(io::Error::other("it is also the input"))
            }
            _ => Ok(()),
        };
        let sink = match path {
            None => refuse_input(Handle::stdout()).map(|()| Sink::Standard(io::stdout())),
            Some(path) if path.exists() && !path.is_file() => {
                File::options().write(true).open(path).map(Sink::Stream)
            }
            Some(path) => refuse_input(Handle::from_path(path))
                .and_then(|()| undo_on_signal())
                .and_then(|()| open_file(path)),
        };
        let sink = sink.map_err(|error| {
            undo(&mut pending_undo());
            Failure::writing(&name, &error)
        })?;
        Ok(Self {
            name,
            bytes_written: 0,
            sink,
        })
    }

    pub fn is_standard(&self) -> bool {
        matches!(self.sink, Sink::Standard(_))
    }

    pub fn is_terminal(&self) -> bool {
        match &self.sink {
            Sink::Standard(stdout) => stdout.is_terminal(),
            Sink::Stream(file) => file.is_terminal(),
            _ => false,
        }
    }

    pub fn for_binary(self) -> Outcome<Self> {
        if self.is_terminal() {
            let advice = "name a file with -o, or redirect the output";
            return Err(Failure::new("will not write binary to a terminal", advice));
        }
        Ok(self)
    }

    /// Makes the output last. Dropping it instead takes it back.
    pub fn commit(mut self) -> Outcome<()> {
        let outcome = self.flush().and_then(|()| {
            if let Sink::Appended(file) | Sink::Staged { file, .. } = &self.sink {
                file.sync_all()?;
            }
            let mut pending = pending_undo();
            if let Sink::Staged { draft, target, .. } = &self.sink {
                fs::rename(draft, target)?;
            }
            *pending = None;
            Ok(())
        });
        outcome.map_err(|error| Failure::writing(&self.name, &error))
    }
}

/// Opens a draft beside `path`, to take its place in one step.
fn stage(path: &Path) -> io::Result<Sink> {
    let mut target = path.to_owned();
    // Writes through links, also to a file that is still to be made. The count ends a cycle.
    for _ in 0..40 {
        let Ok(next) = target.read_link() else { break };
        target.pop();
        target.push(next);
    }
    // A file that may not be written may not be replaced either.
    let old = match File::options().write(true).open(&target) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        opened => Some(opened?.metadata()?),
    };
    let mut pending = pending_undo();
    let mut number = 0;
    let (file, draft) = loop {
        let draft = target.with_file_name(format!(".elias-{number}.part"));
        match File::create_new(&draft) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => number += 1,
            created => break (created?, draft),
        }
    };
    *pending = Some(Undo::Remove(draft.clone()));
    if let Some(old) = old {
        file.set_permissions(old.permissions())?;
    }
    Ok(Sink::Staged {
        file,
        draft,
        target,
    })
}

fn extend(path: &Path) -> io::Result<Sink> {
    if !path.exists() {
        return stage(path);
    }
    let file = File::options().read(true).append(true).open(path)?;
    let mut start = Vec::new();
    (&file).take(MARK.len() as u64).read_to_end(&mut start)?;
    if !MARK.starts_with(&start) {
        return Err(io::Error::other("it is not a record file"));
    }
    *pending_undo() = Some(Undo::Truncate(file.try_clone()?, file.metadata()?.len()));
    Ok(Sink::Appended(file))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = match &mut self.sink {
            Sink::Standard(stdout) => stdout.write(bytes),
            Sink::Stream(file) => file.write(bytes),
            Sink::Appended(file) | Sink::Staged { file, .. } => {
                let _pending = pending_undo();
                file.write(bytes)
            }
        }?;
        self.bytes_written += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Standard(stdout) => stdout.flush(),
            _ => Ok(()),
        }
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        undo(&mut pending_undo());
    }
}

/// Prints part of a report. It goes on if the pipe is closed, since the exit status still has to be right.
pub fn print(line: impl Display) -> Outcome<()> {
    progress::clear();
    match writeln!(io::stdout(), "{line}").map_err(|error| Failure::writing("the report", &error)) {
        Err(Failure::ClosedPipe) => Ok(()),
        outcome => outcome,
    }
}
