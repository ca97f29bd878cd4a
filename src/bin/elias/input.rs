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

/// The most bytes that are still read from an input after a signal has arrived. It is enough to
/// drain the largest pipe that Linux allows by default.
const PIPE_BYTES: usize = 1 << 20;
const SIGNAL_CHECK_MILLISECONDS: u8 = 100;
/// When an input pipe closes, how long to wait for a signal such as Ctrl-C that would explain it.
const SIGNAL_LAG: Duration = Duration::from_millis(100);

/// The path, unless it is `-`, which stands for a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// An input file, or standard input, before it is opened. Inputs are opened one at a time, since
/// there may be more of them than a process can hold open.
pub struct Origin {
    pub name: String,
    path: Option<PathBuf>,
    /// The open file, if this is the first input and is a named pipe or a device. Such an input is
    /// opened early to avoid a deadlock: see `Origin::list`.
    pipe: Option<File>,
}

impl Origin {
    /// Makes an `Origin` for each path, or a single one for standard input if `paths` is empty.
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
        // If the first input is a named pipe, open it now, before the output. The program that
        // feeds it may also be the output's reader, and it blocks until this pipe is opened, so the
        // other order would deadlock. A failure here is reported later, by `open`.
        let pipe = origins[0].path.as_ref().filter(|path| !path.is_file());
        origins[0].pipe = pipe.and_then(|path| File::open(path).ok());
        origins
    }

    /// The input's handle and metadata, if it is a regular file. A pipe or a device gives `None`,
    /// and is not opened.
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
    /// Set if a signal should end the input. The `Arrival` tells whether a signal has come, and the
    /// number is how many more bytes may be read after that.
    stop: Option<(Arrival, usize)>,
    /// Whether reading is in the middle of a line: the last byte read was not a line feed.
    is_in_line: bool,
}

impl Input {
    /// Makes the input end once a signal arrives, after the bytes that are already waiting in it.
    /// If it then ends in the middle of a line, `read` returns `UnexpectedEof` instead of `Ok(0)`.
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

    /// Whether the input, a pipe or a terminal, has closed because of a signal. Ctrl-C also kills
    /// the program that writes to the pipe, and the pipe may close before this process has handled
    /// its own signal. So this waits a moment before it checks.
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
