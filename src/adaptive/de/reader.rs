//! Reads the values of one message by calling the model. It tracks the *pending* value: the one
//! whose type tag has been read, and which a visitor receives next. It is not generic over the
//! user's types, so it is compiled only once.

use alloc::string::String;

use super::scalar::Scalar;
use super::state::{Keys, List, Map, Pending, Phase, Source};
use crate::adaptive::coding::{Lane, ReadingLane};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{
    Coder, DecodedSize, Elements, Kind, Memory, NO_SLOT, SIZE_A_BYTE, SlotId, VALUE_SIZE,
};
use crate::adaptive::surcharge::Surcharge;
use crate::codec::as_text;
use crate::scaled::Width;
use crate::{Error, ErrorKind, Options, Result};

/// What to do when a valid message does not match the Rust type that it is read as.
#[derive(Clone, Copy, PartialEq)]
pub enum OnMisfit {
    Stop,
    /// Skip the rest of the message, so that the next message can be read.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    ReadOn,
}

/// The sizes of a message that has been read to its end.
pub struct Ending {
    /// The message's encoded length in bytes, including any header and padding.
    pub len: usize,
    pub(super) decoded_size: u64,
}

pub(in crate::adaptive) struct Reader<'a> {
    pub(super) coder: Coder<'a, ReadingLane<'a>>,
    bytes: &'a [u8],
    /// The length of the header before `bytes`, which is added to the offsets in errors.
    header_len: usize,
    pub(super) pending: Pending,
    /// How much deeper the `pending` value may nest.
    pub(super) depth: Depth,
    pub(super) on_misfit: OnMisfit,
    surcharge: Surcharge,
    /// How many more elements this message's size hints may add up to: see [`Self::allows_hint`].
    hints_left: u64,
    /// A buffer for the latest number or boolean key that was converted to text, to serve as a
    /// name.
    pub(super) spelled_key: String,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(super) fn new(
        memory: Memory<'a>,
        bytes: &'a [u8],
        header_len: usize,
        options: &Options,
        on_misfit: OnMisfit,
    ) -> Self {
        let (len, limit) = (bytes.len() as u64, options.max_decoded_bytes);
        let size = match len.saturating_mul(SIZE_A_BYTE) {
            most if most < limit => DecodedSize::within(most, ErrorKind::WorkLimit),
            _ => DecodedSize::within(limit, ErrorKind::DecodedSizeLimit),
        };
        Self {
            coder: Coder::new(ReadingLane::new(bytes), memory, size),
            bytes,
            header_len,
            pending: Pending::Nothing,
            depth: Depth::new(options),
            on_misfit,
            surcharge: Surcharge::new(options),
            hints_left: (len * 8).min(limit / VALUE_SIZE),
            spelled_key: String::new(),
        }
    }

    #[inline]
    pub(super) fn begin_root(&mut self) -> Result<()> {
        let start = self.coder.shared.lane.start();
        self.end(start)?;
        self.coder.make_room();
        self.begin(self.coder.tree.root(), self.depth)
    }

    /// Checks the padding after the top-level value, and ends the message.
    #[inline]
    pub(super) fn finish(&mut self) -> Result<Ending> {
        let end = self.coder.shared.lane.finish()?;
        let padded_end = end.max(self.coder.finish());
        if self.bytes[end..padded_end].iter().any(|&byte| byte != 0) {
            return Err(Error::new(ErrorKind::NonZeroPadding));
        }
        Ok(Ending {
            len: self.header_len + padded_end,
            decoded_size: self.coder.size.total() + self.surcharge.total(),
        })
    }

    /// The byte offset to report in an error.
    pub(super) fn offset(&self) -> u64 {
        (self.header_len + self.coder.shared.lane.offset()) as u64
    }

    /// How many bits of the message have been read.
    pub(super) fn bit_offset(&self) -> u64 {
        self.coder.shared.lane.bit_offset()
    }

    /// Records that the message is invalid or over a limit. Every later read then fails, even if
    /// the type ignores this error.
    #[cold]
    pub(super) fn fail_for_good(&mut self, error: Error) -> Error {
        self.pending = Pending::Lost(error.kind());
        error
    }

    /// Like [`Self::fail_for_good`], for an error from the model. If the bit reader (`lane`) has
    /// met invalid bits or the end of the input, that is the root cause, and is returned instead.
    #[cold]
    #[inline(never)]
    fn fault(&mut self, error: Error) -> Error {
        self.fail_for_good(self.coder.shared.lane.check().err().unwrap_or(error))
    }

    /// Marks the current value as read. Returns `outcome`, unless the value's bits were invalid or
    /// ran past the end of the input.
    #[inline(always)]
    fn end<T>(&mut self, outcome: Result<T>) -> Result<T> {
        self.pending = Pending::Nothing;
        let checked = outcome.and_then(|value| self.coder.shared.lane.check().map(|()| value));
        checked.map_err(|error| self.fault(error))
    }

    /// Fails unless the latest value was read to its end.
    #[inline]
    pub(super) fn expect_nothing_pending(&self) -> Result<()> {
        match self.pending.is_read() {
            true => Ok(()),
            false => Err(self.unread_error()),
        }
    }

    #[cold]
    pub(super) fn unread_error(&self) -> Error {
        Error::new(match self.pending {
            Pending::Lost(kind) => kind,
            _ => ErrorKind::UnreadElements,
        })
    }

    pub(super) fn surcharge(&mut self, size: u64) -> Result<()> {
        let outcome = (self.surcharge.add(size)).and_then(|most| self.coder.size.lower_limit(most));
        outcome.map_err(|error| self.fail_for_good(error))
    }

    /// Whether a visitor may be given `len` as a size hint. Visitors preallocate by the hint, so a
    /// forged length must not reach them. The hints of one message may total at most one element
    /// for each bit of input, and at most as many values as `max_decoded_bytes` allows.
    #[inline]
    pub(super) fn allows_hint(&mut self, len: u64) -> bool {
        let left = self.hints_left.checked_sub(len);
        left.map(|left| self.hints_left = left).is_some()
    }

    /// Reads a value's type tag (its `Kind`), and records in `self.pending` that its contents come
    /// next.
    #[inline(always)]
    fn begin(&mut self, slot: SlotId, depth: Depth) -> Result<()> {
        self.depth = depth;
        let kind = self.coder.code_kind(slot, Kind::Null);
        self.pending = Pending::Value(kind.map_err(|error| self.fault(error))?, slot);
        Ok(())
    }

    /// Counts a `Some` or a newtype around the next value against the depth limit.
    #[inline]
    pub(super) fn enter_wrapper(&mut self) -> Result<()> {
        self.depth = self.depth.wrapped()?;
        Ok(())
    }

    /// Reads an integer, and returns it in two's complement.
    #[inline(never)]
    pub(super) fn integer(&mut self, slot: SlotId, signed: bool) -> Result<u64> {
        let bits = self.coder.code_integer(slot, 0, signed, ());
        self.end(Ok(bits))
    }

    /// Reads a float, and returns its bit pattern.
    #[inline(never)]
    pub(super) fn float(&mut self, slot: SlotId, width: Width) -> Result<u64> {
        let (scale, integer) = self.coder.code_float(slot, (0, 0), ());
        self.end(Ok(width.bits_of(integer, scale)))
    }

    pub(super) fn bool(&mut self, slot: SlotId) -> Result<bool> {
        let value = self.coder.code_bool(slot, false);
        self.end(Ok(value))
    }

    fn wide(&mut self, slot: SlotId) -> Result<u128> {
        let bits = self.coder.code_wide(slot, 0);
        self.end(Ok(bits))
    }

    fn somes(&mut self) -> Result<u32> {
        let somes = self.coder.code_somes(1);
        let somes = somes.and_then(|somes| self.depth.check_wrappers(somes));
        let somes = self.end(somes)?;
        // Version 1 of the format leaves the `Some`s around a null out of a message's decoded size,
        // so count them against `max_decoded_bytes` here.
        if self.coder.is_version_1() {
            self.surcharge(u64::from(somes) * VALUE_SIZE)?;
        }
        Ok(somes)
    }

    /// Reads the `pending` value if it is a null, a boolean or a number. For a string, a list or a
    /// map, it reads nothing and returns `None`.
    pub(super) fn scalar(&mut self) -> Result<Option<Scalar>> {
        let (kind, slot) = match self.pending {
            Pending::Value(kind, slot) => (kind, slot),
            Pending::Null { somes } => return Ok(Some(Scalar::Null { somes })),
            Pending::Byte(byte) => {
                self.surcharge(VALUE_SIZE - 1)?;
                return Ok(Some(Scalar::Unsigned(byte.into())));
            }
            _ => return Err(self.unread_error()),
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

    /// Reads a string into `coder.store`, and returns its start and length there, packed into a
    /// `u64`.
    #[inline(always)]
    fn string_inline(&mut self, slot: SlotId, kind: Kind) -> Result<u64> {
        let word = self.coder.read_string(slot, kind);
        (self.end(word)).inspect(|&word| self.coder.shared.recent.push(word))
    }

    #[inline(never)]
    pub(super) fn string(&mut self, slot: SlotId, kind: Kind) -> Result<u64> {
        self.string_inline(slot, kind)
    }

    #[inline(never)]
    pub(super) fn text(&mut self, slot: SlotId) -> Result<&str> {
        let word = self.string_inline(slot, Kind::Text)?;
        as_text(self.coder.store.get(word))
    }

    /// Starts reading a list, whose `kind` is `Sequence`, `Tuple` or `OpenSequence`.
    #[inline(always)]
    pub(super) fn enter_list(&mut self, slot: SlotId, kind: Kind) -> Result<List> {
        let (depth, is_open) = (self.depth.deeper()?, kind == Kind::OpenSequence);
        let start = Elements::code(&mut self.coder, slot, kind, 0);
        let (len, elements) = self.end(start)?;
        Ok(List {
            source: Source::Slots(elements),
            depth,
            count: 0,
            len,
            is_open,
        })
    }

    /// Whether the list has another element. [`Self::begin_element`] then starts it.
    #[inline(always)]
    pub(super) fn has_element(&mut self, list: &mut List) -> Result<bool> {
        self.expect_nothing_pending()?;
        Ok(list.count < list.len || (list.is_open && self.has_more(list)?))
    }

    #[cold]
    fn has_more(&mut self, list: &mut List) -> Result<bool> {
        if let Source::Slots(elements) = list.source {
            list.is_open = self.bool(elements.list)?;
            list.len += u64::from(list.is_open);
        }
        Ok(list.is_open)
    }

    /// Starts the element that [`Self::has_element`] found, so that a visitor can receive it next.
    #[inline(always)]
    pub(super) fn begin_element(&mut self, list: &mut List) -> Result<()> {
        debug_assert!(list.count < list.len);
        let index = list.count as usize;
        list.count += 1;
        match &mut list.source {
            Source::Slots(elements) => {
                let slot = elements.slot(&mut self.coder.tree, index);
                self.begin(slot, list.depth)
            }
            Source::Bytes(start) => {
                let byte = self.coder.store.bytes_from(*start)[index];
                (self.pending, self.depth) = (Pending::Byte(byte), list.depth);
                Ok(())
            }
        }
    }

    #[inline]
    pub(super) fn enter_map(&mut self, slot: SlotId, keys: Keys) -> Result<Map> {
        let depth = self.depth.deeper()?;
        self.pending = Pending::Nothing;
        let key = self.coder.tree.start_of_map(slot);
        Ok(Map {
            key,
            keys,
            depth,
            count: 0,
            phase: Phase::Between,
        })
    }

    /// The fast path of [`Self::advance`], for when the model has correctly predicted what comes
    /// next. For a field, it returns the name. For the end of the map, it sets `map.phase` to
    /// `End`. In any other case it reads nothing.
    #[inline(never)]
    pub(super) fn try_field(&mut self, map: &mut Map) -> Option<&str> {
        if !self.pending.is_read() || map.phase != Phase::Between {
            return None;
        }
        if let (_, next, None) = self.coder.tree.sure_guess(map.key.token)? {
            if next.is_end() && self.coder.shared.lane.try_hits(1) {
                map.phase = Phase::End;
            }
            return None;
        }
        let (name, kind) = map.key.try_field(&mut self.coder)?;
        (self.pending, self.depth) = (Pending::Value(kind, map.key.slot), map.depth);
        (map.phase, map.count) = (Phase::Field, map.count + 1);
        Some(name)
    }

    /// Reads the map's next key, or its end. If the key is a field (a name that the model
    /// remembers), `self.pending` becomes the field's value. For any other key, it becomes the key
    /// itself.
    pub(super) fn advance(&mut self, map: &mut Map) -> Result<()> {
        if map.phase == Phase::End {
            return self.expect_nothing_pending();
        }
        if !self.pending.is_read() || map.phase != Phase::Between {
            return Err(self.unread_error());
        }
        if map.key.try_next(&mut self.coder, |_| true).is_none() {
            let read_name = |coder: &mut Coder<'a, _>, slot| coder.read_string(slot, Kind::Text);
            let outcome = (map.key).code_next(&mut self.coder, Default::default(), read_name);
            outcome.map_err(|error| self.fault(error))?;
        }
        map.count += 1;
        if map.key.slot != NO_SLOT {
            map.phase = Phase::Field;
            (self.begin(map.key.slot, map.depth)).map_err(|error| self.blame_value(map, error))
        } else if self.coder.tree.token(map.key.token).is_end() {
            map.phase = Phase::End;
            Ok(())
        } else {
            map.phase = Phase::OtherKey;
            let slot = map.key.key_slot(&mut self.coder.tree);
            (self.begin(slot, map.depth)).map_err(|error| map.blame_key(error))
        }
    }

    /// The name of the map's latest key, which must be a field (a name that the model remembers).
    #[inline(always)]
    pub(super) fn field_name(&self, map: &Map) -> &str {
        &self.coder.tree.token(map.key.token).name
    }

    /// Starts the value of the map's latest key. If the key is a field, reading the key has started
    /// its value already.
    #[inline(always)]
    pub(super) fn begin_value(&mut self, map: &mut Map) -> Result<()> {
        if map.phase != Phase::Field {
            return self.begin_other_value(map);
        }
        map.phase = Phase::Between;
        Ok(())
    }

    #[inline(never)]
    fn begin_other_value(&mut self, map: &mut Map) -> Result<()> {
        if map.phase != Phase::OtherKey {
            return Err(Error::unpaired_entry());
        }
        self.expect_nothing_pending()?;
        map.phase = Phase::Between;
        let slot = map.key.value_slot(&mut self.coder.tree);
        self.begin(slot, map.depth)
    }

    /// Takes an `error` from the value of the map's latest key, and adds that key to the error's
    /// path.
    #[cold]
    #[inline(never)]
    pub(super) fn blame_value(&self, map: &Map, error: Error) -> Error {
        error.within(map.key.step(&self.coder.tree, map.count.saturating_sub(1)))
    }
}
