//! Caches, and the numbers that stand on one.

use std::cmp::Reverse;

use super::Context;
use super::codes::Codewords;
use super::input::Outcome;
use super::model::Tables;
use super::numbers::{Magnitude, Series, bucket};
use super::predictions::{Flag, Rate};

#[derive(Clone, Copy)]
pub struct Entry {
    pub word: u64,
    follower: EntryId,
    uses: u16,
}

/// A place among the model's entries, or none.
type EntryId = Option<usize>;

#[derive(Clone, Default)]
pub struct Cache {
    name: &'static str,
    mode: usize,
    pub by_rank: Vec<usize>,
    pub latest: Option<u64>,
    previous: EntryId,
    repeats: Rate,
    follows: Rate,
    fits_context: Rate,
    is_known: Flag,
    rank: Magnitude,
    /// The context table.
    cells: Vec<Option<(u64, usize)>>,
    filled: usize,
}

impl Cache {
    pub fn new(name: &'static str, mode: usize) -> Self {
        Self {
            name,
            mode,
            ..Self::default()
        }
    }

    pub fn set_mode(&mut self, cx: &mut Context, mode: usize) {
        cx.input.note_if(!self.cells.is_empty(), "cells lost");
        cx.input.note_if(mode == 0, "cache turned off");
        cx.tables.cells -= self.cells.len();
        (self.mode, self.cells, self.filled, self.fits_context) = (mode, Vec::new(), 0, Rate(0));
    }

    /// Returns `None` if the value is new.
    pub fn look_up(&mut self, cx: &mut Context) -> Outcome<Option<u64>> {
        if self.mode == 2 && self.repeats.0 == 0 && self.latest.is_some() && cx.input.try_hit() {
            cx.input.note_for(self.name, "steady");
            return Ok(self.latest);
        }
        if self.mode != 1 {
            let (entry, rate, way) = match (self.by_context(cx), self.follower(cx)) {
                (entry @ Some(_), _) if self.fits_context.0 < 3072 => {
                    (entry, self.fits_context, "by context")
                }
                (_, entry @ Some(_)) if self.follows < self.repeats => {
                    (entry, self.follows, "follower")
                }
                _ => (self.previous, self.repeats, "same"),
            };
            if self.latest.is_some() && rate.0 < 3072 && rate.ask(&mut cx.input)? {
                cx.input.note_for(self.name, way);
                if way == "by context" {
                    let backs = ["0 back", "1 back", "2 back", "3 back", "4 back", "5 back"];
                    cx.input.note(backs[self.mode - 3]);
                }
                cx.input.note_if(entry.is_none(), "latest without an entry");
                let word = entry.map_or(self.latest.unwrap(), |e| cx.tables.entries[e].word);
                self.learn_from(cx, entry, word);
                return Ok(Some(word));
            }
        }
        if self.by_rank.is_empty() || !self.is_known.read(&mut cx.input)? {
            return Ok(None);
        }
        let way = match self.mode {
            1 => "rank alone",
            _ => "rank",
        };
        cx.input.note_for(self.name, way);
        let is_frozen = cx.is_fixed && self.rank.code.is_some();
        cx.input.note_if(is_frozen, "frozen rank code");
        let i = usize::try_from(self.rank.read(cx)?).or(Err("no such rank"))?;
        let entry = *self.by_rank.get(i).ok_or("no such rank")?;
        let Entry { word, uses, .. } = cx.tables.entries[entry];
        if !cx.is_fixed {
            cx.tables.entries[entry].uses = uses.saturating_add(1);
            self.by_rank.swap(i, i / 2);
        }
        self.learn_from(cx, Some(entry), word);
        Ok(Some(word))
    }

    pub fn add(&mut self, cx: &mut Context, word: u64) {
        let entry = (!cx.is_fixed).then_some(cx.tables.entries.len());
        if let Some(entry) = entry {
            self.by_rank.push(entry);
            cx.tables.entries.push(Entry {
                word,
                follower: None,
                uses: 0,
            });
        }
        self.learn_from(cx, entry, word);
    }

