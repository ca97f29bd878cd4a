//! Codes strings that differ only in their numbers, such as dates, ids and the lines of a log.
//!
//! As in log compression, a *template* is a string with a *hole* for each group of digits. Each
//! hole predicts its number from the numbers that filled it before. A template is made from an
//! earlier string, its *example*. It stores no text, only the offsets of its holes in the latest
//! string that used it. See "Templated" in docs/adaptive.md.

use alloc::vec::Vec;

use super::cache::Cache;
use super::digits::{WIDEST, first_digit, overwrite, pad_of, parse};
use super::front_coding::Draft;
use super::store::word_of;
use super::tables::{EntryId, Hole, Shared, Template};
use crate::adaptive::coding::{Lane, MissRate, Series};
use crate::{Error, Result};

pub const LONGEST_EXAMPLE: usize = 1024;
pub const MOST_HOLES: usize = 32;
/// A template can be made from a string only if none of its numbers has more digits than this. Any
/// number of 19 digits fits in a `u64`.
pub const WIDEST_EXAMPLE: usize = 19;

/// Makes a template's holes from the string `example`, one for each group of digits. Returns `None`
/// if the string has no digits, is too long, or has too many or too wide numbers.
pub fn holes_of(example: &[u8]) -> Option<Vec<Hole>> {
    let (mut holes, mut rest) = (Vec::new(), example);
    while let (..=LONGEST_EXAMPLE, Some(gap)) = (example.len(), first_digit(rest)) {
        let (value, width) = parse(&rest[gap..]);
        if width > WIDEST_EXAMPLE || holes.len() == MOST_HOLES {
            return None;
        }
        holes.push(Hole {
            series: Series::after(value),
            gap: gap as u16,
            width: width as u8,
            pad: pad_of(&rest[gap..gap + width], 0),
        });
        rest = &rest[gap + width..];
    }
    (!holes.is_empty()).then_some(holes)
}

/// How the encoder has chosen to write a string by filling numbers into a template.
#[derive(Clone, Copy, Default)]
pub struct TemplatePlan {
    /// The template's entry in the cache of templates. If `is_new`, it is instead an entry in the
    /// cache of strings: the earlier string to make the template from.
    pub entry: EntryId,
    pub is_new: bool,
    /// Whether each number is zero-padded to the same width as in the template's last use.
    pub keeps_pads: bool,
}

/// The string templates that have been made at one path in the data, and the state for coding them.
#[derive(Clone, Copy, Default)]
pub struct Templating {
    /// The cache of templates. Each cached value is an index in `Tables::templates`.
    pub cache: Cache,
    keeps_pads: MissRate,
}

impl Templating {
    /// Codes a string as a choice of template, and the numbers that fill its holes. `strings` is
    /// the cache of earlier strings, from which a new template may be made.
    #[inline(never)]
    pub fn code<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        strings: &Cache,
        plan: TemplatePlan,
    ) -> Result<()> {
        let mut entry = Some(plan.entry).filter(|_| !L::READS && !plan.is_new);
        let wanted = entry.map(|id| draft.shared.tables.entries[id as usize].word);
        let known = (self.cache).code(draft.shared, |word| Some(word) == wanted, &mut entry);
        let index = known.map_or_else(|| self.code_new(draft, strings, plan.entry), Ok)? as usize;
        let template = draft.shared.tables.templates[index];
        let keeps_pads = (self.keeps_pads).code(&mut draft.shared.lane, plan.keeps_pads);
        if L::READS {
            draft.store.append_copy(template.latest)?;
        }
        code_holes(draft, template, keeps_pads);
        let string = draft.start..draft.store.own.len();
        if let Some(tables) = draft.shared.tables.learning() {
            tables.templates[index].latest = word_of(string.clone());
        }
        // Count the string against the size limit. A decoder can safely do so after building it,
        // because a templated string is short. An encoder has counted it already.
        (draft.size).add(if L::READS { string.len() as u64 } else { 0 })
    }

    /// Makes a new template from the cached string `example`, and codes which string that is.
    /// Returns the template's index.
    #[cold]
    fn code_new<L: Lane>(
        &mut self,
        draft: &mut Draft<L>,
        strings: &Cache,
        example: EntryId,
    ) -> Result<u64> {
        let Shared { lane, tables, .. } = draft.shared;
        let example = strings.code_from_last(lane, tables, example);
        let holes = example.and_then(|example| holes_of(draft.store.get(example)));
        let (Some(latest), Some(holes), Some(tables)) = (example, holes, tables.learning()) else {
            return Err(Error::malformed("no new template can be made of a string"));
        };
        let word = tables.templates.len() as u64;
        let (first_hole, hole_count) = (tables.holes.len() as u32, holes.len() as u32);
        tables.templates.push(Template {
            latest,
            first_hole,
            hole_count,
        });
        tables.holes.extend(holes);
        self.cache.add(draft.shared, word, &mut ());
        Ok(word)
    }
}

/// Codes the numbers that fill a template's holes. An encoder parses them from its string. A
/// decoder writes them over the old numbers, in a copy of the last string that used the template.
#[inline]
fn code_holes<L: Lane>(draft: &mut Draft<L>, template: Template, keeps_pads: bool) {
    let shared = &mut *draft.shared;
    let (lane, tables, recent) = (&mut shared.lane, &mut shared.tables, &mut shared.recent);
    let (bytes, mut at) = (&mut *draft.store.own, draft.start);
    for index in template.first_hole as usize..(template.first_hole + template.hole_count) as usize
    {
        let hole = &tables.holes[index];
        at += usize::from(hole.gap);
        let (value, width) = parse(if L::READS { &[] } else { &bytes[at..] });
        let previous = hole.series.previous();
        if keeps_pads && hole.series.try_repeat(lane, value == previous) {
            at += usize::from(hole.width);
            continue;
        }
        let mut spare = None;
        let hole = match tables.learning() {
            Some(tables) => &mut tables.holes[index],
            None => spare.insert(tables.holes[index]),
        };
        if !keeps_pads {
            hole.pad = code_pad(lane, hole.pad, pad_of(&bytes[at..at + width], hole.pad));
        }
        let value = (hole.series).code(lane, &mut shared.codes, value, false, recent.neighbour);
        recent.neighbour = value;
        if !L::READS {
            hole.width = width as u8;
        } else if value != previous || !keeps_pads {
            hole.width = overwrite(bytes, at, hole.width, hole.pad, value);
        }
        at += usize::from(hole.width);
    }
}

#[cold]
fn code_pad(lane: &mut impl Lane, old: u8, new: u8) -> u8 {
    if !lane.bit(new != old) {
        return old;
    }
    let pad = lane.bits(new.into(), 5) as u8;
    if pad > WIDEST {
        lane.fail(Error::malformed("a number is padded too widely"));
    }
    pad.min(WIDEST)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_group_of_digits_becomes_a_hole() {
        let holes = holes_of(b"7 of 012 bytes went to the port 80!").unwrap();
        let holes = holes
            .iter()
            .map(|hole| (hole.series.previous(), hole.gap, hole.pad));
        assert!(holes.eq([(7, 0, 0), (12, 4, 3), (80, 24, 0)]));
        assert!(holes_of(b"none").or(holes_of(&[b'1'; 20])).is_none());
    }
}
