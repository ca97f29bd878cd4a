//! What the encoder and the decoder learn, by the same code: a slot for each place in the data.
//!
//! Every `code_*` method serves both directions, as [`Lane`] describes.

mod choice;
mod digits;
mod float;
mod index;
mod kind;
mod list;
mod map;
mod number;
mod text;

use alloc::{boxed::Box, vec, vec::Vec};
use core::ops::Range;

use super::lane::Lane;
use crate::{Error, ErrorKind, Result};
use choice::{Choice, MissRate};
use float::Floats;
pub(super) use float::Width;
pub(super) use kind::Kind;
pub(super) use list::Elements;
pub(super) use map::{Cursor, Key};
use map::{Link, Names};
use number::Series;
use text::{Strings, Texts};

/// The slots, and the fields that share another's slot, that a model may hold.
const MOST_NODES: usize = 1 << 15;

/// What each value adds to a message's decoded size, besides the bytes of its text.
pub(super) const VALUE_WEIGHT: u64 = 8;
/// A message has at least one byte for this much decoded size.
pub(super) const WEIGHT_A_BYTE: u64 = 1024;

pub(super) type SlotId = u32;
pub(super) const ROOT: SlotId = 0;
pub(super) const NO_SLOT: SlotId = SlotId::MAX;
/// The slot for every place that comes when the model is full.
const OVERFLOW: SlotId = 1;

#[derive(Default)]
struct Slot {
    kind: Choice<Kind, 15>,
    /// Booleans, and whether an open sequence goes on.
    truth: Choice<bool, 2>,
    /// Integers, and the lengths of lists.
    integers: Series,
    /// How often a tuple's length is not the previous one.
    arity_rate: MissRate,
    floats: Floats,
    texts: Option<Box<Texts>>,
    /// For a map: the link of each symbol.
    symbols: Vec<Cursor>,
    /// By the indices of [`Model::KEYS`] and its like. [`NO_SLOT`] marks one that is not there yet.
    children: Vec<SlotId>,
    /// For the encoder: how many slots lie above it.
    depth: u32,
    /// For the encoder: whether it has held a negative integer.
    is_signed: bool,
}

pub(super) struct Model {
    slots: Vec<Slot>,
    links: Vec<Link>,
    /// Every field of every map, in the order that they came.
    fields: Vec<Cursor>,
    nodes: usize,
    strings: Strings,
    names: Names,
    /// The integer, or the float as an integer, that was coded last in any slot.
    neighbour: u64,
    /// How much more the message may decode to, out of how much.
    weight_left: u64,
    most_weight: u64,
    limit_kind: ErrorKind,
}

impl Model {
    const KEYS: usize = 0;
    const VALUES: usize = 1;
    const ELEMENTS: usize = 2;
    const FIRST_POSITION: usize = 3;

    pub(super) fn new() -> Self {
        Self {
            slots: vec![Slot::default(), Slot::default()],
            links: Vec::new(),
            fields: Vec::new(),
            nodes: 2,
            strings: Strings::default(),
            names: Names::default(),
            neighbour: 0,
            weight_left: 0,
            most_weight: 0,
            limit_kind: ErrorKind::DecodedSizeLimit,
        }
    }

    /// A message that grows past `most_weight` fails with `limit_kind`.
    pub(super) fn start_message(&mut self, most_weight: u64, limit_kind: ErrorKind) {
        // A full model would learn nothing of whatever the stream carries next.
        if self.is_full() {
            *self = Self::new();
        }
        (self.weight_left, self.most_weight, self.limit_kind) =
            (most_weight, most_weight, limit_kind);
    }

    /// A new field can take two nodes: itself, and the slot in which names are spelled.
    fn is_full(&self) -> bool {
        self.nodes + 2 > MOST_NODES
    }

    /// How long the message must be, for its decoded size.
    pub(super) fn least_message_len(&self) -> u64 {
        self.weight().div_ceil(WEIGHT_A_BYTE)
    }

    /// The weight of the message so far.
    pub(super) fn weight(&self) -> u64 {
        self.most_weight - self.weight_left
    }

    /// From here on, a weight past `most_weight` exceeds the decoded size limit.
    pub(super) fn lower_limit(&mut self, most_weight: u64) -> Result<()> {
        let Some(cut) = self.most_weight.checked_sub(most_weight) else {
            return Ok(());
        };
        (self.most_weight, self.limit_kind) = (most_weight, ErrorKind::DecodedSizeLimit);
        self.weigh(cut)
    }

