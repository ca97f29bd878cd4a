//! Strings that differ only in their numbers, such as dates, ids and the lines of a log.
//!
//! A *shape* is a string without its runs of digits. Each run has a series of its own.

use alloc::vec::Vec;

use super::outline::Outline;
use super::store::{range_of, word_of};
use super::{Draft, Making};
use crate::adaptive::lane::Lane;
use crate::adaptive::model::SlotId;
use crate::adaptive::model::index::{Index, hash, is_same};
use crate::adaptive::model::recall::{Found, Recall, Sought, Word};
use crate::adaptive::model::series::Series;
use crate::adaptive::model::tables::Tables;
use crate::{Error, Result};

const LEAST_STORE: usize = 64;
/// The digits of the largest word.
const WIDEST: usize = 20;

#[derive(Clone, Copy)]
struct Shape {
    /// The latest string that had it.
    latest: u64,
    first_run: u32,
    run_count: u32,
    /// For the encoder: its entry, its slot, and where its skeleton is.
    entry: u32,
    slot: SlotId,
    skeleton: u64,
}

#[derive(Clone, Copy)]
struct Run {
    /// Its number in the latest string is the series' previous value.
    series: Series,
    /// The bytes between the run before and this one.
    gap: u16,
    /// For the decoder: its digits in the latest string.
    width: u8,
    /// Zeros fill it to at least this width.
    pad: u8,
}

#[derive(Clone, Default)]
pub(in crate::adaptive::model) struct Shapes {
    all: Vec<Shape>,
    runs: Vec<Run>,
    skeletons: Vec<u8>,
    /// For the encoder: from the hash of a slot and a skeleton to the shape,
    known: Index,
    /// and to the entry of a string that has that shape but was spelled.
    examples: Index,
}

impl Shapes {
    pub(in crate::adaptive::model) fn settle(&mut self) {
        self.runs.iter_mut().for_each(|run| run.series.settle());
    }

    #[inline]
    pub(in crate::adaptive::model) fn run_count(&self) -> usize {
        self.runs.len()
    }

    #[inline]
    pub(super) fn offer_example(&mut self, outline: u32, entry: u32) {
        self.examples.insert(outline, entry);
    }

    #[inline]
    fn runs_of(&self, shape: Shape) -> &[Run] {
        &self.runs[shape.first_run as usize..][..shape.run_count as usize]
    }

    fn add(&mut self, example: u64, outline: &Outline) -> usize {
        self.all.push(Shape {
            latest: example,
            first_run: self.runs.len() as u32,
            run_count: outline.numbers.len() as u32,
            entry: 0,
            slot: SlotId::MAX,
            skeleton: 0,
        });
        self.runs.extend(outline.numbers.iter().map(|number| Run {
            series: Series::after(number.value),
            gap: number.gap,
            width: number.width,
            pad: number.pad(0),
        }));
        self.all.len() - 1
    }

    /// Lets the encoder find a shape.
    fn index(&mut self, number: usize, entry: u32, slot: SlotId, skeleton: &[u8]) {
        let (shape, start) = (&mut self.all[number], self.skeletons.len());
        self.skeletons.extend_from_slice(skeleton);
        (shape.entry, shape.slot) = (entry, slot);
        shape.skeleton = word_of(start..self.skeletons.len());
        self.known.insert(hash(slot, skeleton), number as u32);
    }

    #[inline]
    fn is(&self, number: u32, slot: SlotId, skeleton: &[u8]) -> bool {
        let shape = &self.all[number as usize];
        shape.slot == slot && is_same(&self.skeletons[range_of(shape.skeleton)], skeleton)
    }
}

/// The number of the shape that the encoder wants, and its entry.
struct Wanted(u64, u32);

impl Wanted {
    const NEW: Self = Self(u64::MAX, u32::MAX);
}

impl Sought for Wanted {
    #[inline]
    fn is(&self, number: u64) -> bool {
        number == self.0
    }

    #[inline]
    fn hashed(&self) -> u32 {
        0
    }

