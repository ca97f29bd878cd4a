//! Finds out whether an output's path names a file or a stream.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::records::MARK;

/// The most symbolic links to follow, in case they form a cycle. Linux has the same limit.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// An inherited descriptor such as standard output, a device, or a named pipe. Writes to it
    /// cannot be undone.
    Stream(File),
    /// A regular file, which need not exist yet. `find` resolves symbolic links in advance, so that
    /// replacing the output replaces the file itself, and not a link to it.
    File(PathBuf),
}

impl Target {
    pub fn find(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else {
            return Handle::stdout()?.as_file().try_clone().map(Self::Stream);
        };
        // Follow symbolic links one at a time. `canonicalize` would not do, since a link may lead
        // to a descriptor such as `/dev/fd/1`, or to a file that does not exist yet.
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

/// If `path` names a descriptor, as `/dev/fd/1` does, returns a duplicate of that descriptor.
/// Unlike a file that is opened anew, the duplicate shares the original's offset and flags.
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
    // A path such as `/proc/PID/fd/1` names another process's descriptor. That cannot be
    // duplicated, so open the path for appending.
    let is_foreign = directory.starts_with("/proc") && directory.ends_with("fd");
    is_foreign.then(|| File::options().append(true).open(path))
}

/// Whether the descriptor is unfit to write through, so that its file should be replaced by path
/// instead. That is so if it is read-only (`3<FILE`), or if it is at the start of existing contents
/// (`3<>FILE`), where a shorter output would leave old bytes after it.
#[cfg(unix)]
fn only_names_its_file(mut file: &File) -> bool {
    use nix::fcntl::OFlag;
    use std::{io::Seek, os::unix::fs::MetadataExt};

    let (Ok(flags), Ok(metadata)) = (super::inherited::flags(file), file.metadata()) else {
        return false;
    };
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

pub fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

pub fn directory_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|it| !it.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}

/// Creates a temporary file in the same directory as `path`, by calling `create` with an unused
/// name.
pub fn temporary_beside(
    path: &Path,
    create: impl FnMut(&Path) -> io::Result<File>,
) -> io::Result<NamedTempFile> {
    let mut names = tempfile::Builder::new();
    (names.prefix(".elias-").suffix(".part")).make_in(directory_of(path), create)
}

/// Syncs the directory that holds `path`, so that a new or renamed file survives a power loss. It
/// does nothing where the system cannot sync the directory.
pub fn sync_directory(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};

    match File::open(directory_of(path)).and_then(|directory| directory.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

/// Fails unless `file` starts with `MARK`, the magic number of a record file. A file that is empty
/// or ends within `MARK` passes too, since its writer may have died at that point.
pub fn expect_records(file: &File) -> io::Result<()> {
    let mut start = Vec::new();
    file.take(MARK.len() as u64).read_to_end(&mut start)?;
    if !MARK.starts_with(&start) {
        return Err(io::Error::other("it is not a record file"));
    }
    Ok(())
}
