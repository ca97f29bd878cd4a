//! Finds a *template* for a new string: an earlier string with *holes* where its numbers were, such
//! as "took … ms". A template is made when a string differs only in its numbers from an earlier
//! string, which is called the template's *example*. See "Templated" in docs/adaptive.md.

use super::index::{Index, Sort, hash, key};
use crate::adaptive::model::{
    EntryId, Hole, LONGEST_EXAMPLE, MOST_HOLES, Slot, Store, Tables, TemplatePlan, WIDEST_EXAMPLE,
    first_digit, holes_of, is_same, pad_of, width_of,
};

/// Hashes `text` without its digits, so that strings that differ only in their numbers have the
/// same hash. Returns `None` if no template can be made from `text`: it has no number, or is too
/// long, or its numbers are too many or too long.
#[inline]
pub fn template_hash(text: &[u8]) -> Option<u64> {
    let mut rest = Some(text).filter(|text| text.len() <= LONGEST_EXAMPLE)?;
    let (mut gap, mut state) = (first_digit(rest)?, 1);
    for _ in 0..MOST_HOLES {
        let width = Some(width_of(&rest[gap..])).filter(|&width| width <= WIDEST_EXAMPLE)?;
        (state, rest) = (hash(state, &rest[..gap]), &rest[gap + width..]);
        match first_digit(rest) {
            Some(next) => gap = next,
            None => return Some(hash(state, rest)),
        }
    }
    None
}

/// Returns `None` unless `text` equals `latest` apart from the numbers, which `holes` locates.
/// Otherwise returns whether every number in `text` fits the zero padding that its hole has now.
#[inline]
fn fit(holes: &[Hole], mut latest: &[u8], mut text: &[u8]) -> Option<bool> {
    let mut keeps_pads = true;
    for hole in holes {
        let (gap, rest) = text.split_at_checked(hole.gap.into())?;
        let width = width_of(rest);
        if width == 0 || width > WIDEST_EXAMPLE || !is_same(gap, &latest[..gap.len()]) {
            return None;
        }
        keeps_pads &= pad_of(&rest[..width], hole.pad) == hole.pad;
        latest = &latest[gap.len() + usize::from(hole.width)..];
        text = &rest[width..];
    }
    is_same(latest, text).then_some(keeps_pads)
}

/// Looks for a template that `text` fits, or else for an earlier string that differs only in its
/// numbers, from which to make a template. Returns the plan for either, if found. Unless an
/// existing template fits, it also returns the [`template_hash`] under which to index `text`.
#[inline]
pub fn find(
    (tables, store, index): (&Tables, &Store, &Index),
    slot: &Slot,
    text: &[u8],
) -> (Option<TemplatePlan>, Option<u64>) {
    let Some(new_strings) = &slot.new_strings else {
        return (None, template_hash(text));
    };
    let (strings, templates) = (slot.strings.id, &new_strings.templating.cache);
    let plan = |entry: EntryId, is_new| {
        let keeps_pads = if is_new {
            let example = store.get(tables.entry_in(strings, entry)?.word);
            fit(&holes_of(example)?, example, text)?
        } else {
            let word = tables.entry_in(templates.id, entry)?.word;
            let template = tables.templates[word as usize];
            fit(tables.holes_in(template), store.get(template.latest), text)?
        };
        Some(TemplatePlan {
            entry,
            is_new,
            keeps_pads,
        })
    };
    let mut found = plan(templates.entry, false);
    let Some(hash) = found.is_none().then(|| template_hash(text)).flatten() else {
        return (found, None);
    };
    for is_new in [false, true] {
        index.find(key(Sort::Template, strings, hash), |entry| {
            found = plan(entry, is_new);
            found.is_some()
        });
        if found.is_some() {
            return (found, is_new.then_some(hash));
        }
    }
    (None, Some(hash))
}
