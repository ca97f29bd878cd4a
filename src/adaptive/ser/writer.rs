//! Writes the values of one message. For each value, it asks the `Planner` how to encode it, and
//! passes that choice to the model's `Coder`. Nothing here is generic over the user's types, so it
//! is compiled only once.

use alloc::{string::String, vec::Vec};
use core::fmt::{Display, Write};
use core::mem;

use super::string::{make_room, write_string};
use crate::adaptive::coding::WritingLane;
use crate::adaptive::model::{
    CacheOf, Coder, DecodedSize, END, Elements, Key, Kind, Memory, Mode, NEW_FIELD, NewField,
    OTHER_KEY, SlotId, Token,
};
use crate::adaptive::plan::{Element, Planner, ROW_LENS, WatchId};
use crate::error::Step;
use crate::scaled::Width;
use crate::{Error, ErrorKind, Options, Result};

/// Scratch buffers, which an encoder keeps between messages to reuse their allocations.
#[derive(Clone, Default)]
pub struct Buffers {
    lane: Vec<u8>,
    /// The current list's elements, held back while all are `u8`s, to be written as a byte string.
    bytes: Vec<u8>,
    displayed: String,
}

/// A callback that writes the message's top-level value in the given slot.
pub type WriteRoot<'r> = dyn FnMut(&mut Writer, SlotId) -> Result<()> + 'r;

pub struct Writer<'a> {
    coder: Coder<'a, WritingLane<'a>>,
    planner: Planner<'a>,
    buffers: &'a mut Buffers,
    /// Whether any nested value has failed to serialize. A `Serialize` impl may ignore that error,
    /// but the message is then incomplete and must fail.
    has_failed: bool,
}

/// A list whose start has been written.
#[derive(Clone, Copy)]
pub struct OpenList {
    elements: Elements,
    /// Set if the planner examines this list's elements, to decide whether lists at this path are
    /// the rows of a table.
    watch: Option<WatchId>,
}

impl OpenList {
    pub fn is_watched(self) -> bool {
        self.watch.is_some()
    }
}

/// Appends `header` and then one whole message to `out`. Returns the message's decoded size, as
/// counted for `max_decoded_bytes`.
pub fn write_message<'a>(
    (memory, planner): (Memory<'a>, Planner<'a>),
    buffers: &'a mut Buffers,
    options: &Options,
    (out, header): (&'a mut Vec<u8>, &[u8]),
    write_root: &mut WriteRoot,
) -> Result<u64> {
    let lane = WritingLane::new(out, header, mem::take(&mut buffers.lane));
    let size = DecodedSize::within(options.max_decoded_bytes, ErrorKind::DecodedSizeLimit);
    let writer = &mut Writer {
        coder: Coder::new(lane, memory, size),
        planner,
        buffers,
        has_failed: false,
    };
    make_room(&mut writer.coder, &mut writer.planner);
    let root = writer.coder.tree.root();
    let outcome = write_root(writer, root);
    let least_len = header.len() + writer.coder.finish();
    let lane = &mut writer.coder.shared.lane;
    outcome.map_err(|error| error.at(lane.offset() - header.len() as u64))?;
    if writer.has_failed {
        return Err(Error::ignored_failure());
    }
    if lane.finish(least_len) as u64 > options.longest_slice() {
        return Err(Error::new(ErrorKind::SizeLimit));
    }
    writer.buffers.lane = lane.keep();
    Ok(writer.coder.size.total())
}

