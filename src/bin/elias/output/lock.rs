//! Makes the writers of a record file take turns, by an exclusive advisory lock on the file itself.
//! It is the same lock as `File::lock` takes in Rust 1.89 and later, and closing the file releases
//! it.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::Builder;
use std::time::Duration;

use fs4::{FileExt, TryLockError};
use same_file::Handle;

use crate::{progress, signals};

/// A wait for a lock is reported once it has lasted this long.
const SILENT_WAIT: Duration = Duration::from_secs(1);

/// Opens an existing file to read and append, and waits for its lock.
pub fn open(path: &Path) -> io::Result<File> {
    loop {
        let file = File::options().read(true).append(true).open(path)?;
        wait_for_turn(&file, &path.display().to_string());
        // While this process waited, the lock's holder may have replaced the file. If so, try
        // again.
        if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
            return Ok(file);
        }
    }
}

/// Locks the file that a shell's `>>` has redirected the output to, and returns the handle that
/// holds the lock. It opens the file anew, because other writers may have inherited the same
/// descriptor as `stream`, and a lock on that descriptor would not keep them out.
#[cfg(target_os = "linux")]
pub fn redirection(stream: &File) -> Option<File> {
    use nix::fcntl::OFlag;
    use std::os::fd::AsRawFd;

    if !(super::inherited::flags(stream).ok()?).contains(OFlag::O_APPEND) {
        return None;
    }
    let link = format!("/proc/self/fd/{}", stream.as_raw_fd());
    let file = File::options().append(true).open(&link).ok()?;
    let path = std::fs::read_link(&link).unwrap_or(link.into());
    wait_for_turn(&file, &path.display().to_string());
    Some(file)
}

#[cfg(not(target_os = "linux"))]
pub fn redirection(_: &File) -> Option<File> {
    None
}

fn wait_for_turn(file: &File, name: &str) {
    // Called through the trait, since later versions of Rust give `File` methods of these names.
    let outcome = match FileExt::try_lock(file) {
        Ok(()) => Ok(()),
        Err(TryLockError::Error(error)) => Err(error),
        #[cfg(target_os = "linux")]
        Err(TryLockError::WouldBlock) if super::inherited::has_lock(file) => {
            report_if_slow(name, || lock_first_byte(file))
        }
        Err(TryLockError::WouldBlock) => report_if_slow(name, || FileExt::lock(file)),
    };
    // If locking fails, only warn: some network file systems have no locks, and a lone writer needs
    // none.
    if let Err(error) = outcome {
        progress::say(format_args!(
            "cannot lock {name}, so let nothing else write to it: {error}"
        ));
    }
}

/// Locks the file's first byte. This is for a command that inherited an `flock` lock on the file
/// from its parent, and so must neither wait for that lock nor release it.
///
/// Several commands may have inherited the same lock, so they still need to take turns. A
/// byte-range lock is independent of `flock`, and is also released when `file` is closed.
#[cfg(target_os = "linux")]
fn lock_first_byte(file: &File) -> io::Result<()> {
    use nix::fcntl::{FcntlArg, fcntl};
    use nix::libc;

    let first_byte = libc::flock {
        l_type: libc::F_WRLCK as _,
        l_whence: libc::SEEK_SET as _,
        l_start: 0,
        l_len: 1,
        l_pid: 0,
    };
    let mut obstacle = first_byte;
    fcntl(file, FcntlArg::F_OFD_GETLK(&mut obstacle))?;
    // `obstacle` now describes the conflicting lock, or keeps its length if there is none. NFS
    // turns `flock` into a byte-range lock on the whole file. So a lock of another length may be
    // the inherited one, and waiting for that would never end.
    if obstacle.l_len == first_byte.l_len {
        fcntl(file, FcntlArg::F_OFD_SETLKW(&first_byte))?;
    }
    Ok(())
}

/// Calls `wait`. If that takes longer than [`SILENT_WAIT`], tells the user that the command is
/// waiting for the lock on `name`.
fn report_if_slow<T>(name: &str, wait: impl FnOnce() -> T) -> T {
    let message = format!("waiting for the lock on {name}, which another process holds");
    // When this function returns, `_sender` is dropped, which ends the thread without a message.
    let (_sender, receiver) = mpsc::channel::<()>();
    drop(signals::spawn(Builder::new(), move || {
        if receiver.recv_timeout(SILENT_WAIT) == Err(RecvTimeoutError::Timeout) {
            progress::say(message);
        }
    }));
    wait()
}
