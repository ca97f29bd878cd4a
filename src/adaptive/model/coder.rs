//! The [`Coder`], which encodes or decodes one message with a learned model. This file codes each
//! value's kind (its type tag), and all values except lists and maps. See "A value in a slot" in
//! docs/adaptive.md.

use alloc::vec::Vec;

use super::cache::{Mode, Search};
use super::front_coding::{Draft, Matches};
use super::kind::Kind;
use super::memory::{Memory, State};
use super::recent::Recent;
use super::size::{DecodedSize, SIZE_A_BYTE, VALUE_SIZE};
use super::slot::{CacheOf, Child, Slot, SlotId};
use super::store::{Store, range_of, word_of};
use super::strings::StringPlan;
use super::tables::{Shared, Tables};
use super::tree::{Tree, part};
use super::version1::Version1;
use crate::adaptive::coding::{Access, Choices, Codes, Lane, ReadingLane};
use crate::{Error, Result};

/// Encodes or decodes one message, with a borrowed model. `L` is the message's bitstream: a writer
/// for encoding, or a reader for decoding.
pub struct Coder<'a, L> {
    pub shared: Shared<'a, L>,
    pub tree: Tree<'a>,
    pub store: Store<'a>,
    pub size: DecodedSize,
    /// Where [`Self::finish`] saves [`Shared::recent`] for the stream's next message. It is `None`
    /// with a dictionary, which never changes.
    home: Option<&'a mut Recent>,
    version1: Option<&'a mut Version1>,
}

impl<'a, L: Lane> Coder<'a, L> {
    #[inline(always)]
    pub fn new(lane: L, memory: Memory<'a>, size: DecodedSize) -> Self {
        static NO_DICTIONARY: State = State::EMPTY;
        let model = match &memory {
            Memory::Stream(model) => &**model,
            Memory::Dictionary(model, _) => model,
        };
        let (recent, is_full) = (model.recent, model.are_tables_full());
        let (own, trained, codes, tables, home, version1);
        match memory {
            Memory::Stream(model) => {
                (own, trained) = (&mut model.state, &NO_DICTIONARY);
                codes = Access::Learning(&mut model.codes);
                tables = Access::Learning(&mut model.tables);
                (home, version1) = (Some(&mut model.recent), model.version1.as_deref_mut());
            }
            Memory::Dictionary(model, state) => {
                (own, trained, home, version1) = (state, &model.state, None, None);
                (codes, tables) = (
                    Access::ReadOnly(&model.codes),
                    Access::ReadOnly(&model.tables),
                );
            }
        }
        Self {
            shared: Shared {
                lane,
                codes,
                tables,
                recent,
                is_full,
            },
            tree: Tree {
                own: &mut own.nodes,
                trained: &trained.nodes,
            },
            store: Store {
                own: &mut own.store,
                trained: &trained.store,
            },
            size,
            home,
            version1,
        }
    }

    /// If the caches or the stored strings have reached their cap, forgets all remembered values
    /// and returns `true`. The encoder and the decoder both call it before each message and string.
    #[inline(always)]
    pub fn make_room(&mut self) -> bool {
        self.shared.is_full && self.forget_values()
    }

    #[cold]
    fn forget_values(&mut self) -> bool {
        let shared = &mut self.shared;
        let (Some(codes), Some(tables)) = (shared.codes.learning(), shared.tables.learning())
        else {
            return false;
        };
        (*codes, *tables, *self.store.own) = (Codes::NEW, Tables::default(), Vec::new());
        (shared.recent.literals, shared.is_full) = Default::default();
        self.tree.own.slots.iter_mut().for_each(Slot::forget_values);
        true
    }

    /// Ends the message. Returns the length in bytes that it must be padded to, since the format
    /// limits how much one byte may decode to (see [`SIZE_A_BYTE`]).
    #[inline]
    pub fn finish(&mut self) -> usize {
        if let Some(home) = &mut self.home {
            **home = self.shared.recent;
        }
        self.size.total().div_ceil(SIZE_A_BYTE) as usize
    }

    #[inline]
    pub fn is_version_1(&self) -> bool {
        L::READS && self.version1.is_some()
    }

