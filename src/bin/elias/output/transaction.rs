//! Changes a file in such a way that the change is undone if the command fails or gets a signal.
//!
//! A new or replaced file is written as a *draft*, under a temporary name, and is renamed when it
//! is complete. So an undo removes only the draft, never a file that another writer may have
//! opened. An append to an existing file is written in place, and is undone by truncating the file.

use std::fs::File;
use std::io::{self, Seek, Write};
use std::mem;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use super::access::Access;
use super::watched::WatchedFile;
use super::{lock, target};
use crate::progress;
use crate::signals::{self, Arrival};

enum Change {
    None,
    /// A temporary file that will be renamed to the output's path. Dropping it deletes it.
    Draft(NamedTempFile),
    /// An existing, locked file that is being appended to.
    Tail(WatchedFile),
    Committed,
}

impl Change {
    /// Undoes the change and ends the process, unless the change has been committed.
    fn abort(&mut self, signal: i32) {
        if !matches!(self, Self::Committed) {
            self.undo();
            signals::die_of(signal);
        }
    }

    fn undo(&mut self) {
        let outcome = match mem::replace(self, Self::None) {
            Self::Draft(draft) => draft.close(),
            Self::Tail(tail) => tail.undo(),
            kept => return *self = kept,
        };
        if let Err(error) = outcome {
            progress::say(format_args!("cannot take back the output: {error}"));
        }
    }

    fn file(&self) -> &File {
        match self {
            Self::Draft(draft) => draft.as_file(),
            Self::Tail(tail) => &tail.file,
            Self::None | Self::Committed => unreachable!("an open transaction has a file"),
        }
    }
}

enum Purpose {
    Append,
    Replace { takes_turns: bool },
}

pub struct Transaction {
    /// The change in progress, shared with the thread that undoes it on a signal. Every write and
    /// rename holds this mutex, so that none of them can happen after the undo.
    change: Arc<Mutex<Change>>,
    arrival: Arrival,
    path: PathBuf,
    access: Access,
    purpose: Purpose,
}

impl Transaction {
    pub fn replace(path: PathBuf, access: Access, takes_turns: bool) -> io::Result<Self> {
        // Open the old file for writing, so that a write-protected file is refused and not
        // replaced.
        let access = match if_found(File::options().write(true).open(&path))? {
            Some(old) => Access::of_replaced(&old.metadata()?),
            None => access,
        };
        let transaction = Self::new(path, access, Purpose::Replace { takes_turns })?;
        transaction.start_draft()?;
        Ok(transaction)
    }

    pub fn append(path: PathBuf, access: Access) -> io::Result<Self> {
        let transaction = Self::new(path, access, Purpose::Append)?;
        if if_found(transaction.start_tail())?.is_none() {
            transaction.start_draft()?;
        }
        Ok(transaction)
    }

    fn new(path: PathBuf, access: Access, purpose: Purpose) -> io::Result<Self> {
        let change = Arc::new(Mutex::new(Change::None));
        let watched = Arc::clone(&change);
        let arrival = signals::watch(signals::FATAL, move |signal| hold(&watched).abort(signal))?;
        Ok(Self {
            change,
            arrival,
            path,
            access,
            purpose,
        })
    }

    /// Locks `self.change`. If a signal has arrived, this undoes the change and ends the process.
    ///
    /// The signal thread does the same, but may be too late. Ctrl-C also kills the program that
    /// feeds the input, so the main thread could see the input end, and commit, before that thread
    /// wakes.
    fn proceed(&self) -> MutexGuard<'_, Change> {
        let mut change = hold(&self.change);
        if let Some(signal) = self.arrival.signal() {
            change.abort(signal);
        }
        change
    }

    fn start_draft(&self) -> io::Result<()> {
        let mut change = self.proceed();
        let draft = target::temporary_beside(&self.path, |path| self.access.create(path))?;
        *change = Change::Draft(draft);
        Ok(())
    }

    fn start_tail(&self) -> io::Result<()> {
        let file = lock::open(&self.path)?;
        target::expect_records(&file)?;
        *self.proceed() = Change::Tail(WatchedFile::new(file)?);
        Ok(())
    }

    pub fn commit(mut self) -> io::Result<()> {
        let mut written = self.proceed().file().try_clone()?;
        written.sync_all()?;
        // Before replacing a record file, wait for its lock. Otherwise a process that is still
        // writing to it would go on writing to a deleted file.
        let _turn = matches!(self.purpose, Purpose::Replace { takes_turns: true })
            .then(|| lock::open(&self.path));

        let mut change = self.proceed();
        let Change::Draft(draft) = mem::replace(&mut *change, Change::Committed) else {
            return Ok(());
        };
        let renamed = match self.purpose {
            Purpose::Replace { .. } => draft.persist(&self.path),
            Purpose::Append => draft.persist_noclobber(&self.path),
        };
        match (renamed.map_err(io::Error::from), &self.purpose) {
            (Ok(_), _) => target::sync_directory(&self.path),
            (Err(error), Purpose::Replace { .. }) => Err(error),
            // The file did not exist at the start, but another writer has created it since. So
            // append the contents of the temporary file to it.
            (Err(_), Purpose::Append) => {
                *change = Change::None;
                drop(change);
                self.access.create_if_missing(&self.path)?;
                self.start_tail()?;
                written.rewind()?;
                io::copy(&mut written, &mut self)?;
                self.commit()
            }
        }
    }
}

impl Write for Transaction {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut *self.proceed() {
            Change::Tail(tail) => tail.write(bytes),
            change => change.file().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.proceed().undo();
    }
}

fn hold(change: &Mutex<Change>) -> MutexGuard<'_, Change> {
    change.lock().unwrap_or_else(PoisonError::into_inner)
}

fn if_found<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        outcome => outcome.map(Some),
    }
}
