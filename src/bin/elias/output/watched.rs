//! A regular file that another program may truncate or delete while the command writes to it.
//!
//! In a record file, a block can be decoded only after the earlier blocks of its segment. So if the
//! file is truncated, as by logrotate's `copytruncate`, the blocks written next would be
//! unreadable. Each write therefore checks that the file still ends where the previous write left
//! it. Only Unix has these checks.

use std::fs::File;
use std::io::{self, Seek, Write};

use platform::{append, is_unlinked};

/// The error for a write that was refused because another program changed the file's length. The
/// next write is accepted, but it must come from a new `RecordWriter`.
#[derive(Debug, thiserror::Error)]
#[error("another program truncated it or wrote to it; only `pack --live` can go on after that")]
pub struct LengthChanged;

pub struct WatchedFile {
    pub file: File,
    /// Whether a write should fail once the file has been deleted (its link count is zero).
    must_keep_name: bool,
    /// Whether writes go to the end of the file, and not to the descriptor's offset.
    appends: bool,
    /// The file's length before this command's first write, which `undo` truncates it back to.
    start: Option<u64>,
    /// The length that the file should have after the latest write.
    end: Option<u64>,
}

impl WatchedFile {
    /// Watches a file that the command itself has opened for appending.
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self {
            must_keep_name: !is_unlinked(&file.metadata()?),
            appends: cfg!(unix),
            start: None,
            end: None,
            file,
        })
    }

    /// Watches a file that the parent process opened for the command, as with a shell's `>` or
    /// `>>`.
    pub fn inherited(file: File, live: bool) -> io::Result<Self> {
        let mut watched = Self::new(file)?;
        watched.must_keep_name &= !platform::caller_can_read(&watched.file)?;
        watched.appends = platform::is_at_end(&watched.file, live)?;
        Ok(watched)
    }

    /// Truncates the file to its length before this command's first write, unless it is already
    /// shorter.
    pub fn undo(&self) -> io::Result<()> {
        match self.start {
            Some(start) if start < self.file.metadata()?.len() => {
                self.file.set_len(start)?;
                self.file.sync_all()
            }
            _ => Ok(()),
        }
    }

    fn length_changed(&mut self) -> io::Error {
        (self.start, self.end) = (None, None);
        io::Error::other(LengthChanged)
    }
}

impl Write for WatchedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let before = self.file.metadata()?;
        if self.must_keep_name && is_unlinked(&before) {
            let cause = "it has been deleted or replaced, so what was written is lost";
            return Err(io::Error::other(cause));
        }
        self.start.get_or_insert(before.len());
        if !self.appends {
            return self.file.write(bytes);
        }
        if self.end.is_some_and(|end| end != before.len()) {
            return Err(self.length_changed());
        }
        append(&self.file, bytes)?;
        // Find where the write ended from the descriptor's offset. Unlike the file's length, the
        // offset is not affected if another program has changed the file since.
        let (count, end) = (bytes.len() as u64, self.file.stream_position()?);
        if (self.end.replace(end)).is_some_and(|previous| previous + count != end) {
            // Another program changed the file's length between the check above and the write. If
            // it emptied the file, the file now holds only this write, which cannot be decoded
            // without the earlier ones. So empty it again.
            if end == count {
                self.file.set_len(0)?;
            }
            return Err(self.length_changed());
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[cfg(unix)]
mod platform {
    use std::fs::{File, Metadata};
    use std::io::{self, Seek, Write};
    use std::os::unix::fs::MetadataExt;

    use nix::fcntl::{FcntlArg, OFlag, fcntl};

    use crate::output::inherited::{self, flags};

    pub fn is_unlinked(metadata: &Metadata) -> bool {
        metadata.nlink() == 0
    }

    /// Whether the parent process has a descriptor through which it can read the file, even after
    /// the file is deleted.
    pub fn caller_can_read(file: &File) -> io::Result<bool> {
        Ok(flags(file)? & OFlag::O_ACCMODE == OFlag::O_RDWR || inherited::has_reader(file))
    }

    /// Whether writes to `file` go to its end.
    ///
    /// With `live`, an offset past the end counts too: it means that log rotation truncated the
    /// file after an earlier command wrote to it. Without `live`, the parent process may have moved
    /// the offset on purpose, to leave room for a header.
    pub fn is_at_end(mut file: &File, live: bool) -> io::Result<bool> {
        let (offset, len) = (file.stream_position()?, file.metadata()?.len());
        Ok(flags(file)?.contains(OFlag::O_APPEND) || offset == len || (live && offset > len))
    }

    /// Writes `bytes` at the end of the file, using `O_APPEND`. Without that flag, a write after a
    /// truncation would go to the old offset, and leave NULs before it. The flag is restored
    /// afterwards, since the parent process shares the descriptor.
    pub fn append(mut file: &File, bytes: &[u8]) -> io::Result<()> {
        let original = flags(file)?;
        fcntl(file, FcntlArg::F_SETFL(original | OFlag::O_APPEND))?;
        let outcome = file.write_all(bytes);
        fcntl(file, FcntlArg::F_SETFL(original))?;
        outcome
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};
    use std::io::{self, Write};

    pub fn is_unlinked(_: &Metadata) -> bool {
        false
    }

    pub fn caller_can_read(_: &File) -> io::Result<bool> {
        Ok(false)
    }

    pub fn is_at_end(_: &File, _: bool) -> io::Result<bool> {
        Ok(false)
    }

    pub fn append(mut file: &File, bytes: &[u8]) -> io::Result<()> {
        file.write_all(bytes)
    }
}
