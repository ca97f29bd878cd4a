//! Writes the parts of one message through the model. Little of it is generic, so it is compiled
//! once for all types.

use alloc::{string::String, vec::Vec};
use core::fmt::{Display, Write};
use core::mem;

use crate::adaptive::depth::Depth;
use crate::adaptive::lane::WritingLane;
use crate::adaptive::model::{
    Cursor, Elements, Key, Kind, Model, ROOT, SlotId, VALUE_WEIGHT, Width,
};
use crate::adaptive::surcharge::Surcharge;
use crate::error::Step;
use crate::{Error, ErrorKind, Options, Result};

/// What an encoder keeps between messages only for the allocations.
pub(super) struct Buffers {
    lane: WritingLane,
    /// The elements of the innermost list, for as long as all are bytes.
    bytes: Vec<u8>,
    displayed: String,
}

impl Buffers {
    pub(super) fn new() -> Self {
        Self {
            lane: WritingLane::new(),
            bytes: Vec::new(),
            displayed: String::new(),
        }
    }
}

pub(super) struct Writer<'a> {
    model: &'a mut Model,
    buffers: &'a mut Buffers,
    depth: Depth,
    surcharge: Surcharge,
    /// Whether a part failed. A type may ignore that, but the message is spoilt.
    has_failed: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn new(model: &'a mut Model, buffers: &'a mut Buffers, options: &Options) -> Self {
        model.start_message(options.max_decoded_bytes, ErrorKind::DecodedSizeLimit);
        Self {
            model,
            buffers,
            depth: Depth::new(options),
            surcharge: Surcharge::new(options),
            has_failed: false,
        }
    }

    /// Appends to `out` the `header` and a whole message, and returns its decoded size.
    pub(super) fn run(
        mut self,
        header: &[u8],
        out: &mut Vec<u8>,
        write_root: impl FnOnce(&mut Self, SlotId, Depth) -> Result<()>,
    ) -> Result<u64> {
        let depth = self.depth;
        let outcome = write_root(&mut self, ROOT, depth);
        self.finish(outcome, header, out)
    }

    fn finish(&mut self, outcome: Result<()>, header: &[u8], out: &mut Vec<u8>) -> Result<u64> {
        let lane = &mut self.buffers.lane;
        outcome.map_err(|error| error.at(lane.offset()))?;
        if self.has_failed {
            return Err(Error::ignored_failure());
        }
        out.extend_from_slice(header);
        let least_len = out.len() + self.model.least_message_len() as usize;
        *out = lane.finish(mem::take(out))?;
        out.resize(out.len().max(least_len), 0);
        Ok(self.model.weight() + self.surcharge.total())
    }

    /// Remembers the failure of a part.
    #[inline]
    pub(super) fn note<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed = true)
    }

    /// Writes a value's kind, and returns the slot for the rest of it.
    #[inline]
    fn begin(&mut self, slot: SlotId, kind: Kind) -> Result<SlotId> {
        self.model.code_kind(&mut self.buffers.lane, slot, kind)?;
        Ok(slot)
    }

    pub(super) fn null(&mut self, slot: SlotId, somes: u32) -> Result<()> {
        if somes == 0 {
            return self.begin(slot, Kind::Null).map(drop);
        }
        self.begin(slot, Kind::SomeNull)?;
        Model::code_somes(&mut self.buffers.lane, somes.into())?;
        let most = self.surcharge.add(u64::from(somes) * VALUE_WEIGHT)?;
        self.model.lower_limit(most)
    }

    pub(super) fn bool(&mut self, slot: SlotId, value: bool) -> Result<()> {
        let slot = self.begin(slot, Kind::Bool)?;
        self.model.code_bool(&mut self.buffers.lane, slot, value)?;
        Ok(())
    }

    pub(super) fn integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        let kind = self.model.kind_for(slot, value);
        let (slot, signed) = (self.begin(slot, kind)?, kind == Kind::Signed);
        (self.model).code_integer(&mut self.buffers.lane, slot, value as u64, signed)?;
        Ok(())
    }

    /// An integer outside `i64`, by its bits.
    pub(super) fn large_integer(
        &mut self,
        slot: SlotId,
        bits: u128,
        is_negative: bool,
    ) -> Result<()> {
        if let Ok(value) = u64::try_from(bits) {
            let slot = self.begin(slot, Kind::Unsigned)?;
            (self.model).code_integer(&mut self.buffers.lane, slot, value, false)?;
            return Ok(());
        }
        let kind = match is_negative {
            true => Kind::WideSigned,
            false => Kind::WideUnsigned,
        };
        let slot = self.begin(slot, kind)?;
        self.model.code_wide(&mut self.buffers.lane, slot, bits)?;
        Ok(())
    }

    pub(super) fn float(&mut self, slot: SlotId, width: Width, bits: u64) -> Result<()> {
        let kind = match width {
            Width::Single => Kind::Single,
            Width::Double => Kind::Double,
        };
        let slot = self.begin(slot, kind)?;
        (self.model).code_float(&mut self.buffers.lane, slot, width, bits)?;
        Ok(())
    }

    /// Text or Bytes.
    pub(super) fn string(&mut self, slot: SlotId, kind: Kind, bytes: &[u8]) -> Result<()> {
        let slot = self.begin(slot, kind)?;
        (self.model).code_text(&mut self.buffers.lane, slot, kind, bytes)?;
        Ok(())
    }

    /// Gives `write` the text of `value`.
    pub(super) fn with_displayed<T: Display + ?Sized>(
        &mut self,
        value: &T,
        write: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut text = mem::take(&mut self.buffers.displayed);
        text.clear();
        write!(text, "{value}").map_err(Error::of_display)?;
        write(self, &text)?;
        self.buffers.displayed = text;
        Ok(())
    }

    /// Holds back an element of a list that may turn out to be Bytes.
    #[inline]
    pub(super) fn hold_byte(&mut self, byte: u8) {
        self.buffers.bytes.push(byte);
    }

    /// Gives `write` the bytes that were held back.
    pub(super) fn release_bytes(
        &mut self,
        write: impl FnOnce(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut bytes = mem::take(&mut self.buffers.bytes);
        write(self, &bytes)?;
        bytes.clear();
        self.buffers.bytes = bytes;
        Ok(())
    }

    /// Starts a Sequence or a Tuple with its length, or an OpenSequence without.
    #[inline]
    pub(super) fn start_list(
        &mut self,
        slot: SlotId,
        kind: Kind,
        len: Option<usize>,
    ) -> Result<Elements> {
        debug_assert_eq!(len.is_none(), kind == Kind::OpenSequence);
        let slot = self.begin(slot, kind)?;
        let Some(len) = len else {
            return Ok(Model::open_sequence(slot));
        };
        let (_, elements) =
            (self.model).code_len(&mut self.buffers.lane, slot, kind, len as u64)?;
        Ok(elements)
    }

    /// Writes whether an open sequence has another element.
    pub(super) fn more(&mut self, elements: Elements, more: bool) -> Result<()> {
        (self.model).code_more(&mut self.buffers.lane, elements, more)?;
        Ok(())
    }

    #[inline]
    pub(super) fn element_slot(&mut self, elements: &mut Elements, index: usize) -> SlotId {
        self.model.element_slot(elements, index as u64)
    }

    pub(super) fn start_map(&mut self, slot: SlotId) -> Result<Cursor> {
        let slot = self.begin(slot, Kind::Map)?;
        Ok(self.model.start_map(slot))
    }

    /// Writes the name of a field or a variant, and returns the slot of its value.
    #[inline]
    pub(super) fn field(&mut self, cursor: &mut Cursor, name: &'static str) -> Result<SlotId> {
        match (self.model).write_settled_field(&mut self.buffers.lane, cursor, name) {
            Some(slot) => Ok(slot),
            None => self.unsettled_field(cursor, name),
        }
    }

    #[cold]
    fn unsettled_field(&mut self, cursor: &mut Cursor, name: &'static str) -> Result<SlotId> {
        *cursor = (self.model).write_field(&mut self.buffers.lane, *cursor, name)?;
        self.spell_unless_field(*cursor, name)?;
        Ok(self.value_slot(*cursor))
    }

    /// Writes a map's key that is a string.
    pub(super) fn text_key(&mut self, cursor: &mut Cursor, key: &str) -> Result<()> {
        *cursor = (self.model).write_text_key(&mut self.buffers.lane, *cursor, key)?;
        self.spell_unless_field(*cursor, key)
    }

    #[inline]
    fn spell_unless_field(&mut self, cursor: Cursor, key: &str) -> Result<()> {
        if let Key::Field(..) = self.model.key(cursor) {
            return Ok(());
        }
        let slot = self.model.other_key_slot(cursor);
        self.string(slot, Kind::Text, key.as_bytes())
    }

    /// Starts a key that is not a string, and returns its slot.
    pub(super) fn other_key(&mut self, cursor: &mut Cursor) -> Result<SlotId> {
        *cursor = self
            .model
            .write_other_key(&mut self.buffers.lane, *cursor)?;
        Ok(self.model.other_key_slot(*cursor))
    }

    /// The slot for the value of the latest key.
    #[inline]
    pub(super) fn value_slot(&mut self, cursor: Cursor) -> SlotId {
        self.model.value_slot(cursor)
    }

    /// The step of an error's path to the value of the latest key, which is the map's `index`th.
    pub(super) fn step_to(&self, cursor: Cursor, index: usize) -> Step<'_> {
        self.model.step_to(cursor, index)
    }

    pub(super) fn end_map(&mut self, cursor: Cursor) -> Result<()> {
        self.model.write_end(&mut self.buffers.lane, cursor)
    }
}
