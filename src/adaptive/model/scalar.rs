//! The values that are neither strings nor containers.

use super::coder::Io;
use super::recall::{Found, Recall, Rule, Sought, Word};
use super::series::Series;
use super::slot::{FIRST_POSITION, part};
use super::tables::Tables;
use super::{Coder, Kind, SlotId, VALUE_WEIGHT, Width};
use crate::Result;
use crate::adaptive::lane::Lane;

/// A slot's integers, or its floats as integers.
#[derive(Clone, Copy, Default)]
pub(super) struct Numbers {
    pub(super) series: Series,
    pub(super) recall: Recall,
}

impl Numbers {
    #[inline(always)]
    pub(super) fn code<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        value: u64,
        signed: bool,
    ) -> Result<u64> {
        let neighbour = io.recent.neighbour;
        if !L::READS && self.recall.is_watching() {
            let residue = self.series.residue_of(value, signed, neighbour);
            (self.recall).watch_number(io, value, residue, self.series.is_silent());
        }
        let value = match self.recall.rule() {
            Rule::OFF => self.series.code(io, value, signed, neighbour)?,
            _ => self.code_recurring(io, value, signed)?,
        };
        io.recent.neighbour = value;
        io.recent.push(value);
        Ok(value)
    }

    #[inline(never)]
    fn code_recurring(
        &mut self,
        io: &mut Io<'_, impl Lane>,
        value: u64,
        signed: bool,
    ) -> Result<u64> {
        match self.recall.code(io, &Word(value))? {
            Found::Known(value) => {
                self.series.pass(value);
                Ok(value)
            }
            Found::New(hash) => {
                let value = self.series.code(io, value, signed, io.recent.neighbour)?;
                // Only a string or the next message makes room.
                if !io.tables.are_full() {
                    self.recall.add(io, value, hash);
                }
                Ok(value)
            }
        }
    }

    pub(super) fn settle(&mut self, tables: &mut Tables) {
        self.series.settle();
        self.recall.settle(tables, |word| Word(word).hashed());
    }
}

impl<L: Lane> Coder<'_, L> {
    /// Writes the kind of an integer that fits `i64`, and the integer. The kind stays `Signed` once
    /// a slot has needed that, so that a change of sign is no change of kind.
    #[inline]
    pub(in crate::adaptive) fn write_integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        if let (true, Some(slot)) = (value < 0, self.try_slot_mut(slot)) {
            slot.notes.is_signed = true;
        }
        self.write_word(
            slot,
            value as u64,
            value < 0 || self.slot(slot).notes.is_signed,
        )
    }

    /// Writes the kind of an integer, and its 64 bits.
    #[inline(always)]
    pub(in crate::adaptive) fn write_word(
        &mut self,
        slot: SlotId,
        word: u64,
        signed: bool,
    ) -> Result<()> {
        let kind = if signed { Kind::Signed } else { Kind::Unsigned };
        self.write_kind(slot, kind, |slot| slot.integers.recall.has_news())?;
        self.code_integer(slot, word, signed).map(drop)
    }

    /// Writes the kind of a float, and the float.
    #[inline]
    pub(in crate::adaptive) fn write_float(
        &mut self,
        slot: SlotId,
        width: Width,
        bits: u64,
    ) -> Result<()> {
        let kind = match width {
            Width::Single => Kind::Single,
            Width::Double => Kind::Double,
        };
        self.write_kind(slot, kind, |slot| slot.floats.recall.has_news())?;
        self.code_float(slot, width, bits).map(drop)
    }

    /// Codes how many `Some`s, at least one, are around a null.
    pub(in crate::adaptive) fn code_somes(&mut self, somes: u64) -> Result<u64> {
        let somes = self.io.lane.number(somes - 1)?.saturating_add(1);
        if !self.is_version_1() {
            self.weight.add(somes.saturating_mul(VALUE_WEIGHT))?;
        }
        Ok(somes)
    }

    #[inline]
    pub(in crate::adaptive) fn code_bool(&mut self, slot: SlotId, value: bool) -> Result<bool> {
        let mut spare;
        part!(self, slot, spare, truth).code(&mut self.io.lane, value)
    }

    #[inline(never)]
    pub(in crate::adaptive) fn code_integer(
        &mut self,
        slot: SlotId,
        value: u64,
        signed: bool,
    ) -> Result<u64> {
        let mut spare;
        part!(self, slot, spare, integers).code(&mut self.io, value, signed)
    }

    /// The two halves of a 128-bit integer, each as if at a position of a tuple.
    pub(in crate::adaptive) fn code_wide(&mut self, slot: SlotId, value: u128) -> Result<u128> {
        let mut wide = 0;
        for (position, half) in [value >> 64, value].into_iter().enumerate() {
            let slot = self.child(slot, FIRST_POSITION + position);
            let mut spare;
            let half =
                part!(self, slot, spare, integers.series).code_count(&mut self.io, half as u64)?;
            wide = wide << 64 | u128::from(half);
        }
        Ok(wide)
    }

    #[inline(never)]
    pub(in crate::adaptive) fn code_float(
        &mut self,
        slot: SlotId,
        width: Width,
        bits: u64,
    ) -> Result<u64> {
        let mut spare = None;
        let (scale, numbers) = match self.own.slots.all.get_mut(slot as usize) {
            Some(slot) => (&mut slot.scale, &mut slot.floats),
            None => {
                let slot = self.dictionary.slots.fixed(slot);
                let (scale, numbers) = spare.insert((slot.scale, slot.floats));
                (scale, numbers)
            }
        };
        scale.code(&mut self.io, numbers, width, bits)
    }
}
