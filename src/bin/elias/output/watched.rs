//! A regular file that another program may truncate or delete while the command writes to it.
//!
//! A block decodes only after the earlier blocks of its segment. So once a file has been truncated,
//! as by logrotate's `copytruncate`, the rest of the run would be unreadable. Each write therefore
//! checks that the file still ends where the previous write left it. Only Unix has these checks.

use std::fs::File;
use std::io::{self, Seek, Write};

use platform::{append, is_unlinked};

/// The cause of a write that is refused because another program changed the file's length. The
/// next write is accepted, and must start a new run.
#[derive(Debug, thiserror::Error)]
#[error("another program truncated it or wrote to it; only `pack --live` can go on after that")]
pub struct LengthChanged;

pub struct WatchedFile {
    pub file: File,
    /// Whether it is a failure if the file loses its last name.
    must_keep_name: bool,
    /// Whether writes go to the end of the file, and not to the descriptor's offset.
    appends: bool,
    /// The file's length before the run's first write.
    start: Option<u64>,
    /// The length that the file should have after the latest write.
    end: Option<u64>,
}

impl WatchedFile {
    /// Takes a file that the command has opened to append to.
    pub fn new(file: File) -> io::Result<Self> {
        Ok(Self {
            must_keep_name: !is_unlinked(&file.metadata()?),
            appends: cfg!(unix),
            start: None,
            end: None,
            file,
        })
    }

    /// Takes a descriptor that the caller opened, as with `>` or `>>`.
    pub fn inherited(file: File, live: bool) -> io::Result<Self> {
        let mut watched = Self::new(file)?;
        watched.must_keep_name &= !platform::caller_can_read(&watched.file)?;
        watched.appends = platform::is_at_end(&watched.file, live)?;
        Ok(watched)
    }

    /// Removes what the run has written. It never lengthens a file that has shrunk meanwhile.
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
        // The offset shows where this write ended, whatever has happened to the file since.
        let (count, end) = (bytes.len() as u64, self.file.stream_position()?);
        if (self.end.replace(end)).is_some_and(|previous| previous + count != end) {
            // The change came between the check and the write. If the file was emptied, it now
            // starts with blocks that nothing can decode.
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

    /// Whether the caller could read the file back through a descriptor, even if it had no name.
    pub fn caller_can_read(file: &File) -> io::Result<bool> {
        Ok(flags(file)? & OFlag::O_ACCMODE == OFlag::O_RDWR || inherited::has_reader(file))
    }

    /// An offset past the end counts only under `--live`, where it means that the file was rotated
    /// after an earlier command wrote to it. Otherwise the caller may be leaving room for a header.
    pub fn is_at_end(mut file: &File, live: bool) -> io::Result<bool> {
        let (offset, len) = (file.stream_position()?, file.metadata()?.len());
        Ok(flags(file)?.contains(OFlag::O_APPEND) || offset == len || (live && offset > len))
    }

    /// Without `O_APPEND`, a write after a truncation would go to the old offset, and leave NULs
    /// before it. The flag is set for this write alone, since the caller shares the descriptor.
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
