//! What the path of an output stands for.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;

use crate::records::MARK;

/// Linux's limit, which ends a cycle.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// An inherited descriptor, a device or a named pipe, where nothing can be taken back.
    Stream(File),
    /// A regular file, or none yet. The path is not a link, if a draft is to take its name.
    File(PathBuf),
}

impl Target {
    pub fn find(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else {
            return Handle::stdout()?.as_file().try_clone().map(Self::Stream);
        };
        // One link at a time, since the last may be a descriptor or lead to no file yet.
        let mut resolved = path.to_owned();
        for _ in 0..MOST_LINKS {
            if let Some(file) = descriptor(&resolved) {
                return file.map(Self::Stream);
            }
            let Ok(next) = resolved.read_link() else {
                break;
            };
            resolved.pop();
            resolved.push(next);
        }
        if path.exists() && !path.is_file() {
            return File::options().write(true).open(path).map(Self::Stream);
        }
        Ok(Self::File(resolved))
    }

    pub fn identity(&self) -> Option<Handle> {
        match self {
            Self::Stream(file) => file.try_clone().and_then(Handle::from_file).ok(),
            Self::File(path) => Handle::from_path(path).ok(),
        }
    }
}

/// Duplicates the descriptor that a path such as `/dev/fd/1` names, to share its offset and flags.
#[cfg(unix)]
fn descriptor(path: &Path) -> Option<io::Result<File>> {
    let number: std::os::fd::RawFd = path.file_name()?.to_str()?.parse().ok()?;
    let directory = directory_of(path).canonicalize().ok()?;
    let is_directory = |name| {
        Path::new(name)
            .canonicalize()
            .is_ok_and(|it| it == directory)
    };
    if is_directory("/dev/fd") || is_directory("/proc/self/fd") {
        let file = filedescriptor::FileDescriptor::dup(&number).and_then(|it| it.as_file());
        let file = file.map_err(|_| io::Error::other("that descriptor is not open"));
        return Some(file).filter(|file| !file.as_ref().is_ok_and(only_names_its_file));
    }
    // Another process's descriptor cannot be duplicated.
    let is_foreign = directory.starts_with("/proc") && directory.ends_with("fd");
    is_foreign.then(|| File::options().append(true).open(path))
}

/// Whether the descriptor is at the start of a file's old contents, as after `3<FILE` or `3<>FILE`.
/// Writing there would fail or leave the old end behind, so the file is replaced instead.
#[cfg(unix)]
fn only_names_its_file(mut file: &File) -> bool {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    use std::{io::Seek, os::unix::fs::MetadataExt};

    let (Ok(flags), Ok(metadata)) = (fcntl(file, FcntlArg::F_GETFL), file.metadata()) else {
        return false;
    };
    let flags = OFlag::from_bits_retain(flags);
    let is_read_only = flags & OFlag::O_ACCMODE == OFlag::O_RDONLY;
    let would_overwrite = !flags.contains(OFlag::O_APPEND)
        && metadata.len() > 0
        && file.stream_position().is_ok_and(|at| at == 0);
    metadata.is_file() && metadata.nlink() > 0 && (is_read_only || would_overwrite)
}

#[cfg(not(unix))]
fn descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn directory_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Makes the name of a new or renamed file survive a loss of power, where the system has a way.
pub fn sync_directory(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(directory_of(path)).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Refuses to append to another kind of file. A writer may have died within the mark.
pub fn expect_records(file: &File) -> io::Result<()> {
    let mut start = Vec::new();
    file.take(MARK.len() as u64).read_to_end(&mut start)?;
    if !MARK.starts_with(&start) {
        return Err(io::Error::other("it is not a record file"));
    }
    Ok(())
}
