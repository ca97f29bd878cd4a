//! The steps of a string, between which the encoder plans: is it in the cache, and if not, how to
//! write it.

use crate::Result;
use crate::adaptive::coding::WritingLane;
use crate::adaptive::model::{Coder, Kind, SlotId};
use crate::adaptive::plan::{NewString, Planner};

type WritingCoder<'a> = Coder<'a, WritingLane<'a>>;

#[inline(always)]
pub fn make_room(coder: &mut WritingCoder, planner: &mut Planner) {
    if coder.make_room() {
        planner.forget_values();
    }
}

/// Writes a string without its kind, and returns its word.
#[inline(always)]
pub fn write_string(
    coder: &mut WritingCoder,
    planner: &mut Planner,
    slot: SlotId,
    kind: Kind,
    text: &[u8],
) -> Result<u64> {
    make_room(coder, planner);
    let mut search = planner.lookup.text(text);
    if let Some(word) = coder.code_cached_string(slot, text, &mut search)? {
        return Ok(word);
    }
    let hash = search.hash();
    write_new_string(coder, planner, (slot, kind), text, hash)
}

#[inline(never)]
fn write_new_string(
    coder: &mut WritingCoder,
    planner: &mut Planner,
    (slot, kind): (SlotId, Kind),
    text: &[u8],
    hash: u64,
) -> Result<u64> {
    let new = NewString::plan(coder, planner, slot, kind, text);
    let mut finder = (new.searches).then(|| planner.lookup.finder(&coder.store, text));
    let word = coder.code_new_string(slot, kind, text, &new.plan, &mut finder)?;
    let has_match = finder.is_some_and(|finder| finder.has_found);
    new.note(coder, planner, slot, hash, has_match);
    Ok(word)
}
