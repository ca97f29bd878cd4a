//! Writes the parts of one message through the model. Little of it is generic, so it is compiled
//! once for all types.

use alloc::{string::String, vec::Vec};
use core::fmt::{Display, Write};
use core::mem;

use crate::adaptive::depth::Depth;
use crate::adaptive::lane::WritingLane;
use crate::adaptive::model::{Coder, Cursor, Elements, Key, Kind, Memory, SlotId, Width};
use crate::error::Step;
use crate::{Error, ErrorKind, Options, Result};

/// What an encoder keeps between messages only for the allocations.
#[derive(Clone)]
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
    coder: Coder<'a, &'a mut WritingLane>,
    bytes: &'a mut Vec<u8>,
    displayed: &'a mut String,
    depth: Depth,
    longest: u64,
    /// Whether a part failed. A type may ignore that, but the message is spoilt.
    has_failed: bool,
}

impl<'a> Writer<'a> {
    #[inline]
    pub(super) fn new(memory: Memory<'a>, buffers: &'a mut Buffers, options: &Options) -> Self {
        let (lane, most_weight) = (&mut buffers.lane, options.max_decoded_bytes);
        Self {
            coder: Coder::new(lane, memory, most_weight, ErrorKind::DecodedSizeLimit),
            bytes: &mut buffers.bytes,
            displayed: &mut buffers.displayed,
            depth: Depth::new(options),
            longest: options.longest_slice(),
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
        let (root, depth) = (self.coder.root(), self.depth);
        let outcome = write_root(&mut self, root, depth);
        self.finish(outcome, header, out)
    }

    fn finish(&mut self, outcome: Result<()>, header: &[u8], out: &mut Vec<u8>) -> Result<u64> {
        outcome.map_err(|error| error.at(self.coder.lane().offset()))?;
        if self.has_failed {
            return Err(Error::ignored_failure());
        }
        let start = out.len();
        out.extend_from_slice(header);
        let least_len = out.len() + self.coder.finish() as usize;
        *out = self.coder.lane_mut().finish(mem::take(out))?;
        out.resize(out.len().max(least_len), 0);
        if (out.len() - start) as u64 > self.longest {
            out.truncate(start);
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        Ok(self.coder.weight())
    }

    /// Remembers the failure of a part.
    #[inline]
    pub(super) fn note<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed = true)
    }

    pub(super) fn null(&mut self, slot: SlotId, somes: u32) -> Result<()> {
        if somes == 0 {
            return self.coder.code_kind(slot, Kind::Null).map(drop);
        }
        self.coder.code_kind(slot, Kind::SomeNull)?;
        self.coder.code_somes(somes.into()).map(drop)
    }

    pub(super) fn bool(&mut self, slot: SlotId, value: bool) -> Result<()> {
        self.coder.code_kind(slot, Kind::Bool)?;
        self.coder.code_bool(slot, value)?;
        Ok(())
    }

    pub(super) fn integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        self.coder.write_integer(slot, value)
    }

    /// An integer outside `i64`, by its bits.
    pub(super) fn large_integer(
        &mut self,
        slot: SlotId,
        bits: u128,
        is_negative: bool,
    ) -> Result<()> {
        if let Ok(value) = u64::try_from(bits) {
            return self.coder.write_word(slot, value, false);
        }
        let kind = match is_negative {
            true => Kind::WideSigned,
            false => Kind::WideUnsigned,
        };
        self.coder.code_kind(slot, kind)?;
        self.coder.code_wide(slot, bits)?;
        Ok(())
    }

    pub(super) fn float(&mut self, slot: SlotId, width: Width, bits: u64) -> Result<()> {
        self.coder.write_float(slot, width, bits)
    }

    /// Text or Bytes.
    pub(super) fn string(&mut self, slot: SlotId, kind: Kind, bytes: &[u8]) -> Result<()> {
        self.coder.write_string(slot, kind, bytes)
    }

    /// Gives `write` the text of `value`.
    pub(super) fn with_displayed<T: Display + ?Sized>(
        &mut self,
        value: &T,
        write: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut text = mem::take(self.displayed);
        text.clear();
        write!(text, "{value}").map_err(Error::of_display)?;
        write(self, &text)?;
        *self.displayed = text;
        Ok(())
    }

    /// Holds back an element of a list that may turn out to be Bytes.
    #[inline]
    pub(super) fn hold_byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    /// Gives `write` the bytes that were held back.
    pub(super) fn release_bytes(
        &mut self,
        write: impl FnOnce(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut bytes = mem::take(self.bytes);
        write(self, &bytes)?;
        bytes.clear();
        *self.bytes = bytes;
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
        self.coder.code_kind(slot, kind)?;
        let Some(len) = len else {
            return Ok(Elements::of_open_sequence(slot));
        };
        let (_, elements) = self.coder.code_len(slot, kind, len as u64)?;
        Ok(elements)
    }

    /// Writes whether an open sequence has another element.
    pub(super) fn more(&mut self, elements: Elements, more: bool) -> Result<()> {
        self.coder.code_more(elements, more)?;
        Ok(())
    }

    #[inline]
    pub(super) fn element_slot(&mut self, elements: &mut Elements, index: usize) -> SlotId {
        self.coder.element_slot(elements, index as u64)
    }

    pub(super) fn start_map(&mut self, slot: SlotId) -> Result<Cursor> {
        self.coder.write_map(slot)
    }

    /// Writes the name of a field or a variant, and returns the slot of its value.
    #[inline(always)]
    pub(super) fn field(&mut self, cursor: &mut Cursor, name: &str) -> Result<SlotId> {
        match self.coder.write_settled_name(cursor, name) {
            Some(slot) => Ok(slot),
            None => self.unsettled_field(cursor, name),
        }
    }

    #[cold]
    fn unsettled_field(&mut self, cursor: &mut Cursor, name: &str) -> Result<SlotId> {
        *cursor = self.coder.write_name(*cursor, name, true)?;
        self.spell_unless_field(*cursor, name)?;
        Ok(self.value_slot(*cursor))
    }

    /// Writes a map's key that is a string.
    pub(super) fn text_key(&mut self, cursor: &mut Cursor, key: &str) -> Result<()> {
        if self.coder.write_settled_name(cursor, key).is_some() {
            return Ok(());
        }
        *cursor = self.coder.write_name(*cursor, key, false)?;
        self.spell_unless_field(*cursor, key)
    }

    #[inline]
    fn spell_unless_field(&mut self, cursor: Cursor, key: &str) -> Result<()> {
        if let Key::Field(..) = self.coder.key(cursor) {
            return Ok(());
        }
        let slot = self.coder.other_key_slot(cursor);
        self.string(slot, Kind::Text, key.as_bytes())
    }

    /// Starts a key that is not a string, and returns its slot.
    pub(super) fn other_key(&mut self, cursor: &mut Cursor) -> Result<SlotId> {
        *cursor = self.coder.write_other_key(*cursor)?;
        Ok(self.coder.other_key_slot(*cursor))
    }

    /// The slot for the value of the latest key.
    #[inline]
    pub(super) fn value_slot(&mut self, cursor: Cursor) -> SlotId {
        self.coder.value_slot(cursor)
    }

    /// The step of an error's path to the value of the latest key, which is the map's `index`th.
    pub(super) fn step_to(&self, cursor: Cursor, index: usize) -> Step<'_> {
        self.coder.step_to(cursor, index)
    }

    pub(super) fn end_map(&mut self, cursor: Cursor) -> Result<()> {
        self.coder.write_end(cursor)
    }
}