    #[inline(always)]
    fn weigh(&mut self, weight: u64) -> Result<()> {
        let left = self.weight_left.checked_sub(weight);
        self.weight_left = left.ok_or_else(|| Error::new(self.limit_kind))?;
        Ok(())
    }

    #[inline(always)]
    fn slot(&self, slot: SlotId) -> &Slot {
        &self.slots[slot as usize]
    }

    #[inline(always)]
    fn slot_mut(&mut self, slot: SlotId) -> &mut Slot {
        &mut self.slots[slot as usize]
    }

    fn add_slot(&mut self, parent: SlotId) -> SlotId {
        let depth = self.slot(parent).depth + 1;
        self.nodes += 1;
        self.slots.push(Slot {
            depth,
            ..Slot::default()
        });
        self.slots.len() as SlotId - 1
    }

    #[inline(always)]
    fn child(&mut self, parent: SlotId, index: usize) -> SlotId {
        match self.slot(parent).children.get(index) {
            Some(&child) if child != NO_SLOT => child,
            _ => self.add_child(parent, index),
        }
    }

    #[cold]
    #[inline(never)]
    fn add_child(&mut self, parent: SlotId, index: usize) -> SlotId {
        if self.nodes >= MOST_NODES {
            return OVERFLOW;
        }
        let child = self.add_slot(parent);
        let children = &mut self.slot_mut(parent).children;
        children.resize(children.len().max(index + 1), NO_SLOT);
        children[index] = child;
        child
    }

    /// Starts a value.
    #[inline(always)]
    pub(super) fn code_kind(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        kind: Kind,
    ) -> Result<Kind> {
        let kind = self.slot_mut(slot).kind.code(lane, kind)?;
        self.weigh(VALUE_WEIGHT)?;
        Ok(kind)
    }

    /// The encoder's choice of kind for an integer that fits `i64`. It stays `Signed` once a slot
    /// has needed that, so that a change of sign is no change of kind.
    #[inline(always)]
    pub(super) fn kind_for(&mut self, slot: SlotId, integer: i64) -> Kind {
        let is_signed = &mut self.slot_mut(slot).is_signed;
        *is_signed |= integer < 0;
        if *is_signed {
            Kind::Signed
        } else {
            Kind::Unsigned
        }
    }

    /// Codes how many `Some`s, at least one, are around a null.
    pub(super) fn code_somes(lane: &mut impl Lane, somes: u64) -> Result<u64> {
        Ok(lane.number(somes - 1)?.saturating_add(1))
    }

    pub(super) fn code_bool(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        value: bool,
    ) -> Result<bool> {
        self.slot_mut(slot).truth.code(lane, value)
    }

    #[inline(always)]
    pub(super) fn code_integer(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        value: u64,
        signed: bool,
    ) -> Result<u64> {
        let integers = &mut self.slots[slot as usize].integers;
        self.neighbour = integers.code(lane, value, signed, self.neighbour)?;
        Ok(self.neighbour)
    }

    /// The two halves of a 128-bit integer, each as if at a position of a tuple.
    #[inline(never)]
    pub(super) fn code_wide(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        value: u128,
    ) -> Result<u128> {
        let mut wide = 0;
        for (position, half) in [value >> 64, value].into_iter().enumerate() {
            let slot = self.child(slot, Self::FIRST_POSITION + position);
            let half = self.slot_mut(slot).integers.code_count(lane, half as u64)?;
            wide = wide << 64 | u128::from(half);
        }
        Ok(wide)
    }

    #[inline(always)]
    pub(super) fn code_float(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        width: Width,
        bits: u64,
    ) -> Result<u64> {
        (self.slots[slot as usize].floats).code(lane, width, bits, &mut self.neighbour)
    }

    /// Returns what [`Self::text`] needs to find the string, until the next one is coded.
    #[inline(always)]
    pub(super) fn code_text(
        &mut self,
        lane: &mut impl Lane,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
    ) -> Result<Range<usize>> {
        if self.strings.is_full() {
            self.forget_strings();
        }
        let texts = self.slots[slot as usize]
            .texts
            .get_or_insert_with(Texts::boxed);
        let range = texts.code(lane, &mut self.strings, slot, kind, text)?;
        self.weigh(range.len() as u64)?;
        Ok(range)
    }

    #[cold]
    #[inline(never)]
    fn forget_strings(&mut self) {
        self.strings = Strings::default();
        self.slots.iter_mut().for_each(|slot| slot.texts = None);
    }

    #[inline(always)]
    pub(super) fn text(&self, range: Range<usize>) -> &[u8] {
        self.strings.get(range)
    }
}
