//! What the descriptors that the command inherited say about its output file.
//!
//! Only Linux lists a process's descriptors with their locks, in `/proc/self/fdinfo`. On other
//! systems the search finds none.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

/// How the descriptor was opened.
pub fn flags(file: &File) -> io::Result<OFlag> {
    Ok(OFlag::from_bits_retain(fcntl(file, FcntlArg::F_GETFL)?))
}

/// Whether the caller locked the file for the command, as in `flock FILE elias pack -ao FILE`. A
/// shared lock counts, since it too keeps out every writer that does not inherit it.
#[cfg(target_os = "linux")]
pub fn has_lock(file: &File) -> bool {
    descriptors_of(file).any(|descriptor| descriptor.is_locked)
}

/// Whether the caller holds the file open to read it, as after `exec 4<FILE`. The descriptor that
/// `flock` opens does not count, since it is only there for its lock.
pub fn has_reader(file: &File) -> bool {
    descriptors_of(file).any(|descriptor| descriptor.is_readable && !descriptor.is_locked)
}

struct Descriptor {
    is_locked: bool,
    is_readable: bool,
}

/// The descriptors of this process that refer to the same file as `file` does.
fn descriptors_of(file: &File) -> impl Iterator<Item = Descriptor> {
    let identity = |metadata: io::Result<Metadata>| metadata.ok().map(|it| (it.dev(), it.ino()));
    let is_flock = |line: &str| line.starts_with("lock:") && line.contains(" FLOCK ");
    let links = fs::read_dir("/proc/self/fd")
        .into_iter()
        .flatten()
        .flatten();
    links
        .filter(move |link| identity(link.path().metadata()) == identity(file.metadata()))
        .map(move |link| {
            let info = fs::read_to_string(Path::new("/proc/self/fdinfo").join(link.file_name()));
            Descriptor {
                is_locked: info.is_ok_and(|info| info.lines().any(is_flock)),
                // The mode of the link itself shows how the descriptor was opened.
                is_readable: link.metadata().is_ok_and(|it| it.mode() & 0o400 != 0),
            }
        })
}
