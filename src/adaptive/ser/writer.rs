//! Writes the parts of one message: it asks the plan, and tells the model. None of it is generic, so
//! it is compiled once for all types.

use alloc::{string::String, vec::Vec};
use core::fmt::{Display, Write};
use core::mem;

use crate::adaptive::coding::WritingLane;
use crate::adaptive::model::{
    CacheOf, Coder, DecodedSize, END, Elements, Key, Kind, Memory, NEW_FIELD, NewField, OTHER_KEY,
    SlotId,
};
use crate::adaptive::plan::{Indexes, KeyPlanner, Lookup, NewString, Notebook, Notes, Planner};
use crate::error::Step;
use crate::scaled::{BIT_PATTERN, Width};
use crate::{Error, ErrorKind, Options, Result};

/// What an encoder keeps between messages only for the allocations.
#[derive(Clone, Default)]
pub struct Buffers {
    lane: Vec<u8>,
    /// The elements of the innermost list, for as long as all are bytes.
    bytes: Vec<u8>,
    displayed: String,
}

/// Writes the root value, in the given slot.
pub type WriteRoot<'r> = dyn FnMut(&mut Writer, SlotId) -> Result<()> + 'r;

pub struct Writer<'a> {
    coder: Coder<'a, WritingLane<'a>>,
    plans: Plans<'a>,
    buffers: &'a mut Buffers,
    /// Whether a part failed. A type may ignore that, but the message is spoilt.
    has_failed: bool,
}

struct Plans<'a> {
    lookup: Lookup<'a>,
    notebook: &'a mut Notebook,
}

/// Appends to `out` the `header` and a whole message, and returns its decoded size.
pub fn write_message(
    (memory, planner, dictionary): (Memory, &mut Planner, Option<&Indexes>),
    buffers: &mut Buffers,
    options: &Options,
    (out, header): (&mut Vec<u8>, &[u8]),
    write_root: &mut WriteRoot,
) -> Result<u64> {
    let lane = WritingLane::new(out, header, mem::take(&mut buffers.lane));
    let size = DecodedSize::within(options.max_decoded_bytes, ErrorKind::DecodedSizeLimit);
    let writer = &mut Writer {
        coder: Coder::new(lane, memory, size),
        plans: Plans {
            lookup: Lookup {
                own: &mut planner.indexes,
                dictionary,
            },
            notebook: &mut planner.notebook,
        },
        buffers,
        has_failed: false,
    };
    writer.plans.make_room(&mut writer.coder);
    let root = writer.coder.tree.root();
    let outcome = write_root(writer, root);
    let least_len = header.len() + writer.coder.finish();
    let lane = &mut writer.coder.shared.lane;
    outcome.map_err(|error| error.at(lane.offset() - header.len() as u64))?;
    if writer.has_failed {
        return Err(Error::ignored_failure());
    }
    if lane.finish(least_len) as u64 > options.longest_slice() {
        return Err(Error::new(ErrorKind::SizeLimit));
    }
    writer.buffers.lane = lane.keep();
    Ok(writer.coder.size.total())
}

type WritingCoder<'a> = Coder<'a, WritingLane<'a>>;

