//! The large things that a model learns. Slots refer to them by number, and so stay small.

use alloc::{boxed::Box, vec::Vec};

use super::prefix_code::PrefixCode;
use super::recall::{Entry, History, Trials};
use super::text::{Alphabet, Shapes};

/// The caps that make the model forget: on entries and runs together, and on the store's bytes.
const MOST_ITEMS: usize = 1 << 16;
const MOST_BYTES: usize = 1 << 22;
const MOST_CODES: usize = 1 << 10;

/// The number of a prefix code. Any that is past the last stands for none.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct CodeId(u16);

impl Default for CodeId {
    fn default() -> Self {
        Self(u16::MAX)
    }
}

#[derive(Clone, Default)]
pub(super) struct Tables {
    /// Boxed, so that a young model pays for none that it lacks.
    #[allow(clippy::vec_box)]
    codes: Vec<Box<PrefixCode>>,
    pub(super) entries: Vec<Entry>,
    pub(super) histories: Vec<History>,
    /// The cells of all histories' guesses.
    pub(super) guess_cells: usize,
    pub(super) shapes: Shapes,
    /// For the letters of slots that have no code of their own yet.
    pub(super) alphabet: Alphabet,
    are_full: bool,
    pub(super) were_emptied: bool,
    pub(super) trials: Trials,
    pub(super) is_training: bool,
    /// As in version 1.
    pub(super) has_no_codes: bool,
}

impl Tables {
    #[inline]
    pub(super) fn code(&self, id: CodeId) -> Option<&PrefixCode> {
        self.codes.get(usize::from(id.0)).map(|code| &**code)
    }

    #[inline]
    pub(super) fn code_mut(&mut self, id: CodeId) -> Option<&mut PrefixCode> {
        self.codes
            .get_mut(usize::from(id.0))
            .map(|code| &mut **code)
    }

    /// Returns no code once there are too many.
    #[cold]
    pub(super) fn add_code(&mut self) -> CodeId {
        if self.codes.len() == MOST_CODES || self.has_no_codes {
            return CodeId::default();
        }
        self.codes.push(PrefixCode::boxed());
        CodeId(self.codes.len() as u16 - 1)
    }

    pub(super) fn rebuild_codes(&mut self) {
        self.codes.iter_mut().for_each(|code| code.settle());
    }

    #[inline]
    pub(super) fn are_full(&self) -> bool {
        self.are_full
    }

    /// Call it after entries, runs or bytes were added.
    #[inline]
    pub(super) fn check_room(&mut self, stored_bytes: usize) {
        self.are_full |= self.entries.len() + self.shapes.run_count() >= MOST_ITEMS
            || stored_bytes >= MOST_BYTES;
    }

    pub(super) fn empty(&mut self) {
        *self = Self {
            were_emptied: true,
            is_training: self.is_training,
            ..Self::default()
        };
    }
}

/// The tables as a message has them. A dictionary's never change.
pub(super) enum TablesRef<'a> {
    Learning(&'a mut Tables),
    Fixed(&'a Tables),
}

impl TablesRef<'_> {
    #[inline]
    pub(super) fn learning(&mut self) -> Option<&mut Tables> {
        match self {
            Self::Learning(tables) => Some(tables),
            Self::Fixed(_) => None,
        }
    }
}

impl core::ops::Deref for TablesRef<'_> {
    type Target = Tables;

    #[inline]
    fn deref(&self) -> &Tables {
        match self {
            Self::Learning(tables) => tables,
            Self::Fixed(tables) => tables,
        }
    }
}
