//! What the encoder and the decoder learn, by the same code: a slot for each place in the data.
//!
//! A [`Model`] is the memory of a stream, and a [`Coder`] uses it for one message. Every `code_*`
//! method serves both directions, as [`Lane`] describes.
//!
//! The `inline(always)` here, in `lane` and in `de/reader.rs` make the path of a predicted value one
//! function. Each of its steps is a few instructions, which a call would cost again.

mod choice;
mod coder;
mod float;
mod index;
mod kind;
mod list;
mod magnitude;
mod map;
mod prefix_code;
mod recall;
mod scalar;
mod series;
mod slot;
mod tables;
mod text;
mod version1;

use alloc::{boxed::Box, vec::Vec};

#[cfg(doc)]
use super::lane::Lane;
pub(super) use coder::{Coder, Memory, VALUE_WEIGHT, WEIGHT_A_BYTE};
pub(super) use float::Width;
pub(super) use kind::Kind;
pub(super) use list::Elements;
use map::Maps;
pub(super) use map::{Cursor, Key};
pub(super) use slot::SlotId;
use slot::Slots;
use tables::Tables;
use text::Search;

/// Everything that one end of a stream remembers.
#[derive(Clone)]
pub(super) struct Model {
    state: State,
    tables: Tables,
    recent: Recent,
}

/// What any message may change. One that uses a dictionary has a state of its own, and no tables.
#[derive(Clone)]
pub(super) struct State {
    slots: Slots,
    maps: Maps,
    /// The bytes of the strings so far, which later ones copy from.
    store: Vec<u8>,
    search: Search,
    /// Only in a stream of version 1.
    version1: Option<Box<version1::Strings>>,
}

/// What was coded last, in any slot.
#[derive(Clone, Copy, Default)]
struct Recent {
    /// An integer, or a float as an integer.
    neighbour: u64,
    /// The length of a spelled string's middle.
    middle: u64,
    /// A ring of numbers and strings, as words.
    scalars: [u64; 8],
    turn: usize,
}

impl Recent {
    #[inline]
    fn push(&mut self, word: u64) {
        self.turn = self.turn.wrapping_add(1);
        self.scalars[self.turn % 8] = word;
    }

    /// The latest scalar is 0 back.
    #[inline]
    fn scalar(&self, back: usize) -> u64 {
        self.scalars[self.turn.wrapping_sub(back) % 8]
    }
}

impl State {
    #[inline]
    pub(super) const fn new() -> Self {
        Self {
            slots: Slots::new(),
            maps: Maps::new(),
            store: Vec::new(),
            search: Search::new(),
            version1: None,
        }
    }
}

impl Model {
    pub(super) fn new() -> Self {
        Self {
            state: State {
                slots: Slots::with_root(),
                ..State::new()
            },
            tables: Tables::default(),
            recent: Recent::default(),
        }
    }

    /// Makes a new model one that reads version 1.
    pub(super) fn use_version_1(&mut self) {
        self.state.version1 = Some(Box::default());
        self.tables.has_no_codes = true;
    }

    /// Makes a new model one whose encoder picks rules for messages that will stand alone.
    pub(super) fn use_for_training(&mut self) {
        self.tables.is_training = true;
    }

    /// Whether it is full, or its tables have been.
    pub(super) fn has_filled(&self) -> bool {
        self.state.slots.is_full() || self.tables.are_full() || self.tables.were_emptied
    }

    /// A model with no room for a field would learn nothing of whatever the stream carries next.
    #[cold]
    fn start_again(&mut self) {
        let old = core::mem::replace(self, Self::new());
        if old.state.version1.is_some() {
            self.use_version_1();
        }
    }

    /// Turns a decoder's model into a dictionary, which an encoder can search too.
    pub(super) fn settle(&mut self) {
        let Self { state, tables, .. } = self;
        tables.rebuild_codes();
        tables.shapes.settle();
        for slot in state.slots.iter_mut() {
            slot.settle(tables, &state.store);
        }
        state.maps.settle();
        state.search.index_all(&state.store);
    }
}
