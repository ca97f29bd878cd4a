//! A pipeline of two threads: the reading thread fills a batch, and the main thread takes it.
//!
//! Unlike a channel of batches, it lets the main thread take a batch that is not full. So records
//! go on to the output even while the reading thread is blocked in a read.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;
use std::{mem, panic};

use crate::failure::{Failure, Outcome};
use crate::signals;

/// Once a batch has this size, the main thread takes it without waiting for more records.
const WORTHWHILE_BYTES: usize = 128 << 10;
/// Once the batch has this size, the reading thread waits for the main thread to take it.
const FULL_BYTES: usize = 1 << 20;
/// The size of the reading thread's stack. It is enough for the most deeply nested record, even in
/// an unoptimised build.
const STACK_BYTES: usize = 16 << 20;

pub trait Batch: Default + Send + 'static {
    /// Roughly the memory that the contents take. It must be zero only for an empty batch.
    fn bytes(&self) -> usize;
    fn clear(&mut self);
}

#[derive(Default)]
struct Shared<B> {
    state: Mutex<State<B>>,
    has_changed: Condvar,
}

#[derive(Default)]
struct State<B> {
    batch: B,
    has_ended: bool,
}

impl<B> Shared<B> {
    fn lock(&self) -> MutexGuard<'_, State<B>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait_while<'a>(
        &self,
        state: MutexGuard<'a, State<B>>,
        condition: impl FnMut(&mut State<B>) -> bool,
    ) -> MutexGuard<'a, State<B>> {
        (self.has_changed.wait_while(state, condition)).unwrap_or_else(PoisonError::into_inner)
    }
}

/// The handle through which the reading thread adds to the shared batch.
pub struct Sender<B>(Arc<Shared<B>>);

impl<B: Batch> Sender<B> {
    pub fn add(&self, add: impl FnOnce(&mut B)) {
        let is_full = |state: &mut State<B>| state.batch.bytes() >= FULL_BYTES;
        let mut state = self.0.wait_while(self.0.lock(), is_full);
        let before = state.batch.bytes();
        add(&mut state.batch);
        let after = state.batch.bytes();
        drop(state);
        if before == 0 || (before < WORTHWHILE_BYTES && after >= WORTHWHILE_BYTES) {
            self.0.has_changed.notify_one();
        }
    }
}

impl<B> Drop for Sender<B> {
    fn drop(&mut self) {
        self.0.lock().has_ended = true;
        self.0.has_changed.notify_one();
    }
}

/// The handle through which the main thread takes batches. Dropping it leaves the reading thread
/// running until the process exits, since a read cannot be cancelled.
pub struct Relay<B, T> {
    shared: Arc<Shared<B>>,
    taken: B,
    delay: Duration,
    thread: JoinHandle<T>,
}

impl<B: Batch, T: Send + 'static> Relay<B, T> {
    /// Starts the reading thread, which calls `fill`. `delay` is how long `next` waits for a batch
    /// to reach `WORTHWHILE_BYTES`, before it takes a smaller one.
    pub fn start(
        delay: Duration,
        fill: impl FnOnce(&Sender<B>) -> T + Send + 'static,
    ) -> Outcome<Self> {
        let shared = Arc::<Shared<B>>::default();
        let sender = Sender(Arc::clone(&shared));
        let thread = signals::spawn(Builder::new().stack_size(STACK_BYTES), move || {
            fill(&sender)
        });
        Ok(Self {
            shared,
            taken: B::default(),
            delay,
            thread: thread.map_err(|error| Failure::new("cannot start a thread", error))?,
        })
    }

    /// Waits for the next batch. Returns `None` once the reading thread has finished, and its last
    /// batch has been taken.
    pub fn next(&mut self) -> Option<&B> {
        self.taken.clear();
        let is_under =
            |bytes| move |state: &mut State<B>| state.batch.bytes() < bytes && !state.has_ended;
        let shared = &self.shared;
        let state = shared.wait_while(shared.lock(), is_under(1));
        let (mut state, _) = (shared.has_changed)
            .wait_timeout_while(state, self.delay, is_under(WORTHWHILE_BYTES))
            .unwrap_or_else(PoisonError::into_inner);
        mem::swap(&mut state.batch, &mut self.taken);
        drop(state);
        shared.has_changed.notify_one();
        Some(&self.taken).filter(|batch| batch.bytes() > 0)
    }

    /// Joins the reading thread and returns its result. Call it after `next` has returned `None`.
    pub fn finish(self) -> T {
        (self.thread.join()).unwrap_or_else(|cause| panic::resume_unwind(cause))
    }
}