    fn learn_from(&mut self, cx: &mut Context, entry: EntryId, word: u64) {
        if self.mode != 1 {
            let guess = self.by_context(cx);
            let was_by_context = guess.is_some() && self.fits_context.0 < 3072;
            if guess.is_some() {
                self.fits_context.learn(guess == entry);
            }
            if self.latest.is_some() && !was_by_context {
                self.repeats.learn(self.latest == Some(word));
                let follows = entry.is_some() && entry == self.follower(cx);
                self.follows.learn(follows);
            }
            if !cx.is_fixed {
                if let Some(previous) = self.previous {
                    cx.tables.entries[previous].follower = entry;
                }
                if self.mode >= 3 && guess != entry {
                    self.remember(cx, entry.unwrap());
                }
            }
        }
        (self.latest, self.previous) = (Some(word), entry);
    }

    fn follower(&self, cx: &Context) -> EntryId {
        cx.tables.entries[self.previous?].follower
    }

    fn key(&self, cx: &Context) -> u64 {
        let scalar = cx.scalars[self.mode - 3];
        ((scalar ^ (scalar >> 32)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) | 1
    }

    fn cell_of(&self, key: u64) -> usize {
        ((key * self.cells.len() as u64) >> 32) as usize
    }

    fn by_context(&self, cx: &Context) -> EntryId {
        let key = (self.mode >= 3).then(|| self.key(cx))?;
        let (held, entry) = (*self.cells.get(self.cell_of(key))?)?;
        (held == key).then_some(entry)
    }

    fn remember(&mut self, cx: &mut Context, entry: usize) {
        let n = self.cells.len();
        if 4 * self.filled >= n {
            let grown = (4 * n).max(64);
            if n == 16_384 {
                cx.input.note("most cells of a cache");
            } else if cx.tables.cells - n + grown > 1 << 18 {
                cx.input.note("most cells of a model");
            } else {
                cx.input.note_if(n > 0, "cells grown");
                cx.tables.cells += grown - n;
                let old = std::mem::replace(&mut self.cells, vec![None; grown]);
                for (key, entry) in old.into_iter().flatten() {
                    let cell = self.cell_of(key);
                    self.cells[cell] = Some((key, entry));
                }
            }
        }
        let key = self.key(cx);
        let cell = self.cell_of(key);
        if let Some(cell) = self.cells.get_mut(cell) {
            self.filled += usize::from(cell.is_none());
            *cell = Some((key, entry));
        }
    }

    pub fn freeze(&mut self, tables: &mut Tables) {
        let uses = |entry: usize| tables.entries[entry].uses;
        self.rank.freeze();
        self.by_rank.sort_by_key(|&entry| Reverse(uses(entry)));
        let Some(code) = self.rank.code else { return };
        let mut counts = [0; 256];
        for (i, &entry) in self.by_rank.iter().enumerate() {
            let count = &mut counts[bucket(i as u64)];
            *count = (*count + 2 * u64::from(uses(entry)) + 1).min(65_535);
        }
        tables.codes[code].codewords = Some(Codewords::build(&counts));
        (self.rank.rate, self.rank.advantage) = (Rate(4096), 16_384);
        self.rank.uses_code = true;
    }
}

#[derive(Clone)]
pub struct Numbers {
    pub series: Series,
    pub cache: Cache,
}

impl Numbers {
    pub fn new(name: &'static str) -> Self {
        Self {
            series: Series::default(),
            cache: Cache::new(name, 0),
        }
    }

    pub fn value(&mut self, cx: &mut Context, signed: bool) -> Outcome<u64> {
        let value = if self.cache.mode == 0 {
            self.series.read(cx, signed, cx.neighbour)?
        } else if let Some(value) = self.cache.look_up(cx)? {
            self.series.advance_to(value);
            value
        } else {
            let value = self.series.read(cx, signed, cx.neighbour)?;
            match cx.are_tables_full() {
                true => cx.input.note("number not added"),
                false => self.cache.add(cx, value),
            }
            value
        };
        cx.neighbour = value;
        cx.push_scalar(value);
        Ok(value)
    }

    pub fn freeze(&mut self, tables: &mut Tables) {
        self.series.freeze();
        self.cache.freeze(tables);
    }
}
