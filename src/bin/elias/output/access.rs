//! Who may read and write an output file.
//!
//! A new file gets what the umask or its directory's default ACL allows, less what an input denies.
//! A replaced file keeps its mode. Neither is ever more open while it is written than at the end.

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

    use super::{File, Metadata, Path, io};
    use crate::output::target::{directory_of, temporary_beside};

    /// On a directory, this bit gives every new file in it the directory's group.
    const SET_GROUP_ID: u32 = 0o2000;

    pub struct Access {
        mode: u32,
        /// The group that the mode is meant for.
        group: Option<u32>,
        /// The owner of the file that is being replaced, if any.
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

        /// Removes the rights that `input` does not give. The owner keeps the right to write, so
        /// that a read-only input can be packed twice to the same output.
        pub fn limit_to(&mut self, input: &Metadata) {
            // A shell passes a long here-string as an unlinked file, whose mode nobody chose.
            if input.nlink() == 0 {
                return;
            }
            let is_same_group = *self.group.get_or_insert(input.gid()) == input.gid();
            let mode = input.mode() | 0o600;
            self.mode &= if is_same_group {
                mode
            } else {
                for_another_group(mode)
            };
        }

        pub fn create(&self, path: &Path) -> io::Result<File> {
            match self.owner {
                Some(_) => self.create_replacement(path),
                None => self.create_new(path),
            }
        }

        fn create_replacement(&self, path: &Path) -> io::Result<File> {
            let file = create_with_mode(path, shared_rights(self.mode))?;
            let is_group_kept = fchown(&file, self.owner, self.group).is_ok()
                || fchown(&file, None, self.group).is_ok();
            let mode = if is_group_kept {
                self.mode
            } else {
                shared_rights(self.mode)
            };
            set_mode(&file, mode);
            Ok(file)
        }

        fn create_new(&self, path: &Path) -> io::Result<File> {
            let first_mode = for_another_group(self.mode);
            let file = create_with_mode(path, first_mode)?;
            if shared_rights(self.mode) == self.mode {
                // The group has the same rights as everyone else, so any group will do.
                return Ok(file);
            }
            let has_group = if directory_of(path).metadata()?.mode() & SET_GROUP_ID != 0 {
                self.group == Some(file.metadata()?.gid())
            } else {
                fchown(&file, None, self.group).is_ok()
            };
            if has_group && first_mode != self.mode {
                // The system applies the umask or the default ACL only when it creates a file. So
                // an empty file is created, to learn what they leave of the mode.
                let probe = temporary_beside(path, |path| create_with_mode(path, self.mode));
                if let Ok(usual) = probe.and_then(|probe| probe.as_file().metadata()) {
                    set_mode(&file, usual.mode() & 0o777);
                }
            }
            Ok(file)
        }
    }

    /// The mode for a file that may have another group than `mode` was meant for. If everyone may
    /// read, there is nothing to hide, and the umask or the ACL decides whether that group may
    /// write.
    fn for_another_group(mode: u32) -> u32 {
        if mode & 0o044 == 0o044 {
            mode
        } else {
            shared_rights(mode)
        }
    }

    /// Leaves the group and the others only the rights that both have, which is safe in any group.
    fn shared_rights(mode: u32) -> u32 {
        let shared = mode & (mode >> 3) & 0o7;
        (mode & !0o077) | (shared << 3) | shared
    }

    fn create_with_mode(path: &Path, mode: u32) -> io::Result<File> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        options.mode(mode & 0o777).open(path)
    }

    /// Ignores a failure, as on a file system without modes, since the file then stays less open.
    fn set_mode(file: &File, mode: u32) {
        drop(file.set_permissions(Permissions::from_mode(mode)));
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
