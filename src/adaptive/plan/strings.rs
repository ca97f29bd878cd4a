//! Chooses how to write a string that is not in its slot's cache.
//!
//! The first choice is a number to add to the previous string's digits, while such differences are
//! small. The second is a template: an earlier string in which only the numbers are replaced. Any
//! other string is front-coded: it reuses the start and the end of the previous string, and its
//! middle is compressed with LZ77. See "Strings" in docs/adaptive.md.

use super::index::{Sort, key};
use super::matcher::common_len;
use super::planner::Planner;
use super::templates;
use crate::adaptive::model::{Coder, Kind, PIECE, SlotId, StringPlan};

/// After this many consecutive strings without an LZ77 match, only one string in `SEARCH_PERIOD` is
/// searched for matches, to save time. Long strings are always searched.
const PATIENCE: u8 = 64;
const SEARCH_PERIOD: u8 = 16;

/// How to write a string that is not in the cache, and what [`Self::note`] needs afterwards.
#[derive(Default)]
pub struct NewString {
    pub plan: StringPlan,
    /// Whether to search the string for LZ77 matches.
    pub searches: bool,
    /// The hash of the string without its digits, by which later strings that differ only in their
    /// numbers will find it or its new template. `None` if the string need not be indexed that way.
    template_hash: Option<u64>,
}

impl NewString {
    #[inline]
    pub fn plan<L>(
        coder: &Coder<L>,
        planner: &mut Planner,
        slot: SlotId,
        kind: Kind,
        text: &[u8],
    ) -> Self {
        let (is_training, mut spare) = (planner.notebook.samples.is_training, Default::default());
        let notes = planner.notebook.of(&coder.tree, slot);
        let notes = notes.map_or(&mut spare, |notes| &mut notes.strings);
        let (slot, store, mut new) = (coder.tree.slot(slot), &coder.store, Self::default());
        let previous = slot.strings.previous().unwrap_or(0);
        let old = store.get(previous);
        // Try to write the string as a numeric difference from the previous string. Skip that if
        // the previous string is from a dictionary's samples, since it is then unrelated to `text`.
        if !old.is_empty() && !is_training && !store.is_trained(previous) {
            new.plan.difference = notes.choose_difference(old, text);
            if new.plan.difference.is_some() {
                return new;
            }
        }
        let front = slot.new_strings.as_ref().map(|new| &new.front_coding);
        let is_random =
            front.is_some_and(|front| front.is_raw.probable()) && notes.barren > PATIENCE;
        if !is_random {
            let sources = (&*coder.shared.tables, store, planner.lookup.entries());
            (new.plan.template, new.template_hash) = templates::find(sources, slot, text);
            if new.plan.template.is_some() {
                return new;
            }
        }
        let plan = &mut new.plan.front;
        (plan.prefix, plan.suffix) = shared_ends(old, text);
        let middle = &text[plan.prefix..text.len() - plan.suffix];
        if !middle.is_empty() {
            plan.form = notes.choose_form(coder, front, kind, middle);
            notes.barren = notes.barren.checked_add(1).unwrap_or(PATIENCE);
            let is_turn = notes.barren <= PATIENCE || notes.barren % SEARCH_PERIOD == 0;
            new.searches = is_turn || middle.len() >= PIECE;
        }
        new
    }

    /// Adds the string that has just been written, whose hash is `hash`, to the encoder's hash
    /// table, so that later searches find it.
    #[inline]
    pub fn note<L>(
        &self,
        coder: &Coder<L>,
        planner: &mut Planner,
        slot: SlotId,
        hash: u64,
        has_match: bool,
    ) {
        if let Some(notes) = has_match
            .then(|| planner.notebook.of(&coder.tree, slot))
            .flatten()
        {
            notes.strings.barren = 0;
        }
        if planner.lookup.dictionary.is_some() {
            return;
        }
        let (slot, index) = (coder.tree.slot(slot), &mut planner.lookup.own.entries);
        let (cache_id, mut entry) = (slot.strings.id, slot.strings.entry);
        index.insert(key(Sort::Text, cache_id, hash), entry);
        if let Some(hash) = self.template_hash {
            if let (Some(_), Some(new_strings)) = (self.plan.template, &slot.new_strings) {
                entry = new_strings.templating.cache.entry;
            }
            index.insert(key(Sort::Template, cache_id, hash), entry);
        }
    }
}

/// The lengths of the prefix and the suffix that `text` shares with `old`. They do not overlap.
#[inline]
fn shared_ends(old: &[u8], text: &[u8]) -> (usize, usize) {
    let prefix = common_len(old, text);
    let ends = old[prefix..].iter().rev().zip(text[prefix..].iter().rev());
    (prefix, ends.take_while(|(old, new)| old == new).count())
}
