//! Inspects the file descriptors that the command inherited from its parent process, to learn
//! whether the parent has locked the output file, or has it open for reading.
//!
//! This relies on `/proc/self/fd` and `/proc/self/fdinfo`, which only Linux has. On other systems
//! it finds no descriptors.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::fcntl::{FcntlArg, OFlag, fcntl};

/// The flags of the descriptor, such as its access mode and `O_APPEND`.
pub fn flags(file: &File) -> io::Result<OFlag> {
    Ok(OFlag::from_bits_retain(fcntl(file, FcntlArg::F_GETFL)?))
}

/// Whether the command inherited a lock on `file`, as in `flock FILE elias pack -ao FILE`. A shared
/// lock counts too, since it also keeps out every writer that did not inherit it.
#[cfg(target_os = "linux")]
pub fn has_lock(file: &File) -> bool {
    descriptors_of(file).any(|descriptor| descriptor.is_locked)
}

/// Whether the command inherited a descriptor that can read `file`, as after `exec 4<FILE` in a
/// shell. A descriptor that holds a lock does not count, since `flock` opens it only to lock it.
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
    let wanted = identity(file.metadata());
    let is_flock = |line: &str| line.starts_with("lock:") && line.contains(" FLOCK ");
    let links = fs::read_dir("/proc/self/fd")
        .into_iter()
        .flatten()
        .flatten();
    links
        .filter(move |link| identity(link.path().metadata()) == wanted)
        .map(move |link| {
            let info = fs::read_to_string(Path::new("/proc/self/fdinfo").join(link.file_name()));
            Descriptor {
                is_locked: info.is_ok_and(|info| info.lines().any(is_flock)),
                // The symbolic link in `/proc/self/fd` has read permission if the descriptor does.
                is_readable: link.metadata().is_ok_and(|it| it.mode() & 0o400 != 0),
            }
        })
}