    /// Codes the kind (type tag) that starts a value, and adds the value to the message's size.
    #[inline(always)]
    pub fn code_kind(&mut self, slot: SlotId, kind: Kind) -> Result<Kind> {
        self.size.add(VALUE_SIZE)?;
        match self.tree.slot(slot).kind.sure_choice() {
            Some(sure) if self.shared.lane.try_hit(kind == sure) => Ok(sure),
            _ => self.code_unsure_kind(slot, kind),
        }
    }

    #[inline(never)]
    fn code_unsure_kind(&mut self, slot: SlotId, kind: Kind) -> Result<Kind> {
        loop {
            match self.code_ranked_kind(slot, kind) {
                // Not a value, but a change to a cache's mode: read it, and loop for the real kind.
                // Only a decoder gets here, so the last two arguments are dummies.
                Kind::Mode => self.code_mode(slot, CacheOf::Integers, Mode::OFF)?,
                kind => return self.shared.lane.check().map(|()| kind),
            }
        }
    }

    #[inline(always)]
    fn code_ranked_kind(&mut self, slot: SlotId, kind: Kind) -> Kind {
        // Version 1 lacks the last kind, `Kind::Mode`.
        let (count, mut spare) = (Kind::ALL.len() - usize::from(self.is_version_1()), None);
        part!(self.tree, slot, spare, kind).code(&mut self.shared.lane, kind, count)
    }

    /// Writes a change to the mode of one of the slot's caches. Call it just before a value's kind.
    #[cold]
    pub fn write_mode(&mut self, slot: SlotId, of: CacheOf, mode: Mode) -> Result<()> {
        self.code_ranked_kind(slot, Kind::Mode);
        self.code_mode(slot, of, mode)
    }

    #[cold]
    fn code_mode(&mut self, slot: SlotId, of: CacheOf, mode: Mode) -> Result<()> {
        let Shared { lane, tables, .. } = &mut self.shared;
        let of = CacheOf::ALL[lane.bits(of as u64, 2) as usize];
        let mode = Mode(lane.bits(mode.0.into(), 4) as u8);
        lane.check()?;
        let is_of_text = matches!(of, CacheOf::Strings | CacheOf::Templates);
        if mode.0 > Mode::LAST.0 || (mode == Mode::OFF && is_of_text) {
            return Err(Error::malformed("a cache's mode is unknown"));
        }
        let Some(tables) = tables.learning() else {
            return Err(Error::malformed("a dictionary's modes cannot change"));
        };
        let slot = &mut self.tree.own.slots[slot as usize];
        // `Kind::Mode` may now be the slot's predicted kind, but the fast path of `code_kind`
        // cannot handle it. Recording a miss keeps that path off, as it needs a miss rate of zero.
        slot.kind.learn_miss();
        slot.cache_mut(of).set_mode(tables, mode);
        Ok(())
    }

    /// Codes how many `Some`s are around a null. `somes` is at least 1.
    pub fn code_somes(&mut self, somes: u64) -> Result<u64> {
        let somes = self.shared.lane.delta(somes - 1).saturating_add(1);
        if !self.is_version_1() {
            self.size.add(somes.saturating_mul(VALUE_SIZE))?;
        }
        Ok(somes)
    }

    #[inline]
    pub fn code_bool(&mut self, slot: SlotId, value: bool) -> bool {
        let mut spare = None;
        part!(self.tree, slot, spare, truth).code(&mut self.shared.lane, value, 2)
    }

    #[inline(always)]
    pub fn code_integer(
        &mut self,
        slot: SlotId,
        value: u64,
        signed: bool,
        search: impl Search,
    ) -> u64 {
        let mut spare = None;
        part!(self.tree, slot, spare, integers).code(&mut self.shared, value, signed, search)
    }

    /// Codes a count, such as a list's length, with the predictor for the slot's integers. Unlike
    /// an integer value, a count never goes through the slot's cache.
    #[inline]
    pub(super) fn code_count(&mut self, slot: SlotId, value: u64) -> u64 {
        let ((lane, codes), mut spare) = (self.shared.coding(), None);
        part!(self.tree, slot, spare, integers.series).code_count(lane, codes, value)
    }

