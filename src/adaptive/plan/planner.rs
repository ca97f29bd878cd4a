//! What an encoder keeps beside its model, and one message's use of that.

use super::lookup::{Indexes, Lookup, text_hash};
use super::notes::Notebook;
use crate::adaptive::coding::bucket_of;
use crate::adaptive::model::{CacheOf, Coder, Mode, SlotId};

#[derive(Clone)]
pub struct Plans {
    indexes: Indexes,
    pub notebook: Notebook,
}

impl Plans {
    pub const NEW: Self = Self {
        indexes: Indexes::EMPTY,
        notebook: Notebook::EMPTY,
    };

    #[inline]
    pub fn planner<'a>(&'a mut self, dictionary: Option<&'a Indexes>) -> Planner<'a> {
        let (own, notebook) = (&mut self.indexes, &mut self.notebook);
        let lookup = Lookup { own, dictionary };
        Planner { lookup, notebook }
    }
}

pub struct Planner<'a> {
    pub lookup: Lookup<'a>,
    pub notebook: &'a mut Notebook,
}

impl Planner<'_> {
    /// Follows the model, when that has emptied its tables.
    #[cold]
    pub fn forget_values(&mut self) {
        self.lookup.own.forget_values();
        self.notebook.forget_values();
    }

    /// Samples a number that is about to be coded. Returns a better mode for its cache, if any.
    #[inline(never)]
    pub fn sample_number<L>(
        &mut self,
        coder: &Coder<L>,
        slot: SlotId,
        of: CacheOf,
        value: u64,
        signed: bool,
    ) -> Option<Mode> {
        let (shared, parts) = (&coder.shared, coder.tree.slot(slot));
        let numbers = match of {
            CacheOf::Floats => &parts.floats.as_ref()?.numbers,
            _ => &parts.integers,
        };
        let (mode, series) = (numbers.cache.mode(), &numbers.series);
        let is_predicted = mode == Mode::OFF && series.miss_rate().is_run_coded();
        let (sampler, samples) = self.notebook.sampler(slot, of);
        let bucket = bucket_of(series.residual_of(value, signed, shared.recent.neighbour));
        sampler.wants_sample(shared, is_predicted).then_some(())?;
        sampler.take(samples, shared, mode, value, Some(bucket))
    }

    /// As [`Self::sample_number`].
    #[inline(never)]
    pub fn sample_string<L>(
        &mut self,
        coder: &Coder<L>,
        slot: SlotId,
        text: &[u8],
    ) -> Option<Mode> {
        let (shared, cache) = (&coder.shared, &coder.tree.slot(slot).strings);
        let (sampler, samples) = self.notebook.sampler(slot, CacheOf::Strings);
        let is_predicted =
            (cache.guessed_word(shared)).is_some_and(|word| coder.store.is(word, text));
        sampler.wants_sample(shared, is_predicted).then_some(())?;
        sampler.take(samples, shared, cache.mode(), text_hash(text), None)
    }
}
