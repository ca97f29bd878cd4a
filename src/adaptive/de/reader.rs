//! Reads values from the lane. None of it is generic, so it is compiled once for all types.

use alloc::string::{String, ToString};
use core::ops::Range;

use serde::de::{self, Expected, Unexpected};

use crate::adaptive::depth::Depth;
use crate::adaptive::lane::ReadingLane;
use crate::adaptive::model::{Cursor, Elements, Key, Kind, Model, SlotId, WEIGHT_A_BYTE, Width};
use crate::codec::as_text;
use crate::{Error, ErrorKind, Options, Result};

/// The value that the reader has come to. Only a container has more to read.
#[derive(Clone)]
pub(super) enum Head {
    Null {
        somes: u64,
    },
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    Single(f32),
    Double(f64),
    Text(Range<usize>),
    /// The name of the field with this slot.
    Name(SlotId),
    Bytes(Range<usize>),
    List(Elements, Option<u64>),
    Map(Cursor),
}

pub(super) struct Reader<'a> {
    pub(super) model: &'a mut Model,
    pub(super) lane: ReadingLane<'a>,
    pub(super) head: Head,
    /// The containers that are not read to their end. It shows whether a type skipped or gave up
    /// on one, after which every value would be wrong.
    pub(super) open: usize,
    pub(super) most_wrappers: Depth,
    /// How many more elements visitors may be told to allocate for.
    hints_left: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(model: &'a mut Model, bytes: &'a [u8], options: &Options) -> Result<Self> {
        match (bytes.len() as u64).saturating_mul(WEIGHT_A_BYTE) {
            most if most < options.max_decoded_bytes => {
                model.start_message(most, ErrorKind::WorkLimit)
            }
            _ => model.start_message(options.max_decoded_bytes, ErrorKind::DecodedSizeLimit),
        }
        Ok(Self {
            model,
            lane: ReadingLane::new(bytes)?,
            head: Head::Null { somes: 0 },
            open: 0,
            most_wrappers: Depth::new(options),
            hints_left: bytes.len() as u64 * 8,
        })
    }

    /// Ends the message, and returns what follows it in `bytes`.
    pub(super) fn finish<'b>(&mut self, bytes: &'b [u8]) -> Result<&'b [u8]> {
        self.expect_open(0)?;
        self.lane.finish()?;
        let end = self.lane.offset();
        let filler = self.model.least_message_len().saturating_sub(end);
        let (filler, rest) = bytes[end as usize..].split_at(filler as usize);
        if filler.iter().any(|&byte| byte != 0) {
            return Err(Error::new(ErrorKind::NonZeroPadding));
        }
        Ok(rest)
    }

    #[inline(always)]
    pub(super) fn expect_open(&self, containers: usize) -> Result<()> {
        if self.open != containers {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        Ok(())
    }

    /// Runs a step whose failure must spoil the message, even if the type carries on.
    #[inline(always)]
    fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        step(self).inspect_err(|_| self.open += 1)
    }

    /// Moves to the value in `slot`.
    pub(super) fn advance(&mut self, slot: SlotId) -> Result<()> {
        self.guarded(|reader| reader.read_head(slot))
    }

    #[inline(always)]
    fn read_head(&mut self, slot: SlotId) -> Result<()> {
        let (model, lane) = (&mut *self.model, &mut self.lane);
        let kind = model.code_kind(lane, slot, Kind::Null)?;
        self.head = match kind {
            Kind::Null => Head::Null { somes: 0 },
            Kind::SomeNull => Head::Null {
                somes: Model::code_somes(lane, 1)?,
            },
            Kind::Bool => Head::Bool(model.code_bool(lane, slot, false)?),
            Kind::Unsigned | Kind::Signed => {
                let bits = model.code_integer(lane, slot, 0, kind == Kind::Signed)?;
                match (kind == Kind::Signed) & ((bits as i64) < 0) {
                    true => Head::Negative(bits as i64),
                    false => Head::Unsigned(bits),
                }
            }
            Kind::WideUnsigned => Head::WideUnsigned(model.code_wide(lane, slot, 0)?),
            Kind::WideSigned => Head::WideSigned(model.code_wide(lane, slot, 0)? as i128),
            Kind::Single => {
                Head::Single(f32::from_bits(
                    model.code_float(lane, slot, Width::Single, 0)? as u32,
                ))
            }
            Kind::Double => Head::Double(f64::from_bits(model.code_float(
                lane,
                slot,
                Width::Double,
                0,
            )?)),
            Kind::Text => Head::Text(model.code_text(lane, slot, kind, &[])?),
            Kind::Bytes => Head::Bytes(model.code_text(lane, slot, kind, &[])?),
            Kind::Sequence | Kind::Tuple => {
                self.open += 1;
                let (len, elements) = model.code_len(lane, slot, kind, 0)?;
                Head::List(elements, Some(len))
            }
            Kind::OpenSequence => {
                self.open += 1;
                Head::List(Model::open_sequence(slot), None)
            }
            Kind::Map => {
                self.open += 1;
                Head::Map(model.start_map(slot))
            }
        };
        Ok(())
    }

    /// Moves to a map's next key, and says whether there was one.
    pub(super) fn advance_to_key(&mut self, cursor: &mut Cursor) -> Result<bool> {
        match self.guarded(|reader| reader.model.read_key(&mut reader.lane, cursor))? {
            Key::End => return Ok(false),
            Key::Field(slot) => self.head = Head::Name(slot),
            Key::Other => {
                let slot = self.model.other_key_slot(*cursor);
                self.advance(slot)?;
            }
        }
        Ok(true)
    }

    /// Whether an open sequence has another element.
    pub(super) fn has_more(&mut self, elements: Elements) -> Result<bool> {
        self.guarded(|reader| reader.model.code_more(&mut reader.lane, elements, false))
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits.
    #[inline]
    pub(super) fn allows_hint(&mut self, len: u64) -> bool {
        self.hints_left
            .checked_sub(len)
            .map(|left| self.hints_left = left)
            .is_some()
    }

    /// The head, if it is a string.
    #[inline]
    pub(super) fn text(&self) -> Option<Result<&str>> {
        match &self.head {
            Head::Name(slot) => Some(Ok(self.model.name(*slot))),
            Head::Text(range) => Some(as_text(self.model.text(range.clone()))),
            _ => None,
        }
    }

    /// The head as a key in JSON, if it is a number or a boolean.
    pub(super) fn spelled_key(&self) -> Option<String> {
        match self.head {
            Head::Bool(key) => Some(key.to_string()),
            Head::Unsigned(key) => Some(key.to_string()),
            Head::Negative(key) => Some(key.to_string()),
            Head::WideUnsigned(key) => Some(key.to_string()),
            Head::WideSigned(key) => Some(key.to_string()),
            Head::Single(key) => Some(alloc::format!("{key:?}")),
            Head::Double(key) => Some(alloc::format!("{key:?}")),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn invalid_type(&self, expected: &dyn Expected) -> Error {
        let found = match self.head {
            Head::Null { .. } => Unexpected::Other("null"),
            Head::Bool(value) => Unexpected::Bool(value),
            Head::Unsigned(value) => Unexpected::Unsigned(value),
            Head::Negative(value) => Unexpected::Signed(value),
            Head::WideUnsigned(_) | Head::WideSigned(_) => Unexpected::Other("128-bit integer"),
            Head::Single(value) => Unexpected::Float(value.into()),
            Head::Double(value) => Unexpected::Float(value),
            Head::Text(_) | Head::Name(_) => Unexpected::Other("string"),
            Head::Bytes(_) => Unexpected::Other("bytes"),
            Head::List(..) => Unexpected::Seq,
            Head::Map(_) => Unexpected::Map,
        };
        de::Error::invalid_type(found, expected)
    }
}
