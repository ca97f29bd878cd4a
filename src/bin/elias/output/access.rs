//! Who may read and write an output file.
//!
//! A new file gets the permissions that the umask or its directory's default ACL allows, minus any
//! that an input file lacks. A replaced file keeps its mode. While a file is being written, it
//! never has more permissions than it will have when finished.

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
        /// The group that the group bits of `mode` are meant for: that of the replaced file, or of
        /// the first input file.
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

        /// Removes from `self.mode` the permissions that the input file lacks. The owner keeps read
        /// and write permission, or the output of a read-only input could not be overwritten later.
        pub fn limit_to(&mut self, input: &Metadata) {
            // Ignore an input that has been unlinked. A shell passes a long here-string (`<<<`) as
            // such a file, and its mode says nothing about what the user wants.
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
                // The file now has the right group, so it can have the full `self.mode`, less the
                // umask or default ACL. Those apply only when a file is created, so create an empty
                // file with that mode, and copy the mode that it gets.
                let probe = temporary_beside(path, |path| create_with_mode(path, self.mode));
                if let Ok(usual) = probe.and_then(|probe| probe.as_file().metadata()) {
                    set_mode(&file, usual.mode() & 0o777);
                }
            }
            Ok(file)
        }
    }

    /// Restricts `mode` for a file whose group may not be the one that `mode` was meant for. A mode
    /// that lets everyone read is kept, since there is nothing to hide. The umask or the ACL then
    /// decides whether the group may write.
    fn for_another_group(mode: u32) -> u32 {
        if mode & 0o044 == 0o044 {
            mode
        } else {
            shared_rights(mode)
        }
    }

    /// Reduces the "group" and "other" bits of `mode` to the permissions that both have. The result
    /// is safe whichever group owns the file.
    fn shared_rights(mode: u32) -> u32 {
        let shared = mode & (mode >> 3) & 0o7;
        (mode & !0o077) | (shared << 3) | shared
    }

    fn create_with_mode(path: &Path, mode: u32) -> io::Result<File> {
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        options.mode(mode & 0o777).open(path)
    }

    /// Sets the file's mode. A failure, as on a file system without modes, is ignored: the file
    /// then keeps the stricter mode that it was created with.
    fn set_mode(file: &File, mode: u32) {
        drop(file.set_permissions(Permissions::from_mode(mode)));
    }
}

/// Outside Unix there is nothing to set: a new file inherits the permissions of its directory.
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
