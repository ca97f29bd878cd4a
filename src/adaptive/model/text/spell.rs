//! A string that keeps the two ends of the previous one, around a middle of letters and copies.

use core::ops::Range;

use super::Draft;
use super::letters::{Alphabet, PIECE, Script};
use super::matcher::{Copy, LEAST_BYTES, common_len};
use super::store::Store;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::Kind;
use crate::adaptive::model::choice::Habit;
use crate::adaptive::model::magnitude::Magnitude;
use crate::adaptive::model::series::Series;
use crate::{Error, Result};

/// As a run: all that is left of the middle is letters. A longer one is its letters plus one.
const LAST_RUN: u64 = 1;
/// As a distance: that of the copy before, or at first that of the previous string.
const ALIGNED: u64 = 0;
/// As a length: all that is left of the middle.
const LAST_COPY: u64 = 0;

/// About the bits that it costs to change the script.
const SCRIPT_TOLL: i32 = 12;

/// After this many searches in a row that find nothing, only one string in so many is searched.
const PATIENCE: u8 = 64;
const SEARCH_PERIOD: u8 = 16;

#[derive(Clone, Copy, Default)]
pub(super) struct Spelling {
    prefix: Series,
    suffix: Series,
    middle: Series,
    /// These two give the [`Script`].
    is_raw: Habit,
    is_wide: Habit,
    has_copies: Habit,
    run: Magnitude,
    distance: Magnitude,
    len: Magnitude,
    alphabet: Alphabet,
    /// For the encoder: how many strings in a row have had no copy.
    barren: u8,
    /// For the encoder: by how much, out of 64, more or fewer than half of its bytes are high.
    skew: i8,
    /// For the encoder: the bits that raw letters would have saved lately.
    lean: i8,
}

impl Spelling {
    pub(super) fn settle(&mut self) {
        [&mut self.prefix, &mut self.suffix, &mut self.middle]
            .into_iter()
            .for_each(Series::settle);
        [&mut self.run, &mut self.distance, &mut self.len]
            .into_iter()
            .for_each(Magnitude::settle);
    }

    /// Whether the encoder takes the slot's strings for random bytes.
    #[inline]
    pub(super) fn is_random(&self) -> bool {
        self.is_raw.usual() && self.barren > PATIENCE
    }

