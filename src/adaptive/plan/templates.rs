//! Finds the template of a new string. A slot gets a template when a second string fits it.

use super::index::{Index, hash};
use super::lookup::{Sort, key};
use crate::adaptive::model::{
    EntryId, Hole, Slot, Store, Tables, TemplatePlan, first_digit, holes_of, is_same, pad_of,
    width_of,
};

/// A longer string is seldom the same but for its numbers.
const LONGEST: usize = 1024;

/// A hash of the text around the runs of digits, if there are any.
#[inline]
pub fn template_hash(text: &[u8]) -> Option<u64> {
    let (mut gap, mut rest, mut state) = (first_digit(text)?, text, 1);
    loop {
        state = hash(state, &rest[..gap]);
        if gap == rest.len() {
            return Some(state);
        }
        rest = &rest[gap + width_of(&rest[gap..])..];
        gap = first_digit(rest).unwrap_or(rest.len());
    }
}

/// Whether `text` is `latest` with other numbers in its holes, and if so whether their pads suit.
#[inline]
fn fit(holes: &[Hole], mut latest: &[u8], mut text: &[u8]) -> Option<bool> {
    let mut keeps_pads = true;
    for hole in holes {
        let (gap, rest) = text.split_at_checked(hole.gap.into())?;
        let width = width_of(rest);
        // Twenty digits might not fit a word.
        if !(1..20).contains(&width) || !is_same(gap, &latest[..gap.len()]) {
            return None;
        }
        keeps_pads &= pad_of(&rest[..width], hole.pad) == hole.pad;
        (latest, text) = (
            &latest[gap.len() + usize::from(hole.width)..],
            &rest[width..],
        );
    }
    is_same(latest, text).then_some(keeps_pads)
}

/// Returns a plan if `text` fits a template or an example, and its hash if it fits no template.
#[inline]
pub fn find(
    (tables, store, index): (&Tables, &Store, &Index),
    slot: &Slot,
    text: &[u8],
) -> (Option<TemplatePlan>, Option<u64>) {
    let (Some(new_strings), ..=LONGEST) = (&slot.new_strings, text.len()) else {
        return (None, template_hash(text).filter(|_| text.len() <= LONGEST));
    };
    let (strings, templates) = (slot.strings.table(), &new_strings.templating.cache);
    let by_template = |entry: EntryId| {
        let template = tables.templates[tables.entry_in(templates.table(), entry)?.word as usize];
        let keeps_pads = fit(tables.holes_in(template), store.get(template.latest), text)?;
        Some(TemplatePlan {
            entry,
            is_new: false,
            keeps_pads,
        })
    };
    let by_example = |entry: EntryId| {
        let example = store.get(tables.entry_in(strings, entry)?.word);
        let keeps_pads = fit(&holes_of(example)?, example, text)?;
        Some(TemplatePlan {
            entry,
            is_new: true,
            keeps_pads,
        })
    };
    if let plan @ Some(_) = by_template(templates.previous_entry()) {
        return (plan, None);
    }
    let Some(hash) = template_hash(text) else {
        return (None, None);
    };
    let key = key(Sort::Template, strings, hash);
    match index.find(key, by_template) {
        None => (index.find(key, by_example), Some(hash)),
        plan => (plan, None),
    }
}
