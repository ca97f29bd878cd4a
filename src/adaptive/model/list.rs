//! Tuples and sequences: their lengths, and the slots of their elements. See "Lists" in
//! docs/adaptive.md.

use super::coder::Coder;
use super::kind::Kind;
use super::size::VALUE_SIZE;
use super::slot::{Child, NO_SLOT, SlotId};
use super::tree::{Tree, part};
use crate::Result;
use crate::adaptive::coding::Lane;

/// A tuple of up to this length gives each position its own slot. The elements of a longer tuple
/// share one.
const LONGEST_POSITIONAL_TUPLE: u64 = 16;
/// A sequence of up to this length also gives each position its own slot, if it is as long as the
/// slot's previous list. That suits pairs and points in JSON.
const LONGEST_POSITIONAL_SEQUENCE: u64 = 4;

/// Gives the slot for each element of a list that is being coded.
#[derive(Clone, Copy)]
pub struct Elements {
    /// The slot of the list itself. In an open sequence, it codes the flag that says whether
    /// another element follows.
    pub list: SlotId,
    is_positional: bool,
    /// The slot that all the elements share. It is [`NO_SLOT`] until it is first needed, and always
    /// if each position has its own.
    shared: SlotId,
}

impl Elements {
    /// Codes the length of a Sequence or a Tuple, and returns it with the list's elements. An
    /// OpenSequence has no length to code.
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
                // A tuple's length hardly ever changes, so one prediction is cheaper than coding
                // the length.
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