    /// Appends the string to the store. `old` is where the previous one is.
    pub(super) fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        old: Range<usize>,
    ) -> Result<()> {
        let (text, io) = (draft.text, &mut *draft.io);
        let (prefix, suffix) = match L::READS {
            true => (0, 0),
            false => shared_ends(draft.store.stored().get(old.clone()), text),
        };
        let middle = &text[prefix..text.len() - suffix];
        let prefix = self.prefix.code_count(io, prefix as u64)?;
        let suffix = self.suffix.code_count(io, suffix as u64)?;
        if prefix.saturating_add(suffix) > old.len() as u64 {
            return Err(Error::malformed(
                "a string keeps more of the previous one than there is",
            ));
        }
        let middle_len = (self.middle).code_unsigned(io, middle.len() as u64, io.recent.middle)?;
        io.recent.middle = middle_len;
        draft.admit(middle_len.saturating_add(prefix + suffix))?;

        let aligned = if old.is_empty() {
            0
        } else {
            draft.store.len() - old.start
        };
        let (prefix, suffix) = (prefix as usize, suffix as usize);
        if !L::READS {
            return self.write_middle(draft, prefix..prefix + middle.len(), aligned);
        }
        draft.store.append_copy(old.start, prefix);
        if middle_len > 0 {
            self.read_middle(draft, middle_len as usize, aligned)?;
        }
        draft.store.append_copy(old.end - suffix, suffix);
        Ok(())
    }

    fn read_middle<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        len: usize,
        aligned: usize,
    ) -> Result<()> {
        let script = self.code_script(&mut draft.io.lane, Script::Coded)?;
        if !self.has_copies.code(&mut draft.io.lane, false)? {
            return self.code_letters(draft, script, &[], len);
        }
        let past_end = || Error::malformed("a run or a copy passes the end of its string");
        let (mut left, mut distance) = (len as u64, aligned as u64);
        while left > 0 {
            let letters = match self.run.code(draft.io, 0)? {
                LAST_RUN => return self.code_letters(draft, script, &[], left as usize),
                run => run.saturating_sub(1),
            };
            left = left
                .checked_sub(letters)
                .filter(|&left| left > 0)
                .ok_or_else(past_end)?;
            if letters > 0 {
                self.code_letters(draft, script, &[], letters as usize)?;
            }
            distance = Some(self.distance.code(draft.io, 0)?)
                .filter(|&far| far != ALIGNED)
                .unwrap_or(distance);
            let len = Some(self.len.code(draft.io, 0)?)
                .filter(|&len| len != LAST_COPY)
                .unwrap_or(left);
            left = left.checked_sub(len).ok_or_else(past_end)?;
            let fixed_len = draft.store.fixed.len() as u64;
            let from = (draft.store.len() as u64).checked_sub(distance);
            let from =
                from.filter(|&from| distance > 0 && (from >= fixed_len || from + len <= fixed_len));
            let from = from.ok_or_else(|| Error::malformed("a copy reaches outside the store"))?;
            draft.store.append_copy(from as usize, len as usize);
        }
        Ok(())
    }

    /// `middle` is a range of the draft's text.
    fn write_middle<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        middle: Range<usize>,
        mut aligned: usize,
    ) -> Result<()> {
        let (text, start) = (draft.text, draft.store.own.len());
        draft.store.own.extend_from_slice(text);
        if middle.is_empty() {
            return Ok(());
        }
        let script = self.choose_script(draft, &text[middle.clone()]);
        self.code_script(&mut draft.io.lane, script)?;
        let mut left = start + middle.start..start + middle.end;
        let mut next = self.find_first_copy(&mut draft.store, start, left.clone(), aligned);
        let has_copies = self.has_copies.code(&mut draft.io.lane, next.is_some())?;
        while let Some(Copy { at, distance, len }) = next {
            let letters = &text[left.start - start..at - start];
            let run = letters.len() as u64 + u64::from(!letters.is_empty());
            self.run.code(draft.io, run)?;
            if !letters.is_empty() {
                self.code_letters(draft, script, letters, letters.len())?;
            }
            left.start = at + len;
            let is_aligned = core::mem::replace(&mut aligned, distance) == distance;
            (self.distance).code(draft.io, if is_aligned { ALIGNED } else { distance as u64 })?;
            (self.len).code(
                draft.io,
                if left.is_empty() {
                    LAST_COPY
                } else {
                    len as u64
                },
            )?;
            next = draft.store.find_copy(left.clone(), aligned);
        }
        if left.is_empty() {
            return Ok(());
        }
        if has_copies {
            self.run.code(draft.io, LAST_RUN)?;
        }
        self.code_letters(
            draft,
            script,
            &text[left.start - start..middle.end],
            left.len(),
        )
    }

    /// Gives up, for the most part, on a slot in which nothing matches.
    fn find_first_copy(
        &mut self,
        store: &mut Store<'_>,
        start: usize,
        middle: Range<usize>,
        aligned: usize,
    ) -> Option<Copy> {
        self.barren = self.barren.checked_add(1).unwrap_or(PATIENCE);
        if self.barren > PATIENCE && self.barren % SEARCH_PERIOD != 0 && middle.len() < 256 {
            return None;
        }
        store.search.matcher.fit(store.own, start);
        if store.len() < LEAST_BYTES {
            return None;
        }
        // The start of a string is where a later one is likeliest to match it.
        store
            .search
            .matcher
            .index(store.own, start..middle.start.min(start + 1));
        store
            .find_copy(middle, aligned)
            .inspect(|_| self.barren = 0)
    }

    #[inline]
    fn code_script(&mut self, lane: &mut impl Lane, script: Script) -> Result<Script> {
        if !self.is_raw.code(lane, script != Script::Coded)? {
            return Ok(Script::Coded);
        }
        let is_wide = self.is_wide.code(lane, script == Script::Wide)?;
        Ok(if is_wide {
            Script::Wide
        } else {
            Script::Narrow
        })
    }

    fn choose_script<L: Lane>(&mut self, draft: &Draft<'_, '_, L>, middle: &[u8]) -> Script {
        if draft.kind == Kind::Bytes && self.looks_random(middle) {
            // A few bytes may be low by chance, and a change of script costs more than they save.
            return if middle.len() >= 16 && middle.is_ascii() {
                Script::Narrow
            } else {
                Script::Wide
            };
        }
        // A long string soon teaches a code of its own, if there is any learning.
        let is_long = middle.len() >= 4 * PIECE && draft.store.fixed.is_empty();
        if is_long || !self.alphabet.is_young(&draft.io.tables) {
            return Script::Coded;
        }
        let (raw, width) = if middle.is_ascii() {
            (Script::Narrow, 7)
        } else {
            (Script::Wide, 8)
        };
        let sample = &middle[..middle.len().min(PIECE)];
        let saved =
            self.alphabet.cost(&draft.io.tables, sample) as i32 - width * sample.len() as i32;
        self.lean = (i32::from(self.lean) + saved).clamp(-SCRIPT_TOLL, 2 * SCRIPT_TOLL) as i8;
        let toll = if self.is_raw.usual() { 0 } else { SCRIPT_TOLL };
        if i32::from(self.lean) > toll {
            raw
        } else {
            Script::Coded
        }
    }

    /// Bytes of which about half are high are taken to be random, and so not worth a code.
    fn looks_random(&mut self, middle: &[u8]) -> bool {
        let sample = middle.iter().step_by(middle.len().div_ceil(64) | 1);
        let (high, count) = sample.fold((0, 0), |(high, count), byte| {
            (high + i32::from(byte >> 7), count + 1)
        });
        let skew = i32::from(self.skew);
        self.skew = (skew + ((2 * high - count) * 64 - skew * count) / (count + 32)) as i8;
        self.skew.abs() < 28
    }

    #[inline]
    fn code_letters<L: Lane>(
        &mut self,
        draft: &mut Draft<'_, '_, L>,
        script: Script,
        letters: &[u8],
        len: usize,
    ) -> Result<()> {
        let (io, out) = (&mut *draft.io, &mut *draft.store.own);
        for start in (0..len).step_by(PIECE) {
            let end = len.min(start + PIECE);
            let piece = if L::READS {
                letters
            } else {
                &letters[start..end]
            };
            self.alphabet
                .code(io, script, draft.kind, piece, end - start, out)?;
        }
        Ok(())
    }
}

/// How many bytes of `old` the encoder keeps at the start and at the end.
fn shared_ends(old: &[u8], text: &[u8]) -> (usize, usize) {
    let prefix = common_len(old, text);
    let ends = old[prefix..].iter().rev().zip(text[prefix..].iter().rev());
    let suffix = ends.take_while(|(old, new)| old == new).count();
    // One byte is more often chance than it is worth a count.
    (prefix, if suffix > 1 { suffix } else { 0 })
}
