//! Encoding: the state of a stream.

mod list;
mod map;
mod value;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

use serde::Serialize;

use super::depth::Depth;
use super::header;
use super::lane::WritingLane;
use super::model::{Cursor, Key, Kind, Model, NO_SLOT, ROOT, SlotId, Width};
use crate::{Error, ErrorKind, Options, Result};
use value::ValueSerializer;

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
pub struct Encoder {
    writer: Box<Writer>,
    options: Options,
    needs_header: bool,
    is_poisoned: bool,
}

impl Encoder {
    /// Starts a stream under the default limits.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// Starts a stream under the given limits.
    pub fn with_options(options: Options) -> Self {
        let writer = Writer {
            model: Model::new(),
            lane: WritingLane::new(),
            somes: 0,
            keyed: None,
            gathered: Vec::new(),
            displayed: String::new(),
            has_failed: false,
        };
        Self {
            writer: Box::new(writer),
            options,
            needs_header: true,
            is_poisoned: false,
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
        // Set first, so that a panic poisons too.
        if core::mem::replace(&mut self.is_poisoned, true) {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        let writer = &mut *self.writer;
        writer
            .model
            .start_message(self.options.max_decoded_bytes, ErrorKind::DecodedSizeLimit);
        let outcome = value.serialize(ValueSerializer::new(
            writer,
            ROOT,
            Depth::new(&self.options),
        ));
        self.finish_message(outcome, buffer)
    }

    /// For messages that go in a file with a header of its own.
    #[cfg(feature = "std")]
    pub(super) fn without_header(mut self) -> Self {
        self.needs_header = false;
        self
    }

    fn finish_message(&mut self, outcome: Result<()>, buffer: &mut Vec<u8>) -> Result<()> {
        let Writer {
            model,
            lane,
            has_failed,
            ..
        } = &mut *self.writer;
        outcome.map_err(|error| error.at(lane.offset()))?;
        if *has_failed {
            return Err(Error::ignored_failure());
        }
        if core::mem::take(&mut self.needs_header) {
            buffer.extend_from_slice(&header::MESSAGES);
        }
        let least_len = buffer.len() + model.least_message_len() as usize;
        *buffer = lane.finish(core::mem::take(buffer))?;
        buffer.resize(buffer.len().max(least_len), 0);
        self.is_poisoned = false;
        Ok(())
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

/// Writes values to the lane. None of it is generic, so it is compiled once for all types.
struct Writer {
    model: Model,
    lane: WritingLane,
    /// How many `Some`s are around the coming value.
    somes: u64,
    /// The map whose key is being written. A string key leaves it here, moved on.
    keyed: Option<Cursor>,
    /// The elements of a list, for as long as all are bytes.
    gathered: Vec<u8>,
    /// Kept for its allocation.
    displayed: String,
    /// Whether a part failed. A type may ignore that, but the message is spoilt.
    has_failed: bool,
}

/// In place of a slot: the value is the key of [`Writer::keyed`].
const KEY: SlotId = NO_SLOT - 1;
/// In place of a slot: the value is a `u8` for [`Writer::gathered`].
const GATHERED: SlotId = NO_SLOT - 2;

impl Writer {
    /// Ends the count of `Some`s, and returns the real slot of any value but a string key.
    #[inline(always)]
    fn arrive(&mut self, slot: SlotId) -> Result<SlotId> {
        self.somes = 0;
        if slot == KEY {
            self.other_key()
        } else {
            Ok(slot)
        }
    }

    #[cold]
    #[inline(never)]
    fn other_key(&mut self) -> Result<SlotId> {
        let cursor = self.keyed.take().ok_or_else(Error::unpaired_entry)?;
        self.model.write_other_key(&mut self.lane, cursor)?;
        Ok(self.model.other_key_slot(cursor))
    }

    #[inline(always)]
    fn begin(&mut self, slot: SlotId, kind: Kind) -> Result<SlotId> {
        let slot = self.arrive(slot)?;
        self.model.code_kind(&mut self.lane, slot, kind)?;
        Ok(slot)
    }

    fn null(&mut self, slot: SlotId) -> Result<()> {
        match self.somes {
            0 => self.begin(slot, Kind::Null).map(drop),
            somes => {
                self.begin(slot, Kind::SomeNull)?;
                Model::code_somes(&mut self.lane, somes).map(drop)
            }
        }
    }

    fn bool(&mut self, slot: SlotId, value: bool) -> Result<()> {
        let slot = self.begin(slot, Kind::Bool)?;
        self.model.code_bool(&mut self.lane, slot, value).map(drop)
    }

    fn integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        let slot = self.arrive(slot)?;
        let kind = self.model.kind_for(slot, value);
        self.model.code_kind(&mut self.lane, slot, kind)?;
        (self
            .model
            .code_integer(&mut self.lane, slot, value as u64, kind == Kind::Signed))
        .map(drop)
    }

    /// An integer outside `i64`, by its bits.
    fn large_integer(&mut self, slot: SlotId, bits: u128, is_negative: bool) -> Result<()> {
        if let Ok(value) = u64::try_from(bits) {
            let slot = self.begin(slot, Kind::Unsigned)?;
            return self
                .model
                .code_integer(&mut self.lane, slot, value, false)
                .map(drop);
        }
        let kind = if is_negative {
            Kind::WideSigned
        } else {
            Kind::WideUnsigned
        };
        let slot = self.begin(slot, kind)?;
        self.model.code_wide(&mut self.lane, slot, bits).map(drop)
    }

    fn float(&mut self, slot: SlotId, width: Width, bits: u64) -> Result<()> {
        let slot = self.begin(
            slot,
            if width == Width::Single {
                Kind::Single
            } else {
                Kind::Double
            },
        )?;
        self.model
            .code_float(&mut self.lane, slot, width, bits)
            .map(drop)
    }

    fn text(&mut self, slot: SlotId, text: &str) -> Result<()> {
        if slot != KEY {
            return self.string(slot, Kind::Text, text.as_bytes());
        }
        self.somes = 0;
        let cursor = self.keyed.take().ok_or_else(Error::unpaired_entry)?;
        let cursor = self.model.write_text_key(&mut self.lane, cursor, text)?;
        if let Key::Other = self.model.key(cursor) {
            self.spell_key(cursor, text)?;
        }
        self.keyed = Some(cursor);
        Ok(())
    }

    fn string(&mut self, slot: SlotId, kind: Kind, bytes: &[u8]) -> Result<()> {
        let slot = self.begin(slot, kind)?;
        self.model
            .code_text(&mut self.lane, slot, kind, bytes)
            .map(drop)
    }

    fn spell_key(&mut self, cursor: Cursor, key: &str) -> Result<()> {
        let slot = self.model.other_key_slot(cursor);
        self.string(slot, Kind::Text, key.as_bytes())
    }

    fn start_map(&mut self, slot: SlotId) -> Result<Cursor> {
        let slot = self.begin(slot, Kind::Map)?;
        Ok(self.model.start_map(slot))
    }

    /// Writes the name of a field or a variant, and returns the slot of its value.
    #[inline]
    fn field(&mut self, cursor: &mut Cursor, name: &'static str) -> Result<SlotId> {
        match self.model.write_settled_field(&mut self.lane, cursor, name) {
            Some(slot) => Ok(slot),
            None => self.unsettled_field(cursor, name),
        }
    }

    #[cold]
    #[inline(never)]
    fn unsettled_field(&mut self, cursor: &mut Cursor, name: &'static str) -> Result<SlotId> {
        *cursor = self.model.write_field(&mut self.lane, *cursor, name)?;
        if let Key::Field(_, slot) = self.model.key(*cursor) {
            return Ok(slot);
        }
        self.spell_key(*cursor, name)?;
        Ok(self.model.value_slot(*cursor))
    }

    fn end_map(&mut self, cursor: Cursor) -> Result<()> {
        self.model.write_end(&mut self.lane, cursor)
    }

    #[inline(always)]
    fn note<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed = true)
    }
}
