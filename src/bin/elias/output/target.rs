//! Finds out whether an output's path names a file or a stream.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::NamedTempFile;

use crate::records::MARK;

/// How many symbolic links are followed, so that a cycle of them ends. Linux has the same limit.
const MOST_LINKS: usize = 40;

pub enum Target {
    /// An inherited descriptor, a device or a named pipe, where nothing can be undone.
    Stream(File),
    /// A regular file, which need not exist yet. `find` resolves symbolic links, so that a draft
    /// replaces the file and not a link to it.
    File(PathBuf),
}

impl Target {
    pub fn find(path: Option<&Path>) -> io::Result<Self> {
        let Some(path) = path else {
            return Handle::stdout()?.as_file().try_clone().map(Self::Stream);
        };
        // Not `canonicalize`, since a link may name a descriptor, or a file that does not exist
        // yet.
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

/// Has `create` make a file with an unused name, in the directory of `path`.
pub fn temporary_beside(
    path: &Path,
    create: impl FnMut(&Path) -> io::Result<File>,
) -> io::Result<NamedTempFile> {
    let mut names = tempfile::Builder::new();
    (names.prefix(".elias-").suffix(".part")).make_in(directory_of(path), create)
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

/// Refuses to append to another kind of file. Part of the mark is enough, since a writer may have
/// died while writing it.
pub fn expect_records(file: &File) -> io::Result<()> {
    let mut start = Vec::new();
    file.take(MARK.len() as u64).read_to_end(&mut start)?;
    if !MARK.starts_with(&start) {
        return Err(io::Error::other("it is not a record file"));
    }
    Ok(())
}