    fn hash_of(&self, number: u64) -> u32 {
        Word(number).hashed()
    }

    #[inline]
    fn entry(&self) -> Option<u32> {
        Some(self.1)
    }
}

/// How the encoder writes a new string.
#[derive(Clone, Copy)]
pub(super) enum Plan {
    /// With the hash of its shape, if it has one.
    Spell(Option<u32>),
    Shape(u64),
    /// In the shape of the string that is this entry.
    NewShape(u32),
}

impl Making {
    /// Leaves the string's outline in the draft.
    pub(super) fn plan<L: Lane>(
        &self,
        draft: &mut Draft<'_, '_, L>,
        strings: &Recall,
        slot: SlotId,
    ) -> Plan {
        // A small message alone would never use what this finds.
        if draft.store.len() < LEAST_STORE
            || self.spelling.is_random()
            || !draft.store.search.outline.trace(draft.text)
        {
            return Plan::Spell(None);
        }
        let (tables, skeleton) = (&*draft.io.tables, &draft.store.search.outline.skeleton[..]);
        let is_shape = |number: u32| tables.shapes.is(number, slot, skeleton);
        if let Some(latest) = self
            .shapes
            .latest()
            .filter(|&latest| is_shape(latest as u32))
        {
            return Plan::Shape(latest);
        }
        let hash = hash(slot, skeleton);
        if let Some(number) = tables.shapes.known.find(hash, is_shape) {
            return Plan::Shape(number.into());
        }
        let is_example = |entry: u32| {
            let (mut outline, word) = (Outline::new(), strings.word_of(tables, entry));
            word.is_some_and(|word| outline.trace(draft.store.stored().get(range_of(word))))
                && outline.skeleton == skeleton
        };
        (tables.shapes.examples.find(hash, is_example))
            .map_or(Plan::Spell(Some(hash)), Plan::NewShape)
    }

