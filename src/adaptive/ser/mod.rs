//! Encoding. `writer` and `string` call the plan and the model, and the rest maps serde's data
//! model to the methods of `writer`.

mod json_number;
mod key;
mod list;
mod map;
mod string;
mod value;
mod writer;

use alloc::vec::Vec;
use core::{fmt, mem};

use serde::Serialize;

use super::depth::Depth;
use super::header;
use super::model::{Memory, Model};
use super::plan::Plans;
use crate::{Error, ErrorKind, Options, Result};
pub(super) use value::ValueSerializer;
pub(super) use writer::{Buffers, OpenList, WriteRoot, Writer, write_message};

/// Encodes an ordered stream of messages, and keeps what it learns from each for the next.
///
/// A [`Decoder`](super::Decoder) must get every message, once and in order. It cannot tell if it
/// does not: on a channel that may lose or damage data, use a `RecordWriter`.
///
/// After a message fails, every later one fails with [`ErrorKind::Poisoned`].
///
/// ```
/// use serde_elias::adaptive::{Decoder, Encoder};
///
/// let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
/// for second in 1_760_000_000u64..1_760_000_100 {
///     let bytes = encoder.encode(&("boiler", second))?;
///     assert_eq!(decoder.decode::<(String, u64)>(&bytes)?.1, second);
/// }
/// assert_eq!(encoder.encode(&("boiler", 1_760_000_100))?.len(), 1);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Clone)]
pub struct Encoder {
    model: Model,
    plans: Plans,
    buffers: Buffers,
    options: Options,
    needs_header: bool,
    is_poisoned: bool,
    decoded_size: u64,
}

impl Encoder {
    /// Starts a stream under the default limits.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// Starts a stream under the given limits.
    pub fn with_options(options: Options) -> Self {
        Self {
            model: Model::new(),
            plans: Plans::default(),
            buffers: Buffers::default(),
            options,
            needs_header: true,
            is_poisoned: false,
            decoded_size: 0,
        }
    }

    /// Encodes the next message. The first also holds the stream's header.
    pub fn encode<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append_to_vec(&mut bytes, value)?;
        Ok(bytes)
    }

    /// Encodes the next message at the end of `buffer`. A failure appends nothing.
    pub fn append_to_vec<T: Serialize + ?Sized>(
        &mut self,
        buffer: &mut Vec<u8>,
        value: &T,
    ) -> Result<()> {
        let depth = Depth::new(&self.options);
        self.append_with(buffer, &mut |writer, root| {
            value.serialize(ValueSerializer::new(writer, root, depth))
        })
    }

    pub(super) fn append_with(
        &mut self,
        buffer: &mut Vec<u8>,
        write_root: &mut WriteRoot,
    ) -> Result<()> {
        // Set first, so that a panic poisons too.
        if mem::replace(&mut self.is_poisoned, true) {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        let header: &[u8] = match mem::take(&mut self.needs_header) {
            true => &header::MESSAGES,
            false => &[],
        };
        if self.model.restart_if_full() {
            self.plans = Plans::default();
        }
        let memory = (Memory::Stream(&mut self.model), self.plans.planner(None));
        let (buffers, out) = (&mut self.buffers, (buffer, header));
        self.decoded_size = write_message(memory, buffers, &self.options, out, write_root)?;
        self.is_poisoned = false;
        Ok(())
    }

    /// What the latest message counted against `max_decoded_bytes`.
    pub(crate) fn decoded_size(&self) -> u64 {
        self.decoded_size
    }

    /// For messages that go in a file with a header of its own.
    pub(super) fn without_header(mut self) -> Self {
        self.needs_header = false;
        self
    }

    /// An encoder of samples, whose model is to serve messages that stand alone.
    pub(super) fn for_training() -> Self {
        let mut encoder = Self::new().without_header();
        encoder.plans.notebook.samples.is_training = true;
        encoder
    }

    /// An encoder that writes no sequence as a Tuple, so that its output shows which was which.
    pub(super) fn keeping_sequences() -> Self {
        let mut encoder = Self::new();
        encoder.plans.notebook.keeps_sequences = true;
        encoder
    }

    /// Whether its model is full, or has had to forget values.
    pub(super) fn has_filled(&self) -> bool {
        self.model.state.nodes.is_full()
            || self.model.are_tables_full()
            || self.plans.notebook.has_forgotten
    }
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Encoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
