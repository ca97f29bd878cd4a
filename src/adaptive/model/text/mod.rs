//! Strings and byte strings: one that the slot has had, one of a known shape, or a spelled one.

mod counted;
mod letters;
mod matcher;
mod outline;
mod shape;
mod spell;
mod store;

use alloc::boxed::Box;
use core::ops::Range;

use super::choice::{Habit, MissRate};
use super::coder::{Io, Weight};
use super::index::{hash, is_same};
use super::recall::{Found, Recall, Sought};
use super::tables::Tables;
use super::{Coder, Kind, SlotId};
use crate::Result;
use crate::adaptive::lane::Lane;
use counted::Counting;
pub(super) use counted::add_to_digits;
pub(super) use letters::Alphabet;
use matcher::Matcher;
use shape::Plan;
pub(super) use shape::Shapes;
use spell::Spelling;
pub(super) use store::Search;
use store::{Store, Stored, range_of, word_of};

/// What one slot knows of its strings.
#[derive(Clone)]
pub(super) struct Texts {
    pub(super) strings: Recall,
    pub(super) making: Making,
}

/// How the slot makes a string that is new.
#[derive(Clone, Copy)]
pub(super) struct Making {
    is_counted: Habit,
    counting: Counting,
    has_shape: Habit,
    pub(super) shapes: Recall,
    pad_rate: MissRate,
    spelling: Spelling,
}

impl Default for Texts {
    fn default() -> Self {
        Self {
            strings: Recall::of_recent(),
            making: Making {
                is_counted: Habit::default(),
                counting: Counting::default(),
                has_shape: Habit::default(),
                shapes: Recall::of_recent(),
                pad_rate: Default::default(),
                spelling: Spelling::default(),
            },
        }
    }
}

impl Texts {
    #[cold]
    pub(super) fn boxed() -> Box<Self> {
        Box::default()
    }

    pub(super) fn settle(&mut self, tables: &mut Tables, store: &[u8], slot: SlotId) {
        (self.strings).settle(tables, |word| hash_text(&store[range_of(word)]));
        self.making.settle(tables, store, slot);
    }
}

/// A long string is told from others by its ends, which spares a pass over all of it.
#[inline]
fn hash_text(text: &[u8]) -> u32 {
    const END: usize = 512;
    match text.len().checked_sub(END) {
        Some(tail @ END..) => hash(hash(tail as u32, &text[..END]), &text[tail..]),
        _ => hash(0, text),
    }
}

/// A string that the encoder has.
struct Text<'a> {
    bytes: &'a [u8],
    stored: Stored<'a>,
}

impl Sought for Text<'_> {
    #[inline(always)]
    fn is(&self, word: u64) -> bool {
        let range = range_of(word);
        range.len() == self.bytes.len() && is_same(self.stored.get(range), self.bytes)
    }

    #[inline]
    fn hashed(&self) -> u32 {
        hash_text(self.bytes)
    }

    fn hash_of(&self, word: u64) -> u32 {
        hash_text(self.stored.get(range_of(word)))
    }
}

/// A string that is being made, and all that this needs.
struct Draft<'d, 'a, L> {
    io: &'d mut Io<'a, L>,
    weight: &'d mut Weight,
    store: Store<'d>,
    /// The encoder's string. The decoder's is empty.
    text: &'d [u8],
    kind: Kind,
}