impl Writer<'_> {
    /// Returns `outcome` unchanged. If it is an error, the whole message is marked as failed.
    #[inline]
    pub fn note<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed = true)
    }

    /// Passes a summary of a value to the planner, if it is examining a list to detect table rows.
    #[inline(always)]
    fn show(&mut self, element: impl FnOnce() -> Element) {
        #[cold]
        #[inline(never)]
        fn show(planner: &mut Planner, element: impl FnOnce() -> Element) {
            planner.notebook.rows.see(element());
        }
        if self.planner.notebook.rows.wants_value {
            show(&mut self.planner, element);
        }
    }

    pub fn null(&mut self, slot: SlotId, somes: u32) -> Result<()> {
        if somes == 0 {
            return self.coder.code_kind(slot, Kind::Null).map(drop);
        }
        self.coder.code_kind(slot, Kind::SomeNull)?;
        self.coder.code_somes(somes.into()).map(drop)
    }

    pub fn bool(&mut self, slot: SlotId, value: bool) -> Result<()> {
        self.show(move || Element::Integer(value.into()));
        self.coder.code_kind(slot, Kind::Bool)?;
        self.coder.code_bool(slot, value);
        Ok(())
    }

    /// Writes a value's kind (type tag). If `mode` is given, it first writes an instruction that
    /// switches the slot's cache of type `of` to that mode.
    #[inline(always)]
    fn begin(&mut self, slot: SlotId, kind: Kind, of: CacheOf, mode: Option<Mode>) -> Result<()> {
        if let Some(mode) = mode {
            self.coder.write_mode(slot, of, mode)?;
        }
        self.coder.code_kind(slot, kind).map(drop)
    }

    pub fn integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        self.integer_of_64_bits(slot, value.into())
    }

    /// Writes an integer that fits an `i64` or a `u64`.
    #[inline(always)]
    fn integer_of_64_bits(&mut self, slot: SlotId, value: i128) -> Result<()> {
        self.show(move || Element::Integer(value as u64));
        let (signed, mode) = self.planner.integer(&self.coder, slot, value);
        let kind = if signed { Kind::Signed } else { Kind::Unsigned };
        self.begin(slot, kind, CacheOf::Integers, mode)?;
        let search = self.planner.lookup.number(value as u64);
        self.coder.code_integer(slot, value as u64, signed, search);
        Ok(())
    }

    /// Writes an integer outside the range of `i64`, given in two's complement.
    pub fn large_integer(&mut self, slot: SlotId, bits: u128, is_negative: bool) -> Result<()> {
        let kind = match u64::try_from(bits) {
            Ok(value) => return self.integer_of_64_bits(slot, value.into()),
            Err(_) if is_negative => Kind::WideSigned,
            Err(_) => Kind::WideUnsigned,
        };
        self.show(move || Element::Integer(bits as u64));
        self.coder.code_kind(slot, kind)?;
        self.coder.code_wide(slot, bits);
        Ok(())
    }

    pub fn float(&mut self, slot: SlotId, width: Width, bits: u64) -> Result<()> {
        self.show(move || Element::float(width, bits));
        let (scaled, mode) = self.planner.float(&self.coder, slot, width, bits);
        let kind = match width {
            Width::Single => Kind::Single,
            Width::Double => Kind::Double,
        };
        self.begin(slot, kind, CacheOf::Floats, mode)?;
        let search = self.planner.lookup.number(scaled.1);
        self.coder.code_float(slot, scaled, search);
        Ok(())
    }

    /// Writes a string. `kind` is `Text` or `Bytes`.
    pub fn string(&mut self, slot: SlotId, kind: Kind, text: &[u8]) -> Result<()> {
        self.show(move || Element::text(text));
        let mode = self.planner.string(&self.coder, slot, text);
        self.begin(slot, kind, CacheOf::Strings, mode)?;
        let word = write_string(&mut self.coder, &mut self.planner, slot, kind, text)?;
        self.coder.shared.recent.push(word);
        Ok(())
    }

    /// Formats `value` into a reused buffer, and calls `write` with the text.
    pub fn with_displayed(
        &mut self,
        value: &dyn Display,
        write: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut text = mem::take(&mut self.buffers.displayed);
        write!(text, "{value}").map_err(Error::of_display)?;
        write(self, &text)?;
        text.clear();
        self.buffers.displayed = text;
        Ok(())
    }

    /// Buffers a `u8` element, in case its whole list can be written as a byte string.
    #[inline]
    pub fn hold_byte(&mut self, byte: u8) {
        self.buffers.bytes.push(byte);
    }

    /// Calls `write` with the bytes that [`Self::hold_byte`] buffered, and empties the buffer.
    pub fn release_bytes(
        &mut self,
        write: impl FnOnce(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut bytes = mem::take(&mut self.buffers.bytes);
        write(self, &bytes)?;
        bytes.clear();
        self.buffers.bytes = bytes;
        Ok(())
    }

    /// Writes a list's kind, and its length unless it is a `Kind::OpenSequence`. A `Kind::Sequence`
    /// is written as a `Kind::Tuple` if the planner judges it to be a row of a table.
    #[inline]
    pub fn start_list(&mut self, slot: SlotId, kind: Kind, len: Option<usize>) -> Result<OpenList> {
        debug_assert_eq!(len.is_none(), kind == Kind::OpenSequence);
        let len = len.unwrap_or(0);
        let (kind, watch) = match kind {
            Kind::Sequence if ROW_LENS.contains(&len) => self.plan_row(slot)?,
            _ => (kind, None),
        };
        self.planner.notebook.rows.latest_len = len;
        self.coder.code_kind(slot, kind)?;
        let (_, elements) = Elements::code(&mut self.coder, slot, kind, len as u64)?;
        Ok(OpenList { elements, watch })
    }

    #[inline(never)]
    fn plan_row(&mut self, slot: SlotId) -> Result<(Kind, Option<WatchId>)> {
        let plan = self.planner.row(&self.coder.tree, slot);
        if let Some(mark) = plan.mark {
            self.coder.write_mode(slot, CacheOf::Templates, mark)?;
        }
        Ok((
            if plan.is_tuple {
                Kind::Tuple
            } else {
                Kind::Sequence
            },
            plan.watch,
        ))
    }

    /// Ends a list of known length. It writes nothing, and only lets the planner finish its
    /// estimate for the last element.
    #[inline]
    pub fn end_list(&mut self, list: OpenList, len: usize) {
        if let Some(watch) = list.watch {
            self.planner.notebook.rows.move_to(watch, len, true);
        }
    }

    /// Writes whether a sequence of unknown length has another element.
    pub fn more(&mut self, list: OpenList, more: bool) {
        self.coder.code_bool(list.elements.list, more);
    }

    #[inline(always)]
    pub fn element_slot(&mut self, list: &mut OpenList, index: usize) -> SlotId {
        if let Some(watch) = list.watch {
            self.planner.notebook.rows.move_to(watch, index, false);
        }
        list.elements.slot(&mut self.coder.tree, index)
    }

    /// Like [`Self::element_slot`], but skips the check for a watched list. `list.is_watched()`
    /// must be false.
    #[inline(always)]
    pub fn unwatched_slot(&mut self, list: &mut OpenList, index: usize) -> SlotId {
        debug_assert!(!list.is_watched());
        list.elements.slot(&mut self.coder.tree, index)
    }

    pub fn start_map(&mut self, slot: SlotId) -> Result<Key> {
        self.planner.notebook.count_use(&self.coder.tree, slot);
        self.coder.code_kind(slot, Kind::Map)?;
        Ok(self.coder.tree.start_of_map(slot))
    }

    /// Writes the name of a struct's field or of a variant. Afterwards, `key.slot` is the slot for
    /// its value.
    #[inline(never)]
    pub fn field(&mut self, key: &mut Key, name: &str) -> Result<()> {
        self.name(key, name, true)
    }

    /// Writes a map's string key. Unlike a struct's field name, the key may be data, so the planner
    /// may write it as an ordinary string and not make it a field.
    #[inline(never)]
    pub fn text_key(&mut self, key: &mut Key, name: &str) -> Result<()> {
        self.name(key, name, false)
    }

    #[inline(always)]
    fn name(&mut self, key: &mut Key, name: &str, is_declared: bool) -> Result<()> {
        // Names over 32 bytes take the slow path. Comparing them needs `memcmp`, and merely having
        // that call here would slow down the short names.
        let is_named = |next: &Token| name.len() <= 32 && next.is_named(name);
        match key.try_next(&mut self.coder, is_named) {
            Some(()) => Ok(()),
            None => self.unexpected_name(key, name, is_declared),
        }
    }

    #[inline(never)]
    fn unexpected_name(&mut self, key: &mut Key, name: &str, is_declared: bool) -> Result<()> {
        let (coder, planner, text) = (&mut self.coder, &mut self.planner, name.as_bytes());
        let (number, new_field) = planner.plan_key(coder, *key, name, is_declared);
        let write_name = |coder: &mut _, slot| write_string(coder, planner, slot, Kind::Text, text);
        key.code_next(coder, (number, new_field), write_name)?;
        if number == NEW_FIELD {
            let newest = coder.tree.trained.fields.len() + coder.tree.own.fields.len() - 1;
            planner
                .lookup
                .own
                .names
                .add(&coder.tree, newest, !new_field.shares_slot);
        } else if number == OTHER_KEY {
            let slot = key.key_slot(&mut coder.tree);
            self.string(slot, Kind::Text, text)?;
            key.slot = key.value_slot(&mut self.coder.tree);
        }
        Ok(())
    }

    /// Starts a map key that is not a string, and returns the slot to write the key in.
    pub fn other_key(&mut self, key: &mut Key) -> Result<SlotId> {
        self.unnamed_key(key, OTHER_KEY)?;
        Ok(key.key_slot(&mut self.coder.tree))
    }

    #[inline]
    pub fn value_slot(&mut self, key: Key) -> SlotId {
        key.value_slot(&mut self.coder.tree)
    }

    pub fn end_map(&mut self, mut key: Key) -> Result<()> {
        match key.try_next(&mut self.coder, Token::is_end) {
            Some(()) => Ok(()),
            None => self.unnamed_key(&mut key, END),
        }
    }

    #[inline(never)]
    fn unnamed_key(&mut self, key: &mut Key, number: u16) -> Result<()> {
        key.code_next(&mut self.coder, (number, NewField::default()), |_, _| Ok(0))
    }

    /// The step to add to an error's path, for the value of `key`. `index` is the entry's index in
    /// its map.
    pub fn step_to(&self, key: Key, index: usize) -> Step<'_> {
        key.step(&self.coder.tree, index)
    }

    /// Marks the message as failed, and adds the failing field's `name` to the error's path.
    #[cold]
    #[inline(never)]
    pub fn blame(&mut self, name: &str, error: Error) -> Error {
        self.has_failed = true;
        error.within_name(name)
    }
}
