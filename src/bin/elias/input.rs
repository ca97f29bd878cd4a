//! Files and standard input, read with a progress bar.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::progress;
use crate::signals::{self, Arrival};

/// The most that a pipe holds, unless an administrator has raised it.
const PIPE_BYTES: usize = 1 << 20;
const SIGNAL_CHECK_MILLISECONDS: u8 = 100;

/// The path, unless it stands for a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

/// An input that is not open yet, since there may be more of them than can be open at once.
pub struct Origin {
    pub name: String,
    path: Option<PathBuf>,
    /// The first input is open from the start, unless it is a regular file.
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
        // The program that feeds a named pipe waits until it is opened, and only then may turn to
        // the output. An error comes again when the input is read.
        let pipe = origins[0].path.as_ref().filter(|path| !path.is_file());
        origins[0].pipe = pipe.and_then(|path| File::open(path).ok());
        origins
    }

    /// Nothing for a pipe or a device, which it leaves unopened.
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
            has_ended: false,
            file,
            stop: None,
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
    pub has_ended: bool,
    file: File,
    /// A signal that ends the input, and how much more may be read after it.
    stop: Option<(Arrival, usize)>,
}

impl Input {
    /// After a signal, the input ends with what had already been sent.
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
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = if !self.wait() {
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
        self.has_ended = count == 0;
        self.bytes_read += count as u64;
        progress::advance(count as u64);
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}