    /// Codes a 128-bit integer as two 64-bit halves, in the child slots for tuple positions 0 and
    /// 1.
    pub fn code_wide(&mut self, slot: SlotId, value: u128) -> u128 {
        let [high, low] = [0, 1].map(|position| {
            let slot = self.tree.child(slot, Child::position(position));
            self.code_count(slot, (value >> (64 - 64 * position)) as u64)
        });
        u128::from(high) << 64 | u128::from(low)
    }

    /// Codes a float that is given as a decimal scale and an integer: 21.5 is `(1, 215)`.
    #[inline(always)]
    pub fn code_float(
        &mut self,
        slot: SlotId,
        scaled: (u8, u64),
        search: impl Search,
    ) -> (u8, u64) {
        let mut spare = None;
        let floats = part!(self.tree, slot, spare, boxed floats);
        let integer = floats.code(&mut self.shared, scaled, search);
        (floats.scale, integer)
    }

    /// Codes a string if it is in the slot's cache, and returns its `word`: its id in the [`Store`].
    /// Otherwise codes only that the string is new, and [`Self::code_new_string`] must be called
    /// next.
    ///
    /// Unless the string is a field's name, the caller must pass that `word` to [`Recent::push`].
    #[inline(always)]
    pub fn code_cached_string(
        &mut self,
        slot: SlotId,
        text: &[u8],
        search: &mut impl Search,
    ) -> Result<Option<u64>> {
        let (store, mut spare) = (&self.store, None);
        let strings = part!(self.tree, slot, spare, strings);
        let word = strings.code(
            &mut self.shared,
            #[inline(always)]
            move |word| store.is(word, text),
            search,
        );
        word.map(|word| self.size.add(range_of(word).len() as u64).map(|()| word))
            .transpose()
    }

    /// Codes a string that is not in the slot's cache, and caches it. Returns its `word`: its id in
    /// the [`Store`].
    #[inline(never)]
    pub fn code_new_string(
        &mut self,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
        plan: &StringPlan,
        matches: &mut impl Matches,
    ) -> Result<u64> {
        let (shared, store, size) = (&mut self.shared, &mut self.store, &mut self.size);
        let (start, strings, mut spare) = (store.own.len(), self.tree.slot(slot).strings, None);
        let draft = &mut Draft {
            shared,
            store,
            size,
            kind,
            start,
        };
        if !L::READS {
            draft.size.add(text.len() as u64)?;
            draft.store.reserve(text.len() as u64)?;
            draft.store.own.extend_from_slice(text);
        }
        part!(self.tree, slot, spare, boxed new_strings).code(draft, &strings, plan, matches)?;
        let (word, mut spare) = (word_of(store.trained.len() + start..store.len()), None);
        part!(self.tree, slot, spare, strings).add(shared, word, &mut ());
        shared.check_room(store.len());
        Ok(word)
    }
}

impl Coder<'_, ReadingLane<'_>> {
    /// Reads a string, cached or new, and returns its `word`: its id in the [`Store`], valid only
    /// until the next string is read. The encoder's counterpart is `ser::string::write_string`.
    #[inline(always)]
    pub fn read_string(&mut self, slot: SlotId, kind: Kind) -> Result<u64> {
        self.make_room();
        match self.code_cached_string(slot, &[], &mut ())? {
            Some(word) => Ok(word),
            None => self.read_new_string(slot, kind),
        }
    }

    fn read_new_string(&mut self, slot: SlotId, kind: Kind) -> Result<u64> {
        // Format version 1 has its own cache, so all its strings come here. The slot's cache stays
        // empty, so the caller's attempt with `code_cached_string` has consumed no bits.
        let Some(version1) = &mut self.version1 else {
            return self.code_new_string(slot, kind, &[], &StringPlan::default(), &mut ());
        };
        let word = version1.read_string(&mut self.shared, &mut self.store, slot, kind)?;
        self.size.add(range_of(word).len() as u64).map(|()| word)
    }
}
