//! Reads values from the lane. None of it is generic, so it is compiled once for all types.

use alloc::{format, string::String};
use core::ops::Range;

use serde::de::Unexpected;

use super::place::{Head, Place};
use crate::adaptive::lane::ReadingLane;
use crate::adaptive::model::{Elements, Kind, Model, SlotId, WEIGHT_A_BYTE, Width};
use crate::codec::as_text;
use crate::{Error, ErrorKind, Options, Result};

/// A value of any kind: all of it, unless it is a container.
pub(super) enum Loaded {
    Null { somes: u64 },
    Bool(bool),
    Unsigned(u64),
    Negative(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    Single(f32),
    Double(f64),
    Text(Range<usize>),
    Bytes(Range<usize>),
    List,
    Map,
}

impl Loaded {
    /// How JSON spells it as a key, if it is a number or a boolean.
    pub(super) fn spelled(&self) -> Option<String> {
        match self {
            Self::Bool(key) => Some(format!("{key}")),
            Self::Unsigned(key) => Some(format!("{key}")),
            Self::Negative(key) => Some(format!("{key}")),
            Self::WideUnsigned(key) => Some(format!("{key}")),
            Self::WideSigned(key) => Some(format!("{key}")),
            Self::Single(key) => Some(format!("{key:?}")),
            Self::Double(key) => Some(format!("{key:?}")),
            _ => None,
        }
    }

    pub(super) fn unexpected(&self) -> Unexpected<'static> {
        match *self {
            Self::Null { .. } => Unexpected::Other("null"),
            Self::Bool(value) => Unexpected::Bool(value),
            Self::Unsigned(value) => Unexpected::Unsigned(value),
            Self::Negative(value) => Unexpected::Signed(value),
            Self::WideUnsigned(_) | Self::WideSigned(_) => Unexpected::Other("128-bit integer"),
            Self::Single(value) => Unexpected::Float(value.into()),
            Self::Double(value) => Unexpected::Float(value),
            Self::Text(_) => Unexpected::Other("string"),
            Self::Bytes(_) => Unexpected::Other("bytes"),
            Self::List => Unexpected::Seq,
            Self::Map => Unexpected::Map,
        }
    }
}

pub(super) struct Reader<'a> {
    /// Owned for the length of a message, which spares a load on the way to every value.
    pub(super) model: Model,
    pub(super) lane: ReadingLane<'a>,
    /// The values that are begun and not read to their end. It shows whether a type skipped one, or
    /// carried on after a failure inside one, after which every value would be wrong.
    pub(super) open: usize,
    /// How many more `Some`s are around the current null.
    pub(super) somes: u64,
    /// How many more elements visitors may be told to allocate for.
    hints_left: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(mut model: Model, bytes: &'a [u8], options: &Options) -> Result<Self> {
        match (bytes.len() as u64).saturating_mul(WEIGHT_A_BYTE) {
            most if most < options.max_decoded_bytes => {
                model.start_message(most, ErrorKind::WorkLimit)
            }
            _ => model.start_message(options.max_decoded_bytes, ErrorKind::DecodedSizeLimit),
        }
        Ok(Self {
            model,
            lane: ReadingLane::new(bytes)?,
            open: 1,
            somes: 0,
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
    pub(super) fn expect_open(&self, values: usize) -> Result<()> {
        if self.open != values {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn kind(&mut self, slot: SlotId) -> Result<Kind> {
        self.model.code_kind(&mut self.lane, slot, Kind::Null)
    }

    /// Ends the value, if it was read.
    #[inline(always)]
    fn close<T>(&mut self, value: Result<T>) -> Result<T> {
        value.inspect(|_| self.open -= 1)
    }

    /// Returns the integer's bits.
    #[inline(always)]
    pub(super) fn integer(&mut self, slot: SlotId, signed: bool) -> Result<u64> {
        let value = self.model.code_integer(&mut self.lane, slot, 0, signed);
        self.close(value)
    }

    /// Returns the float's bits.
    #[inline(always)]
    pub(super) fn float(&mut self, slot: SlotId, width: Width) -> Result<u64> {
        let value = self.model.code_float(&mut self.lane, slot, width, 0);
        self.close(value)
    }

    #[inline(always)]
    fn string(&mut self, slot: SlotId, kind: Kind) -> Result<Range<usize>> {
        let range = self.model.code_text(&mut self.lane, slot, kind, &[]);
        self.close(range)
    }

    pub(super) fn text(&mut self, slot: SlotId) -> Result<&str> {
        let range = self.string(slot, Kind::Text)?;
        as_text(self.model.text(range))
    }

    /// Enters a list, and returns its length if it has one.
    #[inline(always)]
    pub(super) fn list(&mut self, slot: SlotId, kind: Kind) -> Result<(Option<u64>, Elements)> {
        if kind == Kind::OpenSequence {
            return Ok((None, Model::open_sequence(slot)));
        }
        let (len, elements) = self.model.code_len(&mut self.lane, slot, kind, 0)?;
        Ok((Some(len), elements))
    }

    #[inline(never)]
    pub(super) fn load(&mut self, place: Place) -> Result<Loaded> {
        let (slot, kind) = match place.head() {
            Head::Kind(kind) => (place.slot(), kind),
            Head::Null => return Ok(Loaded::Null { somes: self.somes }),
            Head::Byte(byte) => return Ok(Loaded::Unsigned(byte.into())),
        };
        let (model, lane) = (&mut self.model, &mut self.lane);
        let value = match kind {
            Kind::Null => Loaded::Null { somes: 0 },
            Kind::SomeNull => Loaded::Null {
                somes: Model::code_somes(lane, 1)?,
            },
            Kind::Bool => Loaded::Bool(model.code_bool(lane, slot, false)?),
            Kind::WideUnsigned => Loaded::WideUnsigned(model.code_wide(lane, slot, 0)?),
            Kind::WideSigned => Loaded::WideSigned(model.code_wide(lane, slot, 0)? as i128),
            Kind::Unsigned | Kind::Signed => {
                let bits = self.integer(slot, kind == Kind::Signed)?;
                let is_negative = kind == Kind::Signed && (bits as i64) < 0;
                return Ok(if is_negative {
                    Loaded::Negative(bits as i64)
                } else {
                    Loaded::Unsigned(bits)
                });
            }
            Kind::Single | Kind::Double => {
                let width = if kind == Kind::Single {
                    Width::Single
                } else {
                    Width::Double
                };
                let bits = self.float(slot, width)?;
                return Ok(match width {
                    Width::Single => Loaded::Single(f32::from_bits(bits as u32)),
                    Width::Double => Loaded::Double(f64::from_bits(bits)),
                });
            }
            Kind::Text | Kind::Bytes => {
                let range = self.string(slot, kind)?;
                return Ok(if kind == Kind::Text {
                    Loaded::Text(range)
                } else {
                    Loaded::Bytes(range)
                });
            }
            Kind::Sequence | Kind::Tuple | Kind::OpenSequence => return Ok(Loaded::List),
            Kind::Map => return Ok(Loaded::Map),
        };
        self.close(Ok(value))
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits.
    #[inline]
    pub(super) fn allows_hint(&mut self, len: u64) -> bool {
        self.hints_left
            .checked_sub(len)
            .map(|left| self.hints_left = left)
            .is_some()
    }
}
