//! Tuples and sequences: their lengths, and the slots of their elements.

use super::slot::{ELEMENTS, FIRST_POSITION, NO_SLOT};
use super::{Coder, Kind, SlotId, VALUE_WEIGHT};
use crate::Result;
use crate::adaptive::lane::Lane;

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

impl Elements {
    #[inline]
    pub(in crate::adaptive) fn of_open_sequence(list: SlotId) -> Self {
        Self {
            list,
            is_positional: false,
            shared: NO_SLOT,
        }
    }
}

impl<L: Lane> Coder<'_, L> {
    /// Codes the length of a tuple or a sequence.
    #[inline(always)]
    pub(in crate::adaptive) fn code_len(
        &mut self,
        list: SlotId,
        kind: Kind,
        len: u64,
    ) -> Result<(u64, Elements)> {
        let mut spare = None;
        let (arity_rate, lengths) = match self.own.slots.all.get_mut(list as usize) {
            Some(slot) => (&mut slot.arity_rate, &mut slot.integers.series),
            None => {
                let slot = self.dictionary.slots.fixed(list);
                let (arity_rate, lengths) = spare.insert((slot.arity_rate, slot.integers.series));
                (arity_rate, lengths)
            }
        };
        let previous = lengths.previous();
        // A tuple's length is all but fixed, so it has a cheaper test than a series would make.
        let len = if kind == Kind::Tuple && arity_rate.code(&mut self.io.lane, len == previous)? {
            previous
        } else {
            lengths.code_count(&mut self.io, len)?
        };
        if len > self.weight.left() / VALUE_WEIGHT {
            return Err(self.weight.exceeded());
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

    /// Codes whether an open sequence has another element.
    pub(in crate::adaptive) fn code_more(
        &mut self,
        elements: Elements,
        more: bool,
    ) -> Result<bool> {
        self.code_bool(elements.list, more)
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
            self.child(elements.list, FIRST_POSITION + index as usize)
        } else {
            elements.shared = self.child(elements.list, ELEMENTS);
            elements.shared
        }
    }
}
