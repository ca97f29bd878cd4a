//! A lock that the caller took on the command's behalf, as in `flock FILE elias pack -ao FILE`.
//!
//! `flock` and `exec 9>>FILE; flock 9` leave the locked descriptor open in their children. Waiting
//! for that lock would never end, and it is not the command's to release. Only Linux tells which
//! descriptor holds a lock, without an attempt to take it.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;

/// Whether a descriptor of this process holds a lock on the same file. A shared lock counts, since
/// it too keeps out every writer that does not inherit it.
pub fn exists(file: &File) -> bool {
    let identity = |metadata: io::Result<Metadata>| metadata.ok().map(|it| (it.dev(), it.ino()));
    let is_flock = |line: &str| line.starts_with("lock:") && line.contains(" FLOCK ");
    let descriptors = fs::read_dir("/proc/self/fd").into_iter().flatten();
    descriptors.flatten().any(|descriptor| {
        let info = Path::new("/proc/self/fdinfo").join(descriptor.file_name());
        fs::read_to_string(info).is_ok_and(|info| info.lines().any(is_flock))
            && identity(descriptor.path().metadata()) == identity(file.metadata())
    })
}

/// Several commands may have inherited one lock. They take turns by a byte-range lock on the file's
/// first byte, which is independent of `flock`, and also ends when `file` is closed.
pub fn wait_for_turn(file: &File, announce_wait: impl FnOnce()) -> io::Result<()> {
    let first_byte = libc::flock {
        l_type: libc::F_WRLCK as _,
        l_whence: libc::SEEK_SET as _,
        l_start: 0,
        l_len: 1,
        l_pid: 0,
    };
    let mut obstacle = first_byte;
    fcntl(file, FcntlArg::F_OFD_GETLK(&mut obstacle))?;
    // NFS makes `flock` a byte-range lock on the whole file, so this may be the inherited lock.
    if obstacle.l_len != first_byte.l_len {
        return Ok(());
    }
    if fcntl(file, FcntlArg::F_OFD_SETLK(&first_byte)).is_err() {
        announce_wait();
        fcntl(file, FcntlArg::F_OFD_SETLKW(&first_byte))?;
    }
    Ok(())
}