impl<L: Lane> Coder<'_, L> {
    /// Writes the kind of a string, which is Text or Bytes, and the string.
    #[inline]
    pub(in crate::adaptive) fn write_string(
        &mut self,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
    ) -> Result<()> {
        self.write_kind(slot, kind, |slot| {
            slot.notes.uses = slot.notes.uses.saturating_add(1);
            (slot.texts.as_ref())
                .is_some_and(|texts| texts.strings.has_news() || texts.making.shapes.has_news())
        })?;
        self.code_string(slot, kind, text).map(drop)
    }

    /// Codes a value. Returns what [`Self::string`] needs, until the next value is coded.
    #[inline(always)]
    pub(in crate::adaptive) fn code_string(
        &mut self,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
    ) -> Result<Range<usize>> {
        if self.is_version_1() {
            return self.read_version_1_string(slot, kind);
        }
        let word = match self.settled_string(slot, text) {
            Some(word) => self
                .weight
                .add(range_of(word).len() as u64)
                .map(|()| word)?,
            None => self.code_string_word(slot, kind, text)?,
        };
        self.io.recent.push(word);
        Ok(range_of(word))
    }

    /// Spares a field that never changes the rest of [`Self::code_string_word`].
    #[inline(always)]
    fn settled_string(&mut self, slot: SlotId, text: &[u8]) -> Option<u64> {
        let own = self.own.slots.all.get(slot as usize);
        let texts = own
            .unwrap_or_else(|| self.dictionary.slots.fixed(slot))
            .texts
            .as_ref()?;
        let sought = Text {
            bytes: text,
            stored: Stored::new(&self.dictionary.store, &self.own.store),
        };
        let is_due = self.io.tables.are_full() || (!L::READS && texts.strings.is_on_trial());
        (!is_due).then(|| texts.strings.settled(&mut self.io.lane, &sought))?
    }

    /// Codes the name of a new field, which is no value.
    pub(super) fn code_name(&mut self, slot: SlotId, name: &str) -> Result<Range<usize>> {
        match self.is_version_1() {
            true => self.read_version_1_string(slot, Kind::Text),
            false => (self.code_string_word(slot, Kind::Text, name.as_bytes())).map(range_of),
        }
    }

    #[inline]
    pub(in crate::adaptive) fn string(&self, range: Range<usize>) -> &[u8] {
        Stored::new(&self.dictionary.store, &self.own.store).get(range)
    }

    /// Whether the encoder has written `text` in `slot` before.
    pub(super) fn has_had(&self, slot: SlotId, text: &[u8]) -> bool {
        let sought = Text {
            bytes: text,
            stored: Stored::new(&self.dictionary.store, &self.own.store),
        };
        let texts = self.slot(slot).texts.as_ref();
        texts.is_some_and(|texts| texts.strings.has_had(&self.io.tables, &sought))
    }

    #[inline(never)]
    fn code_string_word(&mut self, slot: SlotId, kind: Kind, text: &[u8]) -> Result<u64> {
        self.make_room();
        let (own, io, fixed) = (&mut *self.own, &mut self.io, self.dictionary);
        let mut spare;
        let strings = match own.slots.all.get_mut(slot as usize) {
            Some(slot) => &mut slot.texts.get_or_insert_with(Texts::boxed).strings,
            None => {
                let texts = fixed.slots.fixed(slot).texts.as_ref();
                spare = texts.map_or_else(Recall::of_recent, |texts| texts.strings);
                &mut spare
            }
        };
        let guess = (!L::READS && strings.is_watching()).then(|| strings.guess(io));
        let sought = Text {
            bytes: text,
            stored: Stored::new(&fixed.store, &own.store),
        };
        let word = match strings.code(io, &sought)? {
            Found::Known(word) => self.weight.add(range_of(word).len() as u64).map(|()| word),
            Found::New(hash) => self.code_new_string(slot, kind, text, hash),
        }?;
        if let Some(guess) = guess {
            let texts = self
                .own
                .slots
                .all
                .get_mut(slot as usize)
                .and_then(|slot| slot.texts.as_mut());
            texts
                .into_iter()
                .for_each(|texts| texts.strings.watch_word(&mut self.io, guess));
        }
        Ok(word)
    }

    /// Codes a string that the slot has not had, adds it to the store, and returns its word.
    #[inline(never)]
    fn code_new_string(&mut self, slot: SlotId, kind: Kind, text: &[u8], hash: u32) -> Result<u64> {
        let (own, fixed, mut spare) = (&mut *self.own, self.dictionary, None);
        let (Texts { strings, making }, origin) = match own.slots.all.get_mut(slot as usize) {
            Some(slot) => (
                &mut **slot.texts.get_or_insert_with(Texts::boxed),
                slot.notes.origin,
            ),
            None => (
                spare.insert(
                    fixed
                        .slots
                        .fixed(slot)
                        .texts
                        .as_deref()
                        .cloned()
                        .unwrap_or_default(),
                ),
                slot,
            ),
        };
        let mut draft = Draft {
            io: &mut self.io,
            weight: &mut self.weight,
            store: Store::new(fixed, &mut own.store, &mut own.search),
            text,
            kind,
        };
        let start = draft.store.len();
        let example = making.code(&mut draft, strings, origin)?;
        let word = word_of(start..draft.store.len());
        let entry = strings.add(draft.io, word, hash);
        if let Some(tables) = draft.io.tables.learning() {
            tables.check_room(draft.store.len());
            if let Some(outline) = example {
                tables.shapes.offer_example(outline, entry);
            }
        }
        Ok(word)
    }
}

impl Making {
    /// Appends a new string to the store. If an encoder spells one that has a shape, it returns the
    /// hash of that shape.
    #[inline]
    fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        strings: &Recall,
        slot: SlotId,
    ) -> Result<Option<u32>> {
        let old = strings.latest().map_or(0..0, range_of);
        let difference = match L::READS {
            true => None,
            false => self.counting.plan(draft, old.clone()),
        };
        if !old.is_empty()
            && self
                .is_counted
                .code(&mut draft.io.lane, difference.is_some())?
        {
            return self
                .counting
                .code(draft, old, difference.unwrap_or(0))
                .map(|()| None);
        }
        let plan = match L::READS {
            true => Plan::Spell(None),
            false => self.plan(draft, strings, slot),
        };
        match (
            self.has_shape
                .code(&mut draft.io.lane, !matches!(plan, Plan::Spell(_)))?,
            plan,
        ) {
            (false, Plan::Spell(outline)) => self.spelling.code(draft, old).map(|()| outline),
            _ => self.code_shaped(draft, strings, plan, slot).map(|()| None),
        }
    }
}

impl<L: Lane> Draft<'_, '_, L> {
    /// Counts a string against the limits before it is made, and makes room for it.
    #[inline]
    fn admit(&mut self, len: u64) -> Result<()> {
        self.weight.add(len)?;
        self.store.reserve(len)
    }
}