    /// Codes a shape and its numbers, and appends the string to the store.
    #[inline(never)]
    pub(super) fn code_shaped<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        strings: &Recall,
        plan: Plan,
        slot: SlotId,
    ) -> Result<()> {
        let number = self.code_shape(draft, strings, plan, slot)?;
        let Draft {
            io, store, text, ..
        } = draft;
        let shape = io.tables.shapes.all[number];
        let (start, latest, mut at) = (store.len(), range_of(shape.latest), store.own.len());
        store.reserve(latest.len().max(text.len()) as u64)?;
        match L::READS {
            true => store.append_copy(latest.start, latest.len()),
            false => store.own.extend_from_slice(text),
        }
        let numbers = &store.search.outline.numbers[..];
        let keeps_pads = L::READS
            || (io.tables.shapes.runs_of(shape).iter().zip(numbers))
                .all(|(run, number)| number.pad(run.pad) == run.pad);
        let keeps_pads = self.pad_rate.code(&mut io.lane, keeps_pads)?;

        for index in 0..shape.run_count as usize {
            let wanted = (numbers.get(index).copied().filter(|_| !L::READS)).unwrap_or_default();
            let place = shape.first_run as usize + index;
            let run = &io.tables.shapes.runs[place];
            at += usize::from(run.gap);
            if keeps_pads && run.series.is_settled_repeat(&mut io.lane, wanted.value) {
                at += usize::from(run.width);
                continue;
            }
            let (mut run, before) = (*run, run.series.previous());
            if !keeps_pads {
                run.pad = code_pad(&mut io.lane, run.pad, wanted.pad(run.pad))?;
            }
            let value = run
                .series
                .code(io, wanted.value, false, io.recent.neighbour)?;
            io.recent.neighbour = value;
            if L::READS && (value != before || !keeps_pads) {
                run.width = overwrite(store.own, at, run.width, run.pad, value);
            }
            at += usize::from(run.width);
            if let Some(tables) = io.tables.learning() {
                tables.shapes.runs[place] = run;
            }
        }
        if let Some(tables) = io.tables.learning() {
            tables.shapes.all[number].latest = word_of(start..store.len());
        }
        // It is short enough to be counted afterwards.
        draft.weight.add((draft.store.len() - start) as u64)
    }

    #[inline]
    fn code_shape<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        strings: &Recall,
        plan: Plan,
        slot: SlotId,
    ) -> Result<usize> {
        let guess = (!L::READS && self.shapes.is_watching()).then(|| self.shapes.guess(draft.io));
        let (wanted, example) = match plan {
            Plan::Shape(number) => (
                Wanted(number, draft.io.tables.shapes.all[number as usize].entry),
                0,
            ),
            Plan::NewShape(entry) => (Wanted::NEW, entry),
            Plan::Spell(_) => (Wanted::NEW, 0),
        };
        let number = match self.shapes.code(draft.io, &wanted)? {
            Found::Known(number) => number as usize,
            Found::New(_) => self.code_new_shape(draft, strings, example, slot)?,
        };
        if let Some(guess) = guess {
            self.shapes.watch_word(draft.io, guess);
        }
        Ok(number)
    }

    #[cold]
    fn code_new_shape<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        strings: &Recall,
        example: u32,
        slot: SlotId,
    ) -> Result<usize> {
        let (example, mut outline) = (strings.code_from_last(draft.io, example)?, Outline::new());
        let has_shape = outline.trace(draft.store.stored().get(range_of(example)));
        let Some(tables) = draft.io.tables.learning().filter(|_| has_shape) else {
            return Err(Error::malformed("no new shape can be made of a string"));
        };
        let number = tables.shapes.add(example, &outline);
        let entry = self
            .shapes
            .add(draft.io, number as u64, Word(number as u64).hashed());
        if let (false, Some(tables)) = (L::READS, draft.io.tables.learning()) {
            tables.shapes.index(number, entry, slot, &outline.skeleton);
        }
        Ok(number)
    }

    pub(super) fn settle(&mut self, tables: &mut Tables, store: &[u8], slot: SlotId) {
        self.shapes.settle(tables, |number| Word(number).hashed());
        self.counting.settle();
        self.spelling.settle();
        let mut outline = Outline::new();
        for (entry, number) in self.shapes.entries(tables).collect::<Vec<_>>() {
            if outline.trace(&store[range_of(tables.shapes.all[number as usize].latest)]) {
                tables
                    .shapes
                    .index(number as usize, entry, slot, &outline.skeleton);
            }
        }
    }
}

#[cold]
fn code_pad(lane: &mut impl Lane, old: u8, new: u8) -> Result<u8> {
    if !lane.bit(new != old)? {
        return Ok(old);
    }
    match lane.bits(new.into(), 5)? as usize {
        pad @ ..=WIDEST => Ok(pad as u8),
        _ => Err(Error::malformed("a number is padded too widely")),
    }
}

/// Replaces the `width` digits at `at` with those of `value`, and returns their count.
#[inline]
fn overwrite(bytes: &mut Vec<u8>, at: usize, width: u8, pad: u8, mut value: u64) -> u8 {
    let needed = pad.max(value.checked_ilog10().unwrap_or(0) as u8 + 1);
    let (old_end, end, old_len) = (
        at + usize::from(width),
        at + usize::from(needed),
        bytes.len(),
    );
    if needed != width {
        bytes.resize(old_len + WIDEST, 0);
        bytes.copy_within(old_end..old_len, end);
        bytes.truncate(old_len - old_end + end);
    }
    for digit in bytes[at..end].iter_mut().rev() {
        (*digit, value) = (b'0' + (value % 10) as u8, value / 10);
    }
    needed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_may_grow_or_shrink_in_place() {
        for (pad, value, expected) in [(0, 7, "a7z"), (4, 7, "a0007z"), (2, 1234, "a1234z")] {
            let mut bytes = b"a55z".to_vec();
            assert_eq!(
                usize::from(overwrite(&mut bytes, 1, 2, pad, value)),
                expected.len() - 2
            );
            assert_eq!(bytes, expected.as_bytes());
        }
    }
}
