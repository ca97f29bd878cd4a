//! Codes the keys of maps and structs, and finds the slot for each key's value.
//!
//! A key is either a *field*, whose name is remembered and whose values have their own slot, or
//! else is coded as an ordinary value. Each key is predicted from the key before it. See "Maps" in
//! docs/adaptive.md.

use super::coder::Coder;
use super::kind::Kind;
use super::size::VALUE_SIZE;
use super::slot::{Child, NO_SLOT, NO_TOKEN, SlotId, TokenId};
use super::tree::{Key, LONGEST_NAME, TRAINED, Token, Tree};
use crate::adaptive::coding::{Lane, ReadingLane};
use crate::codec::as_text;
use crate::error::Step;
use crate::{Error, Result};

/// How the encoder has chosen to introduce a field that the maps at this path have not had before.
#[derive(Clone, Copy, Default)]
pub struct NewField {
    /// An earlier field, of any map, whose name is the same and can be reused. It is an index for
    /// [`Tree::field`]. If `None`, the name is spelled out as a string.
    pub namesake: Option<u32>,
    /// Whether the new field also reuses the slot (the learned state) of the field `namesake`.
    pub shares_slot: bool,
}

impl Key {
    /// The slot that codes this map's keys when they are ordinary values, rather than field names.
    pub fn key_slot(self, tree: &mut Tree) -> SlotId {
        tree.child(tree.token(self.token).map, Child::KEYS)
    }

    #[inline]
    pub fn value_slot(self, tree: &mut Tree) -> SlotId {
        match self.slot {
            NO_SLOT => tree.child(tree.token(self.token).map, Child::VALUES),
            slot => slot,
        }
    }

    /// How an error's path refers to this key's value: by the field's name, or else by `index`, the
    /// entry's index in its map.
    #[cold]
    pub fn step<'t>(self, tree: &'t Tree, index: usize) -> Step<'t> {
        match tree.token(self.token) {
            field if field.is_field() => Step::Name(&field.name),
            _ => Step::Value(index),
        }
    }

    /// The fast path: if the next key is reliably predicted and `is_wanted` accepts that key, codes
    /// that the prediction held and moves `self` to the key. Otherwise it codes nothing.
    #[inline(always)]
    pub fn try_next<L: Lane>(
        &mut self,
        coder: &mut Coder<L>,
        is_wanted: impl FnOnce(&Token) -> bool,
    ) -> Option<()> {
        let (key, next, _) = coder.tree.sure_guess(self.token)?;
        coder.shared.lane.try_hit(is_wanted(next)).then(|| {
            coder.size.add_unchecked(next.name.len() as u64);
            *self = key;
        })
    }

    /// A decoder's fast path: reads the next field's name and its value's kind (type tag) together,
    /// if both are reliably predicted. Nearly every field of a struct is read this way.
    #[inline(always)]
    pub fn try_field<'c>(&mut self, coder: &'c mut Coder<ReadingLane>) -> Option<(&'c str, Kind)> {
        let (key, field, slot) = coder.tree.sure_guess(self.token)?;
        let (kind, len) = (slot?.kind.sure_choice()?, field.name.len() as u16);
        let size = VALUE_SIZE + u64::from(len);
        (coder.size.has_room_for(size) && coder.shared.lane.try_hits(2)).then(|| {
            coder.size.add_unchecked(size);
            *self = key;
            (&*field.name, kind)
        })
    }

    /// Codes a map's next key, given by its [`Token::number`], and moves `self` to that key. If a
    /// new field's name must be spelled out, it calls `code_name`, which must code the name in the
    /// given slot and return the name's `word`: its id in the string store.
    #[inline]
    pub fn code_next<'a, L: Lane>(
        &mut self,
        coder: &mut Coder<'a, L>,
        (number, plan): (u16, NewField),
        code_name: impl FnOnce(&mut Coder<'a, L>, SlotId) -> Result<u64>,
    ) -> Result<()> {
        let latest = coder.tree.token(self.token);
        let (map, mut miss_rate, mut next) = (latest.map, latest.miss_rate, latest.guess.token);
        let (lane, tokens) = (&mut coder.shared.lane, &coder.tree.slot(map).tokens);
        if !miss_rate.code(lane, !L::READS && tokens[usize::from(number)] == next) {
            let number = lane.bits(number.into(), (tokens.len() - 1).ilog2() + 1);
            next = *(tokens.get(number as usize))
                .ok_or_else(|| Error::malformed("a map has no such field"))?;
        }
        lane.check()?;
        if next == NO_TOKEN {
            next = code_new_field(coder, map, plan, code_name)?;
        }
        let tree = &mut coder.tree;
        // With a dictionary, `next < TRAINED` means that the message has its own writable copy of
        // this map's slot, to learn in. Give the field's value a writable slot too.
        if next < TRAINED && tree.has_dictionary() && tree.token(next).is_field() {
            tree.own.tokens[next as usize].slot = tree.learning(tree.token(next).slot);
        }
        let (token, slot) = (next, tree.token(next).slot);
        let latest = core::mem::replace(self, Self { token, slot }).token;
        if let Some(latest) = tree.own.tokens.get_mut(latest as usize) {
            (latest.miss_rate, latest.guess) = (miss_rate, *self);
            latest.is_sure = miss_rate.never_misses();
        }
        // The size limit need not be checked here: the field's value comes next, and `code_kind`
        // checks the limit then.
        (coder.size).add_unchecked(tree.token(next).name.len() as u64);
        Ok(())
    }
}

#[cold]
fn code_new_field<'a, L: Lane>(
    coder: &mut Coder<'a, L>,
    map: SlotId,
    plan: NewField,
    code_name: impl FnOnce(&mut Coder<'a, L>, SlotId) -> Result<u64>,
) -> Result<TokenId> {
    let map = coder.tree.learning(map);
    if !coder.tree.has_room_for_field(map) {
        return Err(Error::malformed("a map has too many fields"));
    }
    let lane = &mut coder.shared.lane;
    let namesake = lane.delta(plan.namesake.map_or(0, |index| u64::from(index) + 1));
    let (name, shared_slot) = if let Some(index) = namesake.checked_sub(1) {
        let field = usize::try_from(index)
            .ok()
            .and_then(|index| coder.tree.field(index));
        let field = field.ok_or_else(|| Error::malformed("a field's namesake does not exist"))?;
        (
            field.name.clone(),
            lane.bit(plan.shares_slot).then_some(field.slot),
        )
    } else {
        let keys = coder.tree.child(map, Child::KEYS);
        let word = code_name(coder, keys)?;
        if coder.store.get(word).len() > LONGEST_NAME {
            return Err(Error::malformed("a field's name is too long"));
        }
        (as_text(coder.store.get(word))?.into(), None)
    };
    coder.shared.lane.check()?;
    let tree = &mut coder.tree;
    tree.own.count += usize::from(shared_slot.is_some());
    let slot = shared_slot.unwrap_or_else(|| tree.add_slot(map, false));
    let field = tree.add_token(map, slot, name);
    tree.own.fields.push(field);
    Ok(field)
}
