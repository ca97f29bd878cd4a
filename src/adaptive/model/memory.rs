//! The [`Model`]: everything that an encoder or a decoder remembers between messages. A model can
//! also be turned into a read-only dictionary.

use alloc::{boxed::Box, vec::Vec};

use super::recent::Recent;
use super::tables::Tables;
use super::tree::Nodes;
use super::version1::{self, Version1};
use crate::adaptive::coding::Codes;

/// A model's slots and stored strings. A dictionary is read-only, so a message that uses one adds
/// its new slots and strings to a separate, temporary `State`.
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

/// All that an encoder or a decoder has learned from the messages so far.
#[derive(Clone)]
pub struct Model {
    pub state: State,
    pub codes: Codes,
    pub tables: Tables,
    pub recent: Recent,
    pub version1: Option<Box<Version1>>,
}

/// The model that a message is coded against.
pub enum Memory<'a> {
    Stream(&'a mut Model),
    /// A dictionary's model, which is read-only, and scratch state for what this message adds.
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

    /// Sets up an unused model to read version 1 of the adaptive format.
    pub fn use_version_1(&mut self) {
        (self.version1, self.codes) = (Some(Box::default()), version1::CODES);
    }

    #[inline]
    pub fn are_tables_full(&self) -> bool {
        self.version1.is_none() && self.tables.are_full(self.state.store.len())
    }

    /// Call it before each message of a stream. If the model has no room for another field,
    /// replaces it with an empty model, which can learn again. Returns whether it did.
    #[inline]
    pub fn restart_if_full(&mut self) -> bool {
        let is_full = self.state.nodes.is_full();
        if is_full && core::mem::replace(self, Self::new()).version1.is_some() {
            self.use_version_1();
        }
        is_full
    }

    /// Turns a decoder's model into a dictionary. See "A dictionary" in docs/dictionary-format.md.
    pub fn end_training(&mut self) {
        self.codes.end_training();
        self.tables
            .holes
            .iter_mut()
            .for_each(|hole| hole.series.end_training());
        for slot in &mut self.state.nodes.slots {
            slot.end_training(&mut self.tables, &mut self.codes);
        }
        self.state.nodes.end_training();
    }
}
