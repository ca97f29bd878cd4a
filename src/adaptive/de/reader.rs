//! Reads values from the lane. None of it is generic, so it is compiled once for all types.

use alloc::string::{String, ToString};
use core::ops::Range;

use serde::de::{self, Expected, Unexpected};

use crate::adaptive::depth::Depth;
use crate::adaptive::lane::ReadingLane;
use crate::adaptive::model::{Cursor, Elements, Key, Kind, Model, SlotId, WEIGHT_A_BYTE, Width};
use crate::codec::as_text;
use crate::{Error, ErrorKind, Options, Result};

/// The value that the reader has come to.
#[derive(Clone)]
pub(super) enum Head {
    /// Only the kind has been read, so that a type that expects it can take a direct path. A
    /// container stays like this until it is entered.
    Unread(Kind),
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
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Value,
    /// A map's key, which turns from text into a number, or back, if the type asks for that.
    Key,
    /// The name of a field or variant. It is text, lest a number pass for a field's position.
    Name,
}

pub(super) struct Reader<'a> {
    pub(super) model: &'a mut Model,
    pub(super) lane: ReadingLane<'a>,
    pub(super) head: Head,
    /// The head's slot.
    slot: SlotId,
    pub(super) role: Role,
    /// How many more `Some`s and newtypes the head may have around it.
    pub(super) wrappers: Depth,
    /// The values that are not read to their end. It shows whether a type skipped or gave up
    /// on one, after which every value would be wrong.
    pub(super) open: usize,
    most_wrappers: Depth,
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
            slot: 0,
            role: Role::Value,
            wrappers: Depth::new(options),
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

    #[inline(always)]
    pub(super) fn set_head(&mut self, head: Head, role: Role) {
        (self.head, self.role, self.wrappers) = (head, role, self.most_wrappers);
    }

    /// Moves to the value in `slot`.
    #[inline(always)]
    pub(super) fn advance(&mut self, slot: SlotId, role: Role) -> Result<()> {
        self.open += 1;
        let kind = self.model.code_kind(&mut self.lane, slot, Kind::Null)?;
        self.slot = slot;
        self.set_head(Head::Unread(kind), role);
        Ok(())
    }

    /// Moves to a map's next key.
    #[inline]
    pub(super) fn advance_to_key(&mut self, cursor: &mut Cursor, role: Role) -> Result<Key> {
        let key = self.guarded(|reader| reader.model.read_key(&mut reader.lane, cursor))?;
        match key {
            Key::Field(slot) => self.set_head(Head::Name(slot), role),
            Key::Other => self.advance_to_other_key(*cursor, role)?,
            Key::End => {}
        }
        Ok(key)
    }

    #[inline(never)]
    fn advance_to_other_key(&mut self, cursor: Cursor, role: Role) -> Result<()> {
        let slot = self.model.other_key_slot(cursor);
        self.advance(slot, role)
    }

    /// Reads an unread integer, as its 64 bits.
    pub(super) fn integer(&mut self, signed: bool) -> Result<u64> {
        let bits = self
            .model
            .code_integer(&mut self.lane, self.slot, 0, signed)?;
        self.open -= 1;
        Ok(bits)
    }

    /// Reads an unread float, as its bits.
    pub(super) fn float(&mut self, width: Width) -> Result<u64> {
        let bits = self.model.code_float(&mut self.lane, self.slot, width, 0)?;
        self.open -= 1;
        Ok(bits)
    }

    /// Reads an unread string.
    #[inline]
    pub(super) fn string(&mut self, kind: Kind) -> Result<Range<usize>> {
        let range = self.model.code_text(&mut self.lane, self.slot, kind, &[])?;
        self.open -= 1;
        Ok(range)
    }

    /// Enters an unread list, and returns its length if it has one.
    #[inline]
    pub(super) fn list(&mut self, kind: Kind) -> Result<(Option<u64>, Elements)> {
        if kind == Kind::OpenSequence {
            return Ok((None, Model::open_sequence(self.slot)));
        }
        let (len, elements) = self.model.code_len(&mut self.lane, self.slot, kind, 0)?;
        Ok((Some(len), elements))
    }

    /// Enters an unread map.
    #[inline]
    pub(super) fn map(&mut self) -> Cursor {
        self.model.start_map(self.slot)
    }

    /// Reads the rest of the head, unless it is a container.
    pub(super) fn load(&mut self) -> Result<()> {
        let Head::Unread(kind) = self.head else {
            return Ok(());
        };
        let (model, lane, slot) = (&mut *self.model, &mut self.lane, self.slot);
        let mut simple = |head: Head| {
            self.open -= 1;
            head
        };
        self.head = match kind {
            Kind::Null => simple(Head::Null { somes: 0 }),
            Kind::SomeNull => simple(Head::Null {
                somes: Model::code_somes(lane, 1)?,
            }),
            Kind::Bool => simple(Head::Bool(model.code_bool(lane, slot, false)?)),
            Kind::WideUnsigned => simple(Head::WideUnsigned(model.code_wide(lane, slot, 0)?)),
            Kind::WideSigned => simple(Head::WideSigned(model.code_wide(lane, slot, 0)? as i128)),
            Kind::Unsigned => Head::Unsigned(self.integer(false)?),
            Kind::Signed => match self.integer(true)? as i64 {
                negative @ ..0 => Head::Negative(negative),
                value => Head::Unsigned(value as u64),
            },
            Kind::Single => Head::Single(f32::from_bits(self.float(Width::Single)? as u32)),
            Kind::Double => Head::Double(f64::from_bits(self.float(Width::Double)?)),
            Kind::Text => Head::Text(self.string(kind)?),
            Kind::Bytes => Head::Bytes(self.string(kind)?),
            Kind::Sequence | Kind::Tuple | Kind::OpenSequence | Kind::Map => return Ok(()),
        };
        Ok(())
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
    pub(super) fn invalid_type(&mut self, expected: &dyn Expected) -> Error {
        // As in JSON, a type that shrugs off the wrong scalar can read on.
        if let Err(error) = self.load() {
            return error;
        }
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
            Head::Unread(Kind::Map) => Unexpected::Map,
            Head::Unread(_) => Unexpected::Seq,
        };
        de::Error::invalid_type(found, expected)
    }
}
