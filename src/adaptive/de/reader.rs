//! Reads the parts of one message through the model, and keeps track of its place. None of it is
//! generic, so it is compiled once for all types.
//!
//! The methods that are always inlined lie on the path of every value. As calls, they cost a table
//! of numbers about a quarter more instructions.

use core::ops::Range;

use super::position::{Due, List, Map, Phase, Source};
use super::scalar::Scalar;
use crate::adaptive::depth::Depth;
use crate::adaptive::lane::ReadingLane;
use crate::adaptive::model::{
    Coder, Elements, Key, Kind, Memory, SlotId, VALUE_WEIGHT, WEIGHT_A_BYTE, Width,
};
use crate::adaptive::surcharge::Surcharge;
use crate::codec::as_text;
use crate::{Error, ErrorKind, Options, Result};

/// What to do with a message that does not fit the type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnMisfit {
    Stop,
    /// Skip the rest of it, so that the next can be read.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    ReadOn,
}

/// What a whole message took.
pub(super) struct Ending {
    /// With the header and the padding.
    pub(super) len: usize,
    pub(super) decoded_size: u64,
}

pub(super) struct Reader<'a> {
    coder: Coder<'a, ReadingLane<'a>>,
    bytes: &'a [u8],
    /// What precedes `bytes`, and counts in offsets.
    header_len: usize,
    pub(super) due: Due,
    /// For the value that is due.
    pub(super) depth: Depth,
    pub(super) on_misfit: OnMisfit,
    surcharge: Surcharge,
    /// How many more elements visitors may be told to allocate for.
    hints_left: u64,
}

impl<'a> Reader<'a> {
    #[inline]
    pub(super) fn new(
        memory: Memory<'a>,
        bytes: &'a [u8],
        header_len: usize,
        options: &Options,
        on_misfit: OnMisfit,
    ) -> Result<Self> {
        let (len, limit) = (bytes.len() as u64, options.max_decoded_bytes);
        let (most_weight, limit_kind) = match len.saturating_mul(WEIGHT_A_BYTE) {
            most if most < limit => (most, ErrorKind::WorkLimit),
            _ => (limit, ErrorKind::DecodedSizeLimit),
        };
        let lane = ReadingLane::new(bytes).map_err(|error| error.at(header_len as u64))?;
        Ok(Self {
            coder: Coder::new(lane, memory, most_weight, limit_kind),
            bytes,
            header_len,
            due: Due::Nothing,
            depth: Depth::new(options),
            on_misfit,
            surcharge: Surcharge::new(options),
            hints_left: (len * 8).min(limit / VALUE_WEIGHT),
        })
    }

    pub(super) fn begin_root(&mut self) -> Result<()> {
        self.begin(self.coder.root(), self.depth)
    }