impl Plans<'_> {
    #[inline(always)]
    fn make_room(&mut self, coder: &mut WritingCoder) {
        if coder.make_room() {
            self.lookup.own.forget_values();
            self.notebook.forget_values();
        }
    }

    #[inline(always)]
    fn notes(&mut self, coder: &WritingCoder, slot: SlotId) -> Option<&mut Notes> {
        self.notebook.of(&coder.tree, slot)
    }

    #[cold]
    fn announce_modes(&mut self, coder: &mut WritingCoder, slot: SlotId) -> Result<()> {
        for of in CacheOf::ALL {
            if let Some(mode) = self.notebook.sampler(slot, of as usize).0.wanted.take() {
                coder.write_mode(slot, of, mode)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn guess(&mut self, coder: &WritingCoder, slot: SlotId, of: CacheOf) -> Option<Option<u64>> {
        let is_due = self.notes(coder, slot)?.samplers[of as usize].is_due();
        is_due.then(|| {
            (coder.tree.slot(slot).cache(of)?)
                .guessed_word(&coder.shared.tables, &coder.shared.recent)
        })
    }

    #[inline(always)]
    fn sample_word(
        &mut self,
        coder: &WritingCoder,
        slot: SlotId,
        of: CacheOf,
        guess: Option<Option<u64>>,
    ) {
        if let (Some(guess), Some(cache)) =
            (guess, guess.and_then(|_| coder.tree.slot(slot).cache(of)))
        {
            let (sampler, samples) = self.notebook.sampler(slot, of as usize);
            sampler.take_word(samples, &coder.shared, cache, guess);
        }
    }

    #[inline(never)]
    fn string(
        &mut self,
        coder: &mut WritingCoder,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
    ) -> Result<u64> {
        self.make_room(coder);
        let guess = self.guess(coder, slot, CacheOf::Strings);
        let mut search = self.lookup.text(text);
        let word = match coder.try_repeated_string(slot, text) {
            Some(word) => word,
            None => match coder.code_cached_string(slot, text, &mut search)? {
                Some(word) => word,
                None => {
                    let hash = search.hash();
                    self.new_string(coder, slot, kind, text, hash)?
                }
            },
        };
        self.sample_word(coder, slot, CacheOf::Strings, guess);
        Ok(word)
    }

    #[inline(never)]
    fn new_string(
        &mut self,
        coder: &mut WritingCoder,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
        hash: u64,
    ) -> Result<u64> {
        let (is_training, mut spare) = (self.notebook.samples.is_training, Default::default());
        let notes =
            (self.notebook.of(&coder.tree, slot)).map_or(&mut spare, |notes| &mut notes.strings);
        let new = NewString::plan(coder, &self.lookup, (notes, is_training), slot, kind, text);
        let guess = new
            .plan
            .template
            .and_then(|_| self.guess(coder, slot, CacheOf::Templates));
        let mut finder = new.finder(&mut self.lookup, coder.store.own.len());
        let word = coder.code_new_string(slot, kind, text, &new.plan, &mut finder)?;
        if let (true, Some(notes)) = (finder.has_found, self.notes(coder, slot)) {
            notes.strings.note_match();
        }
        self.sample_word(coder, slot, CacheOf::Templates, guess);
        new.index(coder, &mut self.lookup, slot, hash);
        Ok(word)
    }
}

impl Writer<'_> {
    /// Remembers the failure of a part.
    #[inline]
    pub fn note<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|_| self.has_failed = true)
    }

    pub fn null(&mut self, slot: SlotId, somes: u32) -> Result<()> {
        if somes == 0 {
            return self.coder.code_kind(slot, Kind::Null).map(drop);
        }
        self.coder.code_kind(slot, Kind::SomeNull)?;
        self.coder.code_somes(somes.into()).map(drop)
    }

    pub fn bool(&mut self, slot: SlotId, value: bool) -> Result<()> {
        self.coder.code_kind(slot, Kind::Bool)?;
        self.coder.code_bool(slot, value);
        Ok(())
    }

    /// The kind stays `Signed` once a slot has needed that, so that a change of sign is no change
    /// of kind.
    pub fn integer(&mut self, slot: SlotId, value: i64) -> Result<()> {
        let signed = match self.plans.notes(&self.coder, slot) {
            Some(notes) => {
                notes.is_signed |= value < 0;
                notes.is_signed
            }
            None => value < 0 || self.coder.tree.slot(slot).prefers_signed(),
        };
        self.word(slot, value as u64, signed)
    }

    #[inline(always)]
    fn word(&mut self, slot: SlotId, value: u64, signed: bool) -> Result<()> {
        let Self { coder, plans, .. } = self;
        let sampler = plans.notes(coder, slot).map(|notes| &mut notes.samplers[0]);
        let (has_news, is_due) =
            sampler.map_or((false, false), |s| (s.wanted.is_some(), s.is_due()));
        if has_news {
            plans.announce_modes(coder, slot)?;
        }
        coder.code_kind(slot, if signed { Kind::Signed } else { Kind::Unsigned })?;
        if is_due {
            let (sampler, samples) = plans.notebook.sampler(slot, 0);
            let n = &coder.tree.slot(slot).integers;
            sampler.take_number(samples, &coder.shared, (&n.series, &n.cache), value, signed);
        }
        coder.code_integer(slot, value, signed, plans.lookup.number(value));
        Ok(())
    }

    /// An integer outside `i64`, by its bits.
    pub fn large_integer(&mut self, slot: SlotId, bits: u128, is_negative: bool) -> Result<()> {
        if let Ok(value) = u64::try_from(bits) {
            return self.word(slot, value, false);
        }
        self.coder.code_kind(
            slot,
            if is_negative {
                Kind::WideSigned
            } else {
                Kind::WideUnsigned
            },
        )?;
        self.coder.code_wide(slot, bits);
        Ok(())
    }

    pub fn float(&mut self, slot: SlotId, width: Width, bits: u64) -> Result<()> {
        let Self { coder, plans, .. } = self;
        if plans
            .notes(coder, slot)
            .is_some_and(|notes| notes.samplers[1].wanted.is_some())
        {
            plans.announce_modes(coder, slot)?;
        }
        coder.code_kind(
            slot,
            if width == Width::Single {
                Kind::Single
            } else {
                Kind::Double
            },
        )?;
        let floats = coder.tree.slot(slot).floats.as_deref();
        let before = floats.map_or((0, 0), |floats| {
            (floats.scale, floats.numbers.series.previous())
        });
        let mut spare = Notes::default();
        let notes = plans.notes(coder, slot).unwrap_or(&mut spare);
        let (scale, integer) = notes.scale.choose(width, bits, before);
        if scale == before.0 && notes.samplers[1].is_due() {
            let (sampler, samples) = plans.notebook.sampler(slot, 1);
            let n = floats.map_or_else(Default::default, |floats| floats.numbers);
            sampler.take_number(
                samples,
                &coder.shared,
                (&n.series, &n.cache),
                integer,
                scale != BIT_PATTERN,
            );
        }
        coder.code_float(slot, width, (scale, integer), plans.lookup.number(integer));
        Ok(())
    }

    /// Text or Bytes.
    pub fn string(&mut self, slot: SlotId, kind: Kind, text: &[u8]) -> Result<()> {
        let Self { coder, plans, .. } = self;
        let mut is_sampling = false;
        if let Some(notes) = plans.notes(coder, slot) {
            notes.uses = notes.uses.saturating_add(1);
            is_sampling = notes.samplers[2].is_sampling();
            if notes.samplers[2].wanted.is_some() || notes.samplers[3].wanted.is_some() {
                plans.announce_modes(coder, slot)?;
            }
        }
        coder.code_kind(slot, kind)?;
        let repeated =
            (!is_sampling && !coder.shared.is_full).then(|| coder.try_repeated_string(slot, text));
        let word = repeated
            .flatten()
            .map_or_else(|| plans.string(coder, slot, kind, text), Ok)?;
        coder.shared.recent.push(word);
        Ok(())
    }

    /// Gives `write` the text of `value`.
    pub fn with_displayed(
        &mut self,
        value: &dyn Display,
        write: impl FnOnce(&mut Self, &str) -> Result<()>,
    ) -> Result<()> {
        let mut text = mem::take(&mut self.buffers.displayed);
        write!(text, "{value}").map_err(Error::of_display)?;
        write(self, &text)?;
        text.clear();
        self.buffers.displayed = text;
        Ok(())
    }

    /// Holds back an element of a list that may turn out to be Bytes.
    #[inline]
    pub fn hold_byte(&mut self, byte: u8) {
        self.buffers.bytes.push(byte);
    }

    /// Gives `write` the bytes that were held back.
    pub fn release_bytes(
        &mut self,
        write: impl FnOnce(&mut Self, &[u8]) -> Result<()>,
    ) -> Result<()> {
        let mut bytes = mem::take(&mut self.buffers.bytes);
        write(self, &bytes)?;
        bytes.clear();
        self.buffers.bytes = bytes;
        Ok(())
    }

    /// Starts a Sequence or a Tuple with its length, or an OpenSequence without.
    #[inline]
    pub fn start_list(&mut self, slot: SlotId, kind: Kind, len: Option<usize>) -> Result<Elements> {
        debug_assert_eq!(len.is_none(), kind == Kind::OpenSequence);
        self.coder.code_kind(slot, kind)?;
        Ok(Elements::code(&mut self.coder, slot, kind, len.unwrap_or(0) as u64)?.1)
    }

    /// Writes whether an open sequence has another element.
    pub fn more(&mut self, elements: Elements, more: bool) {
        self.coder.code_bool(elements.list, more);
    }

    #[inline(always)]
    pub fn element_slot(&mut self, elements: &mut Elements, index: usize) -> SlotId {
        elements.slot(&mut self.coder.tree, index)
    }

    pub fn start_map(&mut self, slot: SlotId) -> Result<Key> {
        if let Some(notes) = self.plans.notes(&self.coder, slot) {
            notes.uses = notes.uses.saturating_add(1);
        }
        self.coder.code_kind(slot, Kind::Map)?;
        Ok(Key::start(&mut self.coder.tree, slot))
    }

    /// Writes a key that is a string, and returns the slot of its value. The key `is_declared` if it
    /// names a struct's field or a variant.
    #[inline(always)]
    pub fn name(&mut self, key: &mut Key, name: &str, is_declared: bool) -> Result<SlotId> {
        match key.try_next(&mut self.coder, |next| next.is_named(name)) {
            Some(field) => Ok(field.slot),
            None => self.unexpected_name(key, name, is_declared),
        }
    }

    #[inline(never)]
    fn unexpected_name(&mut self, key: &mut Key, name: &str, is_declared: bool) -> Result<SlotId> {
        let Self { coder, plans, .. } = self;
        let planner = KeyPlanner {
            coder,
            lookup: &plans.lookup,
            notebook: plans.notebook,
        };
        let (number, new_field) = planner.plan(*key, name, is_declared);
        key.code_next(coder, (number, new_field), |coder, slot| {
            plans.string(coder, slot, Kind::Text, name.as_bytes())
        })?;
        if number == NEW_FIELD {
            let newest = coder.tree.fixed.fields.len() + coder.tree.own.fields.len() - 1;
            plans
                .lookup
                .own
                .names
                .add(&coder.tree, newest, !new_field.shares_slot);
        } else if number == OTHER_KEY {
            let slot = key.key_slot(&mut coder.tree);
            self.string(slot, Kind::Text, name.as_bytes())?;
        }
        Ok(self.value_slot(*key))
    }

    /// Starts a key that is not a string, and returns its slot.
    pub fn other_key(&mut self, key: &mut Key) -> Result<SlotId> {
        self.unnamed_key(key, OTHER_KEY)?;
        Ok(key.key_slot(&mut self.coder.tree))
    }

    pub fn end_map(&mut self, mut key: Key) -> Result<()> {
        match key.try_next(&mut self.coder, |next| next.is_end()) {
            Some(_) => Ok(()),
            None => self.unnamed_key(&mut key, END),
        }
    }

    #[inline(never)]
    fn unnamed_key(&mut self, key: &mut Key, number: u16) -> Result<()> {
        key.code_next(&mut self.coder, (number, NewField::default()), |_, _| Ok(0))
    }

    #[inline]
    pub fn value_slot(&mut self, key: Key) -> SlotId {
        key.value_slot(&mut self.coder.tree)
    }

    /// The step of an error's path to the value of `key`, which is the map's `index`th.
    pub fn step_to(&self, key: Key, index: usize) -> Step<'_> {
        key.step(&self.coder.tree, index)
    }
}
