//! Who may read and write an output file. It is never more open on the way than in the end.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

pub use platform::Access;

impl Access {
    pub fn create_if_missing(&self, path: &Path) -> io::Result<()> {
        match self.create(path) {
            Err(error) if error.kind() != io::ErrorKind::AlreadyExists => Err(error),
            _ => super::target::sync_directory(path),
        }
    }
}

#[cfg(unix)]
mod platform {
    use std::fs::Permissions;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};

    use nix::sys::stat::{Mode, umask};

    use super::{File, Metadata, Path, io};

    pub struct Access {
        mode: u32,
        /// The group that the mode is meant for.
        group: Option<u32>,
        /// Set if a file is replaced.
        owner: Option<u32>,
    }

    impl Default for Access {
        fn default() -> Self {
            Self {
                mode: 0o666,
                group: None,
                owner: None,
            }
        }
    }

    impl Access {
        pub fn of_replaced(file: &Metadata) -> Self {
            Self {
                mode: file.mode() & 0o7777,
                group: Some(file.gid()),
                owner: Some(file.uid()),
            }
        }

        /// The owner keeps the right to write, so that a read-only input can be packed twice.
        pub fn limit_to(&mut self, input: &Metadata) {
            let is_same_group = *self.group.get_or_insert(input.gid()) == input.gid();
            let mode = input.mode() | 0o600;
            self.mode &= if is_same_group {
                mode
            } else {
                for_any_group(mode)
            };
        }

        pub fn create(&self, path: &Path) -> io::Result<File> {
            let safe = for_any_group(self.mode);
            let mut options = File::options();
            options.read(true).write(true).create_new(true);
            let file = options.mode(safe & 0o777).open(path)?;
            let has_group = || fchown(&file, None, self.group).is_ok();
            if self.owner.is_some() {
                let is_kept = fchown(&file, self.owner, self.group).is_ok() || has_group();
                set_mode(&file, if is_kept { self.mode } else { safe });
            } else if safe != self.mode && has_group() {
                set_mode(&file, self.mode & !current_umask());
            }
            Ok(file)
        }
    }

    /// Gives the group and the others only what both have, which is safe whatever the group is.
    fn for_any_group(mode: u32) -> u32 {
        let shared = mode & (mode >> 3) & 0o7;
        (mode & !0o077) | (shared << 3) | shared
    }

    /// A file system without modes refuses, which leaves the file no more open than it should be.
    fn set_mode(file: &File, mode: u32) {
        drop(file.set_permissions(Permissions::from_mode(mode)));
    }

    /// The only way to read the mask is to set it.
    #[allow(clippy::useless_conversion, reason = "it has 16 bits on some systems")]
    fn current_umask() -> u32 {
        let mask = umask(Mode::all());
        umask(mask);
        mask.bits().into()
    }
}

/// A new file takes the permissions of its directory.
#[cfg(not(unix))]
mod platform {
    use super::{File, Metadata, Path, io};

    #[derive(Default)]
    pub struct Access {}

    impl Access {
        pub fn of_replaced(_: &Metadata) -> Self {
            Self {}
        }

        pub fn limit_to(&mut self, _: &Metadata) {}

        pub fn create(&self, path: &Path) -> io::Result<File> {
            File::create_new(path)
        }
    }
}
