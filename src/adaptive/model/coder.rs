//! One message's use of a model, and the count of its weight.

use alloc::vec::Vec;

use super::tables::TablesRef;
use super::text::Search;
use super::{Model, Recent, State};
use crate::adaptive::lane::Lane;
use crate::{Error, ErrorKind, Result};

/// What each value adds to a message's weight, besides the bytes of its text.
pub(in crate::adaptive) const VALUE_WEIGHT: u64 = 8;
/// A message has at least one byte for this much weight.
pub(in crate::adaptive) const WEIGHT_A_BYTE: u64 = 1024;

/// What a message is coded against.
pub(in crate::adaptive) enum Memory<'a> {
    Stream(&'a mut Model),
    /// A dictionary, which never changes, and whatever the message adds to it.
    Dictionary(&'a Model, &'a mut State),
}

pub(in crate::adaptive) struct Coder<'a, L> {
    pub(super) io: Io<'a, L>,
    pub(super) weight: Weight,
    pub(super) own: &'a mut State,
    /// Empty for a stream.
    pub(super) dictionary: &'a State,
    /// Where a stream keeps [`Io::recent`] between messages.
    home: Option<&'a mut Recent>,
}

/// What the parts of a slot need while the slot is borrowed.
pub(super) struct Io<'a, L> {
    pub(super) lane: L,
    pub(super) tables: TablesRef<'a>,
    pub(super) recent: Recent,
}

pub(super) struct Weight {
    left: u64,
    most: u64,
    limit_kind: ErrorKind,
}

impl Weight {
    #[inline]
    pub(super) fn left(&self) -> u64 {
        self.left
    }

    #[inline]
    pub(super) fn try_add(&mut self, weight: u64) -> bool {
        let left = self.left.checked_sub(weight);
        left.map(|left| self.left = left).is_some()
    }

    #[inline]
    pub(super) fn add(&mut self, weight: u64) -> Result<()> {
        match self.try_add(weight) {
            true => Ok(()),
            false => Err(self.exceeded()),
        }
    }

    pub(super) fn exceeded(&self) -> Error {
        Error::new(self.limit_kind)
    }
}

impl<'a, L: Lane> Coder<'a, L> {
    /// A message that grows past `most_weight` fails with `limit_kind`.
    #[inline]
    pub(in crate::adaptive) fn new(
        lane: L,
        memory: Memory<'a>,
        most_weight: u64,
        limit_kind: ErrorKind,
    ) -> Self {
        static NO_DICTIONARY: State = State::new();
        let (own, dictionary, tables, recent, home) = match memory {
            Memory::Dictionary(model, own) => (
                own,
                &model.state,
                TablesRef::Fixed(&model.tables),
                model.recent,
                None,
            ),
            Memory::Stream(model) => {
                if model.state.slots.is_full() {
                    model.start_again();
                }
                let Model {
                    state,
                    tables,
                    recent,
                } = model;
                (
                    state,
                    &NO_DICTIONARY,
                    TablesRef::Learning(tables),
                    *recent,
                    Some(recent),
                )
            }
        };
        let mut coder = Self {
            io: Io {
                lane,
                tables,
                recent,
            },
            weight: Weight {
                left: most_weight,
                most: most_weight,
                limit_kind,
            },
            own,
            dictionary,
            home,
        };
        coder.make_room();
        coder
    }

    /// Empties the tables if they are full, before a message or a string.
    #[inline]
    pub(super) fn make_room(&mut self) {
        if self.io.tables.are_full() {
            self.forget_values();
        }
    }

    #[cold]
    fn forget_values(&mut self) {
        if let Some(tables) = self.io.tables.learning() {
            tables.empty();
            (self.own.store, self.own.search) = (Vec::new(), Search::new());
            self.own
                .slots
                .iter_mut()
                .for_each(|slot| slot.forget_values());
        }
    }

    /// Ends the message, and returns how long it must be for its weight.
    #[inline]
    pub(in crate::adaptive) fn finish(&mut self) -> u64 {
        if let Some(home) = &mut self.home {
            **home = self.io.recent;
        }
        self.weight().div_ceil(WEIGHT_A_BYTE)
    }

    #[inline]
    pub(in crate::adaptive) fn lane(&self) -> &L {
        &self.io.lane
    }

    #[inline]
    pub(in crate::adaptive) fn lane_mut(&mut self) -> &mut L {
        &mut self.io.lane
    }

    #[inline]
    pub(in crate::adaptive) fn is_version_1(&self) -> bool {
        L::READS && self.own.version1.is_some()
    }

    /// The weight of the message so far.
    #[inline]
    pub(in crate::adaptive) fn weight(&self) -> u64 {
        self.weight.most - self.weight.left
    }

    /// From here on, a weight past `most_weight` exceeds the decoded size limit.
    pub(in crate::adaptive) fn lower_limit(&mut self, most_weight: u64) -> Result<()> {
        let Some(cut) = self.weight.most.checked_sub(most_weight) else {
            return Ok(());
        };
        (self.weight.most, self.weight.limit_kind) = (most_weight, ErrorKind::DecodedSizeLimit);
        self.weight.add(cut)
    }
}
