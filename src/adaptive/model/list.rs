//! Codes the length of a tuple or a sequence, and picks the slot (the learned state) that codes
//! each element. See "Lists" in docs/adaptive.md.

use super::coder::Coder;
use super::kind::Kind;
use super::size::VALUE_SIZE;
use super::slot::{Child, NO_SLOT, SlotId};
use super::tree::{Tree, part};
use crate::Result;
use crate::adaptive::coding::Lane;

/// In a tuple of up to this length, each position is predicted separately, by its own slot. The
/// elements of a longer tuple all share one slot.
pub const LONGEST_POSITIONAL_TUPLE: u64 = 16;
/// In a sequence of up to this length, each position also gets its own slot, provided that the
/// previous list at this path had the same length. That suits pairs and points in JSON.
pub const LONGEST_POSITIONAL_SEQUENCE: u64 = 4;

/// Gives the slot for each element of a list that is being coded.
#[derive(Clone, Copy)]
pub struct Elements {
    /// The slot of the list itself. If the list did not state its length, this slot codes a flag
    /// before each element and after the last, which says whether another element follows.
    pub list: SlotId,
    is_positional: bool,
    /// The slot that all the elements share, looked up on first use. It is [`NO_SLOT`] until then,
    /// and stays so if `is_positional`.
    shared: SlotId,
}

impl Elements {
    /// Codes a list's length. Returns the length, and an `Elements` that gives each element's slot.
    /// For [`Kind::OpenSequence`], whose length is not known in advance, it codes nothing.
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
                // A tuple's length hardly ever changes, so code only whether it is the same as last
                // time, and the length itself only if it is not.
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