    /// Reads what follows the root value.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<Ending> {
        self.coder.lane_mut().finish()?;
        let end = self.coder.lane().offset() as usize;
        let padded_end = end.max(self.coder.finish() as usize);
        if self.bytes[end..padded_end].iter().any(|&byte| byte != 0) {
            return Err(Error::new(ErrorKind::NonZeroPadding));
        }
        Ok(Ending {
            len: self.header_len + padded_end,
            decoded_size: self.coder.weight() + self.surcharge.total(),
        })
    }

    /// The offset for an error.
    pub(super) fn offset(&self) -> u64 {
        self.header_len as u64 + self.coder.lane().offset()
    }

    /// How many bits of the message have been read.
    pub(super) fn bit_offset(&self) -> u64 {
        self.coder.lane().bit_offset()
    }

    /// For a fault of the message, or a limit that it exceeds.
    #[cold]
    pub(super) fn lose_place(&mut self, error: Error) -> Error {
        self.due = Due::Lost(error.kind());
        error
    }

    /// Ends the value that was due.
    #[inline]
    fn end<T>(&mut self, outcome: Result<T>) -> Result<T> {
        self.due = Due::Nothing;
        outcome.map_err(|error| self.lose_place(error))
    }

    /// Fails unless the latest value was read to its end.
    #[inline]
    pub(super) fn expect_nothing_due(&self) -> Result<()> {
        match self.due.is_read() {
            true => Ok(()),
            false => Err(self.out_of_step()),
        }
    }

    #[cold]
    pub(super) fn out_of_step(&self) -> Error {
        Error::new(match self.due {
            Due::Lost(kind) => kind,
            _ => ErrorKind::UnreadElements,
        })
    }

    pub(super) fn surcharge(&mut self, size: u64) -> Result<()> {
        let outcome = (self.surcharge.add(size)).and_then(|most| self.coder.lower_limit(most));
        outcome.map_err(|error| self.lose_place(error))
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits,
    /// and within the values that the limit allows.
    #[inline]
    pub(super) fn allows_hint(&mut self, len: u64) -> bool {
        let left = self.hints_left.checked_sub(len);
        left.map(|left| self.hints_left = left).is_some()
    }

    /// Reads a value's kind, and makes the value due.
    #[inline(always)]
    fn begin(&mut self, slot: SlotId, depth: Depth) -> Result<()> {
        let kind = self.coder.code_kind(slot, Kind::Null);
        let kind = kind.map_err(|error| self.lose_place(error))?;
        (self.due, self.depth) = (Due::Value(kind, slot), depth);
        Ok(())
    }

    /// Enters a `Some` or a newtype around the value that is due.
    #[inline]
    pub(super) fn enter_wrapper(&mut self) -> Result<()> {
        self.depth = self.depth.wrapped()?;
        Ok(())
    }

    /// Returns the integer's bits.
    #[inline(always)]
    pub(super) fn integer(&mut self, slot: SlotId, signed: bool) -> Result<u64> {
        let bits = self.coder.code_integer(slot, 0, signed);
        self.end(bits)
    }

    /// Returns the float's bits.
    #[inline]
    pub(super) fn float(&mut self, slot: SlotId, width: Width) -> Result<u64> {
        let bits = self.coder.code_float(slot, width, 0);
        self.end(bits)
    }

    pub(super) fn bool(&mut self, slot: SlotId) -> Result<bool> {
        let value = self.coder.code_bool(slot, false);
        self.end(value)
    }

    fn wide(&mut self, slot: SlotId) -> Result<u128> {
        let bits = self.coder.code_wide(slot, 0);
        self.end(bits)
    }

    fn somes(&mut self) -> Result<u32> {
        let somes = self.coder.code_somes(1);
        let somes = somes.and_then(|somes| self.depth.check_wrappers(somes));
        let somes = self.end(somes)?;
        // Version 1 leaves them out of the weight.
        if self.coder.is_version_1() {
            self.surcharge(u64::from(somes) * VALUE_WEIGHT)?;
        }
        Ok(somes)
    }

    /// Reads the value that is due, unless it is a string, a list or a map.
    pub(super) fn scalar(&mut self) -> Result<Option<Scalar>> {
        let (kind, slot) = match self.due {
            Due::Value(kind, slot) => (kind, slot),
            Due::Null { somes } => return Ok(Some(Scalar::Null { somes })),
            Due::Byte(byte) => {
                self.surcharge(VALUE_WEIGHT - 1)?;
                return Ok(Some(Scalar::Unsigned(byte.into())));
            }
            _ => return Err(self.out_of_step()),
        };
        Ok(Some(match kind {
            Kind::Null => self.end(Ok(Scalar::Null { somes: 0 }))?,
            Kind::SomeNull => Scalar::Null {
                somes: self.somes()?,
            },
            Kind::Bool => Scalar::Bool(self.bool(slot)?),
            Kind::Unsigned => Scalar::Unsigned(self.integer(slot, false)?),
            Kind::Signed => Scalar::Signed(self.integer(slot, true)? as i64),
            Kind::WideUnsigned => Scalar::WideUnsigned(self.wide(slot)?),
            Kind::WideSigned => Scalar::WideSigned(self.wide(slot)? as i128),
            Kind::Single => Scalar::Single(f32::from_bits(self.float(slot, Width::Single)? as u32)),
            Kind::Double => Scalar::Double(f64::from_bits(self.float(slot, Width::Double)?)),
            _ => return Ok(None),
        }))
    }

    /// Reads Text or Bytes, for [`Self::string`] to give until the next is read.
    #[inline(always)]
    pub(super) fn read_string(&mut self, slot: SlotId, kind: Kind) -> Result<Range<usize>> {
        let range = self.coder.code_string(slot, kind, &[]);
        self.end(range)
    }

    #[inline]
    pub(super) fn string(&self, range: Range<usize>) -> &[u8] {
        self.coder.string(range)
    }

    pub(super) fn text(&mut self, slot: SlotId) -> Result<&str> {
        let range = self.read_string(slot, Kind::Text)?;
        as_text(self.string(range))
    }

    /// Enters a Sequence, a Tuple or an OpenSequence.
    #[inline(always)]
    pub(super) fn enter_list(&mut self, slot: SlotId, kind: Kind) -> Result<List> {
        let (depth, is_open) = (self.depth.deeper()?, kind == Kind::OpenSequence);
        let start = match is_open {
            true => Ok((0, Elements::of_open_sequence(slot))),
            false => self.coder.code_len(slot, kind, 0),
        };
        let (len, elements) = self.end(start)?;
        Ok(List {
            source: Source::Slots(elements),
            depth,
            count: 0,
            len,
            is_open,
        })
    }

    /// Says whether the list has another element, without beginning it.
    #[inline]
    pub(super) fn has_element(&mut self, list: &mut List) -> Result<bool> {
        self.expect_nothing_due()?;
        if list.count < list.len {
            return Ok(true);
        }
        if let (true, Source::Slots(elements)) = (list.is_open, list.source) {
            list.is_open = self.has_more(elements)?;
            list.len += u64::from(list.is_open);
        }
        Ok(list.is_open)
    }

    #[cold]
    fn has_more(&mut self, elements: Elements) -> Result<bool> {
        let more = self.coder.code_more(elements, false);
        self.end(more)
    }

    /// Makes due the element that [`Self::has_element`] found.
    #[inline(always)]
    pub(super) fn begin_element(&mut self, list: &mut List) -> Result<()> {
        debug_assert!(list.count < list.len);
        let index = list.count;
        list.count += 1;
        match &mut list.source {
            Source::Slots(elements) => {
                let slot = self.coder.element_slot(elements, index);
                self.begin(slot, list.depth)
            }
            Source::Bytes(start) => {
                let at = *start + index as usize;
                (self.due, self.depth) = (Due::Byte(self.string(at..at + 1)[0]), list.depth);
                Ok(())
            }
        }
    }

    #[inline]
    pub(super) fn enter_map(&mut self, slot: SlotId) -> Result<Map> {
        let depth = self.depth.deeper()?;
        self.due = Due::Nothing;
        Ok(Map {
            cursor: self.coder.start_map(slot),
            depth,
            count: 0,
            phase: Phase::Between,
        })
    }

    /// The shortcut of [`Self::next_key`], for a key that regular data predicts.
    #[inline(always)]
    pub(super) fn settled_key(&mut self, map: &mut Map) -> Option<Key<'_>> {
        if !(self.due.is_read() && matches!(map.phase, Phase::Between)) {
            return None;
        }
        let key = self.coder.read_settled_key(&mut map.cursor)?;
        Some(map.arrive_at(key))
    }

    /// Moves the map to a field, to its end, or to another key, for [`Self::begin_key`].
    pub(super) fn next_key(&mut self, map: &mut Map) -> Result<Key<'_>> {
        self.expect_nothing_due()?;
        match map.phase {
            Phase::Between => {}
            Phase::End => return Ok(Key::End),
            Phase::Field(_) | Phase::OtherKey => return Err(self.out_of_step()),
        }
        let key = self.coder.read_key(&mut map.cursor);
        let key = key.inspect_err(|error| self.due = Due::Lost(error.kind()))?;
        Ok(map.arrive_at(key))
    }

    /// Makes due a key that is not a field's name.
    pub(super) fn begin_key(&mut self, map: &Map) -> Result<()> {
        debug_assert!(matches!(map.phase, Phase::OtherKey));
        let slot = self.coder.other_key_slot(map.cursor);
        self.begin(slot, map.depth)
    }

    /// The name of the field that the map is at.
    #[inline]
    pub(super) fn field_name(&self, map: &Map) -> &str {
        match self.coder.key(map.cursor) {
            Key::Field(name, _) => name,
            _ => "",
        }
    }

    /// Makes due the value of the latest key.
    #[inline(always)]
    pub(super) fn begin_value(&mut self, map: &mut Map) -> Result<()> {
        let slot = match map.phase {
            Phase::Field(slot) => slot,
            _ => self.other_value_slot(map)?,
        };
        map.phase = Phase::Between;
        self.begin(slot, map.depth)
    }

    #[inline(never)]
    fn other_value_slot(&mut self, map: &Map) -> Result<SlotId> {
        let Phase::OtherKey = map.phase else {
            return Err(Error::unpaired_entry());
        };
        self.expect_nothing_due()?;
        Ok(self.coder.value_slot(map.cursor))
    }

    /// Adds to an error's path the step to the value of the latest key.
    #[cold]
    pub(super) fn blame_value(&self, map: &Map, error: Error) -> Error {
        error.within(self.coder.step_to(map.cursor, map.count.saturating_sub(1)))
    }
}
