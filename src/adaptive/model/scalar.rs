//! The kind that starts each value, and the values that are not strings or containers.

use alloc::vec::Vec;

use super::coder::Io;
use super::recall::{Found, Part, Recall, Rule, Word};
use super::series::Series;
use super::slot::{FIRST_POSITION, part};
use super::tables::Tables;
use super::text::Search;
use super::{Coder, Kind, SlotId, VALUE_WEIGHT, Width};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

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
    /// Starts a value.
    #[inline(always)]
    pub(in crate::adaptive) fn code_kind(&mut self, slot: SlotId, kind: Kind) -> Result<Kind> {
        self.weight.add(VALUE_WEIGHT)?;
        let own = self.own.slots.all.get(slot as usize);
        let choice = &own
            .unwrap_or_else(|| self.dictionary.slots.fixed(slot))
            .kind;
        match choice.settled(&mut self.io.lane, kind) {
            Some(kind) => Ok(kind),
            None => self.code_kind_after_rules(slot, kind),
        }
    }

    #[inline(never)]
    fn code_kind_after_rules(&mut self, slot: SlotId, kind: Kind) -> Result<Kind> {
        loop {
            match self.code_unsettled_kind(slot, kind)? {
                // Only a decoder finds one here.
                Kind::Rule => self.code_rule(slot, Part::Integers, Rule::OFF)?,
                kind => return Ok(kind),
            }
        }
    }

    #[inline]
    fn code_unsettled_kind(&mut self, slot: SlotId, kind: Kind) -> Result<Kind> {
        // Version 1 lacks the last kind.
        let count = 16 - usize::from(self.is_version_1());
        let mut spare;
        let choice = part!(self, slot, spare, kind);
        let kind = choice.code_among(&mut self.io.lane, kind, count)?;
        if kind == Kind::Rule {
            // So that the shortcut never meets one.
            choice.unsettle();
        }
        Ok(kind)
    }

    /// Writes the rule that the encoder has chosen for a part of the slot, if it is a new one.
    #[inline(always)]
    pub(super) fn announce(&mut self, slot: SlotId, part: Part) -> Result<()> {
        let recall = self.try_slot_mut(slot).and_then(|slot| match part {
            Part::Integers => Some(&slot.integers.recall),
            Part::Floats => Some(&slot.floats.recall),
            Part::Strings => Some(&slot.texts.as_ref()?.strings),
            Part::Shapes => Some(&slot.texts.as_ref()?.making.shapes),
        });
        match recall.and_then(Recall::news) {
            Some(rule) => self.write_rule(slot, part, rule),
            None => Ok(()),
        }
    }

    #[cold]
    fn write_rule(&mut self, slot: SlotId, part: Part, rule: Rule) -> Result<()> {
        self.code_unsettled_kind(slot, Kind::Rule)?;
        self.code_rule(slot, part, rule)
    }

    fn code_rule(&mut self, slot: SlotId, part: Part, rule: Rule) -> Result<()> {
        let part = Part::ALL[self.io.lane.bits(part as u64, 2)? as usize];
        let rule = Rule::new(self.io.lane.bits(rule.number(), 4)?, part)?;
        let Some(tables) = self.io.tables.learning() else {
            return Err(Error::malformed("a rule comes where nothing is learned"));
        };
        let slot = &mut self.own.slots.all[slot as usize];
        let recall = match part {
            Part::Integers => &mut slot.integers.recall,
            Part::Floats => &mut slot.floats.recall,
            Part::Strings => &mut slot.texts.get_or_insert_default().strings,
            Part::Shapes => &mut slot.texts.get_or_insert_default().making.shapes,
        };
        recall.adopt(tables, rule);
        Ok(())
    }

    /// Writes the kind of an integer that fits `i64`, and the integer. The kind stays `Signed` once
    /// a slot has needed that, so that a change of sign is no change of kind.
    #[inline(always)]
    pub(in crate::adaptive) fn write_integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        let signed = value < 0 || self.slot(slot).notes.is_signed;
        if let (true, Some(slot)) = (value < 0, self.try_slot_mut(slot)) {
            slot.notes.is_signed = true;
        }
        self.write_word(slot, value as u64, signed)
    }

    /// Writes the kind of an integer, and its 64 bits.
    #[inline(always)]
    pub(in crate::adaptive) fn write_word(
        &mut self,
        slot: SlotId,
        word: u64,
        signed: bool,
    ) -> Result<()> {
        self.announce(slot, Part::Integers)?;
        self.code_kind(slot, if signed { Kind::Signed } else { Kind::Unsigned })?;
        self.code_integer(slot, word, signed).map(drop)
    }

    /// Writes the kind of a float, and the float.
    #[inline(always)]
    pub(in crate::adaptive) fn write_float(
        &mut self,
        slot: SlotId,
        width: Width,
        bits: u64,
    ) -> Result<()> {
        self.announce(slot, Part::Floats)?;
        let kind = match width {
            Width::Single => Kind::Single,
            Width::Double => Kind::Double,
        };
        self.code_kind(slot, kind)?;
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

    /// Empties the tables if they are full, before a message or a string.
    #[inline]
    pub(super) fn make_room(&mut self) {
        if self.io.tables.are_full() {
            self.forget_values();
        }
    }

    #[cold]
    fn forget_values(&mut self) {
        if let Some(tables) = self.io.tables.learning() {
            tables.empty();
            (self.own.store, self.own.search) = (Vec::new(), Search::new());
            self.own
                .slots
                .iter_mut()
                .for_each(|slot| slot.forget_values());
        }
    }
}
