//! The [`Planner`], which the writer asks how to write each value.

use super::lookup::{Indexes, Lookup, text_hash};
use super::notes::Notebook;
use super::rows::WatchId;
use super::scale::ScaleNotes;
use crate::adaptive::coding::bucket_of;
use crate::adaptive::model::{CacheOf, Coder, MOST_NODES, Mode, SlotId, Tree};
use crate::scaled::{BIT_PATTERN, Width};

/// What an encoder keeps between messages, besides its model.
#[derive(Clone, Default)]
pub struct Plans {
    indexes: Indexes,
    pub notebook: Notebook,
}

impl Plans {
    #[inline]
    pub fn planner<'a>(&'a mut self, dictionary: Option<&'a Indexes>) -> Planner<'a> {
        let (own, notebook) = (&mut self.indexes, &mut self.notebook);
        let lookup = Lookup { own, dictionary };
        Planner { lookup, notebook }
    }
}

/// An encoder's [`Plans`], borrowed for one message.
pub struct Planner<'a> {
    pub lookup: Lookup<'a>,
    pub notebook: &'a mut Notebook,
}

/// How to write a sequence of 5 to 16 elements, which may be a row of a table.
#[derive(Default)]
pub struct RowPlan {
    pub is_tuple: bool,
    pub watch: Option<WatchId>,
    /// A mode to write for the slot's template cache, which sets or clears the [`ROW_MARK`].
    pub mark: Option<Mode>,
}

/// A dictionary's flag for "write this slot's sequences as tuples". Training stores the flag as
/// this mode of the slot's template cache, since lists do not use that cache. Messages that use the
/// dictionary turn sequences into tuples only in slots with this mark.
///
/// That a slot was trained on tuples is not enough: a stored dictionary may have trained it on both
/// tuples and sequences, and the sequences must then still be written as sequences.
const ROW_MARK: Mode = Mode::cross_field(0);

impl Planner<'_> {
    /// Drops everything that refers to the model's cached values. Call it when the model has
    /// emptied its tables.
    #[cold]
    pub fn forget_values(&mut self) {
        self.lookup.own.forget_values();
        self.notebook.forget_values();
    }

    /// Returns whether to write an integer as `Kind::Signed`, and the integer cache's new mode if
    /// the mode should change. Once a slot has held a negative integer, it writes all that fit an
    /// `i64` as signed, so that the type tag stays predictable.
    #[inline(always)]
    pub fn integer<L>(
        &mut self,
        coder: &Coder<L>,
        slot: SlotId,
        value: i128,
    ) -> (bool, Option<Mode>) {
        let fits = value <= i64::MAX.into();
        let Some(notes) = self.notebook.of(&coder.tree, slot) else {
            return (
                value < 0 || (fits && coder.tree.slot(slot).prefers_signed()),
                None,
            );
        };
        notes.is_signed |= value < 0;
        let (signed, of) = (notes.is_signed && fits, CacheOf::Integers);
        let is_sampled = notes.samplers[of as usize].tick();
        (
            signed,
            is_sampled
                .then(|| self.sample_number(coder, slot, of, (value as u64, signed)))
                .flatten(),
        )
    }

    /// Returns a float's decimal scale and its digits as an integer (21.5 is 215 at scale 1), and
    /// the float cache's new mode if the mode should change.
    #[inline(always)]
    pub fn float<L>(
        &mut self,
        coder: &Coder<L>,
        slot: SlotId,
        width: Width,
        bits: u64,
    ) -> ((u8, u64), Option<Mode>) {
        let floats = coder.tree.slot(slot).floats.as_ref();
        let before = floats.map_or((0, 0), |f| (f.scale, f.numbers.series.previous()));
        let Some(notes) = self.notebook.of(&coder.tree, slot) else {
            return (ScaleNotes::default().choose(width, bits, before), None);
        };
        let (scale, integer) = notes.scale.choose(width, bits, before);
        let of = CacheOf::Floats;
        let is_sampled = scale == before.0 && notes.samplers[of as usize].tick();
        let mode = is_sampled
            .then(|| self.sample_number(coder, slot, of, (integer, scale != BIT_PATTERN)));
        ((scale, integer), mode.flatten())
    }

    /// Chooses `Kind::Sequence` or `Kind::Tuple` for a sequence whose length is in `ROW_LENS`.
    pub fn row(&mut self, tree: &Tree, slot: SlotId) -> RowPlan {
        let (state, is_training) = (tree.slot(slot), self.notebook.samples.is_training);
        let is_marked =
            (state.cache(CacheOf::Templates)).is_some_and(|cache| cache.mode == ROW_MARK);
        let rows = (!tree.has_dictionary()).then(|| self.notebook.rows_of(tree, slot));
        let Some((notes, watcher)) = rows.flatten() else {
            return RowPlan {
                is_tuple: is_marked,
                ..RowPlan::default()
            };
        };
        // Tuples need a slot for each column. Stop switching to tuples once the model is half full,
        // to leave room for the fields of structs.
        let may_switch = !watcher.is_settled && (notes.has_rows || tree.own.count < MOST_NODES / 2);
        let watch = may_switch.then(|| watcher.start_list(notes, is_training));
        let is_tuple = notes.has_rows;
        let mode = if is_tuple { ROW_MARK } else { Mode::ORDER_1 };
        RowPlan {
            is_tuple,
            watch: watch.flatten(),
            mark: (is_training && is_tuple != is_marked).then_some(mode),
        }
    }

    /// Returns the new mode for the slot's string cache, if the mode should change.
    #[inline(always)]
    pub fn string<L>(&mut self, coder: &Coder<L>, slot: SlotId, text: &[u8]) -> Option<Mode> {
        let notes = self.notebook.count_use(&coder.tree, slot)?;
        let is_sampled = notes.samplers[CacheOf::Strings as usize].tick();
        is_sampled.then(|| self.sample_string(coder, slot, text))?
    }

    #[cold]
    fn sample_number<L>(
        &mut self,
        coder: &Coder<L>,
        slot: SlotId,
        of: CacheOf,
        (value, signed): (u64, bool),
    ) -> Option<Mode> {
        let (shared, parts) = (&coder.shared, coder.tree.slot(slot));
        let numbers = match of {
            CacheOf::Floats => &parts.floats.as_ref()?.numbers,
            _ => &parts.integers,
        };
        let (mode, series) = (numbers.cache.mode, &numbers.series);
        let is_predicted = mode == Mode::OFF && series.miss_rate().is_run_length_coded();
        let bucket = bucket_of(series.residual_of(value, signed, shared.recent.neighbour));
        let (sampler, samples) = self.notebook.sampler(slot, of);
        let is_wanted = sampler.wants_sample(shared.tables.is_learning(), is_predicted);
        is_wanted.then(|| sampler.take(samples, &shared.recent, mode, value, Some(bucket)))?
    }

    #[cold]
    fn sample_string<L>(&mut self, coder: &Coder<L>, slot: SlotId, text: &[u8]) -> Option<Mode> {
        let (shared, cache) = (&coder.shared, &coder.tree.slot(slot).strings);
        let guess = cache.guessed_word(shared);
        let is_predicted = guess.is_some_and(|word| coder.store.is(word, text));
        let (sampler, samples) = self.notebook.sampler(slot, CacheOf::Strings);
        let is_wanted = sampler.wants_sample(shared.tables.is_learning(), is_predicted);
        is_wanted
            .then(|| sampler.take(samples, &shared.recent, cache.mode, text_hash(text), None))?
    }
}
