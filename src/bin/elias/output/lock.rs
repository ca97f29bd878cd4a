//! Writers of a record file take turns, by an exclusive advisory lock on the file itself. It is the
//! lock that `File::lock` takes from Rust 1.89, and it ends when the file is closed.

use std::fs::File;
use std::io;
use std::path::Path;

use fs4::{FileExt, TryLockError};
use same_file::Handle;

use crate::progress;

/// Opens an existing file to read and append, and waits for its lock.
pub fn open(path: &Path) -> io::Result<File> {
    loop {
        let file = File::options().read(true).append(true).open(path)?;
        wait_for_turn(&file, &path.display().to_string());
        // The writer before may have replaced the file.
        if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
            return Ok(file);
        }
    }
}

/// Locks the file behind a shell's `>>`. It is opened anew, since other writers may have inherited
/// the same descriptor, and would share its lock.
#[cfg(target_os = "linux")]
pub fn redirection(stream: &File) -> Option<File> {
    use nix::fcntl::{FcntlArg, OFlag, fcntl};
    use std::os::fd::AsRawFd;

    let flags = OFlag::from_bits_retain(fcntl(stream, FcntlArg::F_GETFL).ok()?);
    if !flags.contains(OFlag::O_APPEND) || !stream.metadata().ok()?.is_file() {
        return None;
    }
    let path = format!("/proc/self/fd/{}", stream.as_raw_fd());
    let file = File::options().append(true).open(path).ok()?;
    wait_for_turn(&file, "the output");
    Some(file)
}

#[cfg(not(target_os = "linux"))]
pub fn redirection(_: &File) -> Option<File> {
    None
}

fn wait_for_turn(file: &File, name: &str) {
    // Called by path, since later versions of Rust give `File` methods of these names.
    let outcome = match FileExt::try_lock(file) {
        Ok(()) => Ok(()),
        Err(TryLockError::Error(error)) => Err(error),
        #[cfg(target_os = "linux")]
        Err(TryLockError::WouldBlock) if super::inherited::exists(file) => {
            super::inherited::wait_for_turn(file, || announce_wait(name))
        }
        Err(TryLockError::WouldBlock) => {
            announce_wait(name);
            FileExt::lock(file)
        }
    };
    // Some network file systems have no locks, and a lone writer needs none.
    if let Err(error) = outcome {
        progress::say(format_args!(
            "cannot lock {name}, so let nothing else write to it: {error}"
        ));
    }
}

fn announce_wait(name: &str) {
    progress::remark(format_args!("waiting for another writer of {name}"));
}
