//! Tuples and sequences: their lengths, and the slots of their elements. See "Lists" in
//! docs/adaptive.md.

use super::coder::Coder;
use super::kind::Kind;
use super::size::VALUE_SIZE;
use super::slot::{Child, NO_SLOT, SlotId};
use super::tree::{Tree, part};
use crate::Result;
use crate::adaptive::coding::Lane;

/// A longer tuple keeps all its elements in one slot.
const LONGEST_POSITIONAL_TUPLE: u64 = 16;
/// A short sequence that keeps its length is taken for a tuple, as JSON's pairs and points are.
const LONGEST_POSITIONAL_SEQUENCE: u64 = 4;

/// The elements of a list that is being coded.
#[derive(Clone, Copy)]
pub struct Elements {
    /// The list's own slot, whose booleans say whether an open sequence goes on.
    pub list: SlotId,
    is_positional: bool,
    /// The slot of all the elements, once it is known that they share one.
    shared: SlotId,
}

impl Elements {
    /// Starts a Sequence or a Tuple with its length, or an OpenSequence without. Returns the
    /// length.
    #[inline(always)]
    pub fn code<L: Lane>(
        coder: &mut Coder<L>,
        list: SlotId,
        kind: Kind,
        mut len: u64,
    ) -> Result<(u64, Self)> {
        let (previous, mut spare) = (coder.tree.slot(list).integers.series.previous(), None);
        let is_positional = match kind {
            Kind::OpenSequence => false,
            Kind::Tuple => {
                // A tuple's length is all but fixed, so it has a cheaper test than a series makes.
                let keeps_arity = part!(coder.tree, list, spare, keeps_arity);
                len = match keeps_arity.code(&mut coder.shared.lane, len == previous) {
                    true => previous,
                    false => coder.code_count(list, len),
                };
                len <= LONGEST_POSITIONAL_TUPLE
            }
            _ => {
                len = coder.code_count(list, len);
                len == previous && len <= LONGEST_POSITIONAL_SEQUENCE
            }
        };
        coder.size.check(len.saturating_mul(VALUE_SIZE))?;
        Ok((
            len,
            Self {
                list,
                is_positional,
                shared: NO_SLOT,
            },
        ))
    }

    #[inline(always)]
    pub fn slot(&mut self, tree: &mut Tree, index: usize) -> SlotId {
        if self.shared != NO_SLOT {
            self.shared
        } else if self.is_positional {
            tree.child(self.list, Child::position(index))
        } else {
            self.shared = tree.child(self.list, Child::ELEMENTS);
            self.shared
        }
    }
}
