//! Tuples and sequences: their lengths, and the slots of their elements.

use super::{Kind, Model, NO_SLOT, Slot, SlotId, VALUE_WEIGHT};
use crate::adaptive::lane::Lane;
use crate::{Error, Result};

/// A longer tuple keeps all its elements in one slot.
const LONGEST_POSITIONAL_TUPLE: u64 = 16;
/// A short sequence that keeps its length is taken for a tuple, as JSON's pairs and points are.
const LONGEST_POSITIONAL_SEQUENCE: u64 = 4;

/// The elements of a list that is being coded.
#[derive(Clone, Copy)]
pub(in crate::adaptive) struct Elements {
    list: SlotId,
    is_positional: bool,
    /// The slot of all the elements, once it is known that they share one.
    shared: SlotId,
}

impl Model {
    /// Codes the length of a tuple or a sequence.
    #[inline(always)]
    pub(in crate::adaptive) fn code_len(
        &mut self,
        lane: &mut impl Lane,
        list: SlotId,
        kind: Kind,
        len: u64,
    ) -> Result<(u64, Elements)> {
        let Slot {
            integers: lengths,
            arity_rate,
            ..
        } = self.slot_mut(list);
        let previous = lengths.previous();
        // A tuple's length is all but fixed, so it has a cheaper test than a series would make.
        let len = if kind == Kind::Tuple && arity_rate.code(lane, len == previous)? {
            previous
        } else {
            lengths.code_count(lane, len)?
        };
        if len > self.weight_left / VALUE_WEIGHT {
            return Err(Error::new(self.limit_kind));
        }
        let is_positional = match kind {
            Kind::Tuple => len <= LONGEST_POSITIONAL_TUPLE,
            _ => len == previous && len <= LONGEST_POSITIONAL_SEQUENCE,
        };
        Ok((
            len,
            Elements {
                list,
                is_positional,
                shared: NO_SLOT,
            },
        ))
    }

    #[inline(always)]
    pub(in crate::adaptive) fn open_sequence(list: SlotId) -> Elements {
        Elements {
            list,
            is_positional: false,
            shared: NO_SLOT,
        }
    }

    /// Codes whether an open sequence has another element.
    pub(in crate::adaptive) fn code_more(
        &mut self,
        lane: &mut impl Lane,
        elements: Elements,
        more: bool,
    ) -> Result<bool> {
        self.code_bool(lane, elements.list, more)
    }

    #[inline(always)]
    pub(in crate::adaptive) fn element_slot(
        &mut self,
        elements: &mut Elements,
        index: u64,
    ) -> SlotId {
        if elements.shared != NO_SLOT {
            elements.shared
        } else if elements.is_positional {
            self.child(elements.list, Self::FIRST_POSITION + index as usize)
        } else {
            elements.shared = self.child(elements.list, Self::ELEMENTS);
            elements.shared
        }
    }
}
