//! Writers of a record file take turns, by an exclusive advisory lock on the file itself. It is the
//! lock that `File::lock` takes from Rust 1.89, and it ends when the file is closed.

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
        // The previous holder of the lock may have replaced the file.
        if Handle::from_file(file.try_clone()?)? == Handle::from_path(path)? {
            return Ok(file);
        }
    }
}

/// Locks the file behind a shell's `>>`. The file is opened again, since other writers may have
/// inherited the same descriptor, and would share a lock that was taken on it.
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
    // Some network file systems have no locks, and a lone writer needs none.
    if let Err(error) = outcome {
        progress::say(format_args!(
            "cannot lock {name}, so let nothing else write to it: {error}"
        ));
    }
}

/// Takes the command's turn under a lock that it inherited, and so must neither wait for nor
/// release.
///
/// Several commands may have inherited the same lock. They take turns by a byte-range lock on the
/// file's first byte, which is independent of `flock`, and also ends when `file` is closed.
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
    // NFS turns `flock` into a byte-range lock on the whole file. So an obstacle of another length
    // may be the inherited lock itself, and a wait for it would never end.
    if obstacle.l_len == first_byte.l_len {
        fcntl(file, FcntlArg::F_OFD_SETLKW(&first_byte))?;
    }
    Ok(())
}

/// Calls `wait`, and says what it is waiting for if it has not returned within [`SILENT_WAIT`].
fn report_if_slow<T>(name: &str, wait: impl FnOnce() -> T) -> T {
    let message = format!("waiting for the lock on {name}, which another process holds");
    // Returning drops the sender, which wakes the thread early.
    let (_sender, receiver) = mpsc::channel::<()>();
    drop(signals::spawn(Builder::new(), move || {
        if receiver.recv_timeout(SILENT_WAIT) == Err(RecvTimeoutError::Timeout) {
            progress::say(message);
        }
    }));
    wait()
}
