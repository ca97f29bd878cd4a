//! Writes one string: as a reference to an earlier string if the slot's cache has it, and otherwise
//! in the way that the `Planner` chooses.
//!
//! The decoder's counterpart is `Coder::read_string`. The two must call the model in the same
//! order.

use crate::Result;
use crate::adaptive::coding::WritingLane;
use crate::adaptive::model::{Coder, Kind, SlotId};
use crate::adaptive::plan::{NewString, Planner};

type WritingCoder<'a> = Coder<'a, WritingLane<'a>>;

/// If the model's tables of cached values are full, empties them, and also the planner's hash
/// tables, which point into them.
#[inline(always)]
pub fn make_room(coder: &mut WritingCoder, planner: &mut Planner) {
    if coder.make_room() {
        planner.forget_values();
    }
}

/// Writes a string whose type tag has been written already. Returns the string's start and length
/// in `coder.store`, packed into a `u64`.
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
