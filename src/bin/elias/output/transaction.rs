//! A change to a file that a failure or a signal undoes.
//!
//! A new or replaced file is written as a *draft*, under a temporary name, and is renamed when it
//! is whole. So undoing it never removes a file that another writer may have opened. An append to
//! an existing file is written in place, and is undone by truncating the file.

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
    /// Dropping a draft removes it.
    Draft(NamedTempFile),
    /// A run at the end of a locked file.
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
    /// Shared with the thread that waits for signals. Every write and rename holds this lock, so
    /// that none can follow an undo.
    change: Arc<Mutex<Change>>,
    arrival: Arrival,
    path: PathBuf,
    access: Access,
    purpose: Purpose,
}

impl Transaction {
    pub fn replace(path: PathBuf, access: Access, takes_turns: bool) -> io::Result<Self> {
        // A file that may not be written may not be replaced either.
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

    /// Locks the change, but aborts if a signal has arrived. This cannot be left to the thread that
    /// waits for signals: Ctrl-C also kills the program that feeds the command, and the main thread
    /// could see the input end, and commit, before that thread wakes.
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
        // Wait for the old file's writers, which would otherwise go on in a file without a name.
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
            // Another writer has created the file meanwhile, so the draft is appended to it.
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
