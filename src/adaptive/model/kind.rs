//! The kind that starts each value, and the new rules that may come before it.

use super::choice::Symbols;
use super::recall::{Part, Rule};
use super::slot::{Slot, part};
use super::{Coder, SlotId, VALUE_WEIGHT};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq)]
pub(in crate::adaptive) enum Kind {
    Map,
    Unsigned,
    Text,
    Null,
    Signed,
    Sequence,
    Double,
    Bool,
    Single,
    Tuple,
    Bytes,
    OpenSequence,
    /// Null inside one `Some` or more. Around anything else, `Some` is not written.
    SomeNull,
    WideUnsigned,
    WideSigned,
    /// No value, but a new rule for the slot. It never leaves the model.
    Rule,
}

impl Symbols<16> for Kind {
    const ALL: [Self; 16] = [
        Self::Map,
        Self::Unsigned,
        Self::Text,
        Self::Null,
        Self::Signed,
        Self::Sequence,
        Self::Double,
        Self::Bool,
        Self::Single,
        Self::Tuple,
        Self::Bytes,
        Self::OpenSequence,
        Self::SomeNull,
        Self::WideUnsigned,
        Self::WideSigned,
        Self::Rule,
    ];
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

    /// As [`Self::code_kind`], after the slot's new rules if it `has_news` of any.
    #[inline(always)]
    pub(super) fn write_kind(
        &mut self,
        slot: SlotId,
        kind: Kind,
        has_news: impl FnOnce(&mut Slot) -> bool,
    ) -> Result<()> {
        if self.try_slot_mut(slot).is_some_and(has_news) {
            return self.write_rules_and_kind(slot, kind);
        }
        self.code_kind(slot, kind).map(drop)
    }

    #[cold]
    #[inline(never)]
    fn write_rules_and_kind(&mut self, slot: SlotId, kind: Kind) -> Result<()> {
        for part in Part::ALL {
            let own = self.slot_mut(slot);
            let has_part = own.texts.is_some() || !part.is_of_texts();
            if let Some(rule) = has_part.then(|| own.recall(part).news()).flatten() {
                self.code_unsettled_kind(slot, Kind::Rule)?;
                self.code_rule(slot, part, rule)?;
            }
        }
        self.code_kind(slot, kind).map(drop)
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
        let count = Kind::ALL.len() - usize::from(self.is_version_1());
        let mut spare;
        let choice = part!(self, slot, spare, kind);
        let kind = choice.code_among(&mut self.io.lane, kind, count)?;
        if kind == Kind::Rule {
            // So that the shortcut never meets one.
            choice.unsettle();
        }
        Ok(kind)
    }

    fn code_rule(&mut self, slot: SlotId, part: Part, rule: Rule) -> Result<()> {
        let part = Part::ALL[self.io.lane.bits(part as u64, 2)? as usize];
        let rule = Rule::new(self.io.lane.bits(rule.number(), 4)?, part)?;
        let Some(tables) = self.io.tables.learning() else {
            return Err(Error::malformed("a rule comes where nothing is learned"));
        };
        self.own.slots.all[slot as usize]
            .recall(part)
            .adopt(tables, rule);
        Ok(())
    }
}
