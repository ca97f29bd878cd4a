//! A file or standard input, read with a progress bar.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::progress::Bar;

pub struct Input {
    pub name: String,
    pub is_terminal: bool,
    /// Set for a regular file, so that it is not also taken as the output.
    pub identity: Option<Handle>,
    pub bytes_read: u64,
    reader: Box<dyn Read>,
    bar: Option<Bar>,
}

/// The path, unless it stands for a standard stream.
pub fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|&path| path != Path::new("-"))
}

impl Input {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        let Some(path) = named(path) else {
            let (name, stdin) = ("standard input".into(), io::stdin());
            let is_terminal = stdin.is_terminal();
            return Ok(Self::new(name, stdin.lock(), is_terminal, Handle::stdin()));
        };
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| Failure::new(&name, error))?;
        let (is_terminal, handle) = (file.is_terminal(), file.try_clone());
        let handle = handle.and_then(Handle::from_file);
        Ok(Self::new(name, file, is_terminal, handle))
    }

    fn new(
        name: String,
        reader: impl Read + 'static,
        is_terminal: bool,
        handle: io::Result<Handle>,
    ) -> Self {
        let handle = handle.ok();
        let metadata = handle.as_ref().and_then(|it| it.as_file().metadata().ok());
        let len = metadata.filter(|it| it.is_file()).map(|it| it.len());
        Self {
            name,
            is_terminal,
            identity: handle.filter(|_| len.is_some()),
            bytes_read: 0,
            reader: Box::new(reader),
            bar: Bar::on_terminal(len).filter(|_| !is_terminal),
        }
    }

    pub fn hide_progress(&mut self) {
        self.bar = None;
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.bytes_read += count as u64;
        if let Some(bar) = &mut self.bar {
            bar.show(self.bytes_read);
        }
        Ok(count)
    }
}
