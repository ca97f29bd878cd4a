//! Files and standard input, read with a progress bar.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::progress;
use crate::signals::{self, Arrival};

/// The size of the largest pipe that Linux allows by default. No more is read after a signal.
const PIPE_BYTES: usize = 1 << 20;
const SIGNAL_CHECK_MILLISECONDS: u8 = 100;
/// How long after a pipe closes a signal may arrive, and still count as the reason that it closed.
const SIGNAL_LAG: Duration = Duration::from_millis(100);

/// The path, unless it is `-`, which stands for a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// An input that is not open yet, since a command may have more inputs than it can hold open.
pub struct Origin {
    pub name: String,
    path: Option<PathBuf>,
    /// The first input, if it is a named pipe or a device. `list` says why it is opened early.
    pipe: Option<File>,
}

impl Origin {
    /// No path at all means standard input.
    pub fn list(paths: &[PathBuf]) -> Vec<Self> {
        let origin = |path: Option<&Path>| Self {
            name: path.map_or("standard input".into(), |path| path.display().to_string()),
            path: path.map(Path::to_owned),
            pipe: None,
        };
        let mut origins: Vec<Self> = match paths {
            [] => vec![origin(None)],
            _ => paths.iter().map(|path| origin(named(Some(path)))).collect(),
        };
        // One program may feed a named pipe and read the output, and it blocks until that pipe is
        // opened. Opening the output first would deadlock. If this fails, `open` reports the error.
        let pipe = origins[0].path.as_ref().filter(|path| !path.is_file());
        origins[0].pipe = pipe.and_then(|path| File::open(path).ok());
        origins
    }

    /// Returns `None` for a pipe or a device, without opening it.
    pub fn regular_file(&self) -> Outcome<Option<(Handle, Metadata)>> {
        let metadata = match &self.path {
            Some(path) => Some(path.metadata().map_err(|error| self.failure(error))?),
            None => self.file()?.metadata().ok(),
        };
        let Some(metadata) = metadata.filter(Metadata::is_file) else {
            return Ok(None);
        };
        let handle = Handle::from_file(self.file()?).map_err(|error| self.failure(error))?;
        Ok(Some((handle, metadata)))
    }

    pub fn len(&self) -> Outcome<Option<u64>> {
        Ok(self.regular_file()?.map(|(_, metadata)| metadata.len()))
    }

    pub fn open(&self) -> Outcome<Input> {
        let file = self.file()?;
        let is_terminal = file.is_terminal();
        if is_terminal {
            progress::end();
        }
        Ok(Input {
            is_terminal,
            bytes_read: 0,
            reached_end: false,
            file,
            stop: None,
            is_in_line: false,
        })
    }

    fn file(&self) -> Outcome<File> {
        let file = match (&self.pipe, &self.path) {
            (Some(pipe), _) => pipe.try_clone(),
            (_, Some(path)) => File::open(path),
            (_, None) => Handle::stdin().and_then(|stdin| stdin.as_file().try_clone()),
        };
        file.map_err(|error| self.failure(error))
    }

    fn failure(&self, error: io::Error) -> Failure {
        Failure::new(&self.name, error)
    }
}

/// The length of the inputs, if all are regular files.
pub fn total_bytes(origins: &[Origin]) -> Option<u64> {
    origins.iter().map(|origin| origin.len().ok()?).sum()
}

pub struct Input {
    pub is_terminal: bool,
    pub bytes_read: u64,
    pub reached_end: bool,
    file: File,
    /// The signal that ends the input, and how many more bytes may be read once it has arrived.
    stop: Option<(Arrival, usize)>,
    /// Whether the last byte that was read is anything but a line feed.
    is_in_line: bool,
}

impl Input {
    /// Makes the input end after a signal, with the bytes that had already been sent. If that is in
    /// the middle of a line, `read` marks the end with `UnexpectedEof` instead of a count of zero.
    pub fn end_on(&mut self, arrival: Arrival) {
        self.stop = Some((arrival, PIPE_BYTES));
    }

    /// Waits for data, or returns `false` once a signal has ended the input.
    fn wait(&mut self) -> bool {
        let Some((arrival, allowance)) = &self.stop else {
            return true;
        };
        while arrival.signal().is_none() {
            if signals::is_readable(&self.file, SIGNAL_CHECK_MILLISECONDS) {
                return true;
            }
        }
        *allowance > 0 && signals::is_readable(&self.file, 0)
    }

    /// Whether a pipe or a terminal has closed because of a signal. Ctrl-C also kills the program
    /// that feeds the command, and this thread can see the pipe close before the signal is handled.
    fn was_closed_by_signal(&self) -> bool {
        let is_regular = || self.file.metadata().is_ok_and(|it| it.is_file());
        let Some((arrival, _)) = self.stop.as_ref().filter(|_| !is_regular()) else {
            return false;
        };
        thread::sleep(SIGNAL_LAG);
        arrival.signal().is_some()
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_stopped = !self.wait();
        let count = if is_stopped {
            0
        } else if cfg!(windows) && self.is_terminal {
            // Only `Stdin` converts a Windows console's text to UTF-8.
            io::stdin().read(buffer)?
        } else {
            self.file.read(buffer)?
        };
        if let Some((_, allowance)) = self.stop.as_mut().filter(|it| it.0.signal().is_some()) {
            *allowance = allowance.saturating_sub(count);
        }
        self.reached_end = count == 0;
        self.bytes_read += count as u64;
        progress::advance(count as u64);
        if let Some(&last) = buffer[..count].last() {
            self.is_in_line = last != b'\n';
        } else if self.is_in_line && (is_stopped || self.was_closed_by_signal()) {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.file.seek(target)
    }
}
