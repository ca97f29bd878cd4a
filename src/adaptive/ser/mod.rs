//! The encoder.
//!
//! | file | what it holds |
//! |---|---|
//! | `mod` | the public `Encoder` |
//! | `value` | the `Serializer`, which maps serde's data model to the format's kinds |
//! | `list`, `map`, `key` | the serializers for lists, for maps and structs, and for a map's key |
//! | `json_number` | serde_json's `arbitrary_precision` numbers |
//! | `writer` | the non-generic core, which asks the planner and then calls the model |
//! | `string` | the writer's procedure for one string |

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

/// Encodes an ordered stream of messages. What it learns from each message makes the later ones
/// smaller.
///
/// A [`Decoder`](super::Decoder) must get every message, once and in order, and cannot detect a
/// lost or damaged message. On a channel that may lose or damage data, use a `RecordWriter`.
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
    /// Creates an encoder with the default limits.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// Creates an encoder with the given limits.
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

    /// Encodes the next message. The first message also holds the stream's header.
    pub fn encode<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append_to_vec(&mut bytes, value)?;
        Ok(bytes)
    }

    /// Encodes the next message at the end of `buffer`. A failure appends nothing.
    ///
    /// ```
    /// use serde_elias::adaptive::{Decoder, Encoder};
    ///
    /// let (mut encoder, mut buffer) = (Encoder::new(), Vec::new());
    /// encoder.append_to_vec(&mut buffer, "first")?;
    /// encoder.append_to_vec(&mut buffer, "second")?;
    ///
    /// let mut decoder = Decoder::new();
    /// let (first, rest) = decoder.take::<String>(&buffer)?;
    /// assert_eq!([first, decoder.decode(rest)?], ["first", "second"]);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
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
        // Poison the encoder now and clear that on success, so that a panic also leaves it
        // poisoned.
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

    /// The decoded size of the latest message, which `max_decoded_bytes` limits.
    pub(crate) fn decoded_size(&self) -> u64 {
        self.decoded_size
    }

    /// Omits the stream's header, for messages that go in a file with its own header.
    pub(super) fn without_header(mut self) -> Self {
        self.needs_header = false;
        self
    }

    /// An encoder for training a dictionary, which is stored as a stream of encoded samples. Its
    /// choices are tuned for the independent messages that will use the dictionary.
    pub(super) fn for_training() -> Self {
        let mut encoder = Self::new().without_header();
        encoder.plans.notebook.samples.is_training = true;
        encoder
    }

    /// From now on, each slot keeps its choice of writing sequences as they are or as tuples.
    pub(super) fn settle_rows(&mut self) {
        self.plans.notebook.rows.is_settled = true;
    }

    /// Whether the model has ever run out of room for more fields or more cached values.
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
