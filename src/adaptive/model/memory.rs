//! Everything that one end of a stream remembers, and how that becomes a dictionary.

use alloc::{boxed::Box, vec::Vec};

use super::recent::Recent;
use super::tables::Tables;
use super::tree::Nodes;
use super::version1::{self, Version1};
use crate::adaptive::coding::Codes;

/// What a message can add to, even if it uses a dictionary.
#[derive(Clone)]
pub struct State {
    pub nodes: Nodes,
    pub store: Vec<u8>,
}

impl State {
    pub const EMPTY: Self = Self {
        nodes: Nodes::EMPTY,
        store: Vec::new(),
    };
}

#[derive(Clone)]
pub struct Model {
    pub state: State,
    pub codes: Codes,
    pub tables: Tables,
    pub recent: Recent,
    pub version1: Option<Box<Version1>>,
}

/// What a message is coded against.
pub enum Memory<'a> {
    Stream(&'a mut Model),
    /// A dictionary, which never changes, and whatever the message adds to it.
    Dictionary(&'a Model, &'a mut State),
}

impl Model {
    pub fn new() -> Self {
        Self {
            state: State {
                nodes: Nodes::with_root(),
                store: Vec::new(),
            },
            codes: Codes::NEW,
            tables: Tables::default(),
            recent: Recent::default(),
            version1: None,
        }
    }

    /// Makes a new model one that reads version 1.
    pub fn use_version_1(&mut self) {
        (self.version1, self.codes) = (Some(Box::default()), version1::CODES);
    }

    #[inline]
    pub fn are_tables_full(&self) -> bool {
        self.version1.is_none() && self.tables.are_full(self.state.store.len())
    }

    /// The first step of a stream's message. A model with no room for a field would learn nothing
    /// of whatever comes next, so it starts again. Returns whether it did.
    #[inline]
    pub fn restart_if_full(&mut self) -> bool {
        let is_full = self.state.nodes.is_full();
        if is_full && core::mem::replace(self, Self::new()).version1.is_some() {
            self.use_version_1();
        }
        is_full
    }

    /// Turns a decoder's model into a dictionary. See "A dictionary" in docs/dictionary-format.md.
    pub fn freeze(&mut self) {
        self.codes.freeze();
        self.tables
            .holes
            .iter_mut()
            .for_each(|hole| hole.series.freeze());
        for slot in &mut self.state.nodes.slots {
            slot.freeze(&mut self.tables, &mut self.codes);
        }
        self.state.nodes.freeze();
    }
}
