//! The tree of slots. A slot leads to other slots through its children and through the fields of
//! its maps.
//!
//! A dictionary's slots are read-only, so a value is coded with a temporary copy of the part of the
//! slot that it needs. Where one message may use a slot many times, as in a list, the message
//! instead copies the whole slot, and that copy learns until the message ends. See "The model" in
//! docs/adaptive.md, and "A message" in docs/dictionary-format.md.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

use super::slot::{Child, NO_SLOT, NO_TOKEN, Slot, SlotId, TokenId};
use super::store::is_same;
use crate::adaptive::coding::MissRate;

/// The most *nodes* in a model. Each slot is a node, and so is each field that shares another
/// field's slot.
pub const MOST_NODES: usize = 1 << 15;
/// The most fields that the maps of one slot may have.
const MOST_FIELDS: usize = 1024;
pub const LONGEST_NAME: usize = 256;

const ROOT: SlotId = 0;
/// The slot that all new paths share once the model has no room for more slots.
const OVERFLOW: SlotId = 1;

/// Added to the ids of a dictionary's slots and tokens, which puts them past the end of a message's
/// own. The bounds check then tells the two apart, so a stream pays nothing for the support of
/// dictionaries. This is not part of the format.
pub const TRAINED: u32 = 1 << 30;

/// The numbers of the three tokens that every map has. Its fields are numbered from 3.
pub const END: u16 = 0;
pub const OTHER_KEY: u16 = 1;
pub const NEW_FIELD: u16 = 2;

/// A cursor in a map: the token of the latest key, and if that is a field, the slot of its value.
#[derive(Clone, Copy)]
pub struct Key {
    pub token: TokenId,
    pub slot: SlotId,
}

impl Key {
    pub const NONE: Self = Self::at(NO_TOKEN);

    pub const fn at(token: TokenId) -> Self {
        let slot = NO_SLOT;
        Self { token, slot }
    }
}

/// Something that can come next in a slot's maps: a field, a key that is not a field, or the end.
/// The end token also serves as the start of the next map. The specification calls these a map's
/// "symbols".
#[derive(Clone)]
pub struct Token {
    /// The slot whose maps have this token.
    pub map: SlotId,
    /// Identifies the token within that slot, and is what the stream holds when a guess misses.
    pub number: u16,
    /// The key that followed this token last time (an order-1 predictor). [`Key::NONE`] predicts a
    /// new field.
    pub guess: Key,
    pub miss_rate: MissRate,
    /// Whether a hit of `guess` is run-length coded and needs no update, so that the fast path can
    /// code it.
    pub is_sure: bool,
    /// For a field: the slot of its value, and its name. Other tokens have [`NO_SLOT`] and an empty
    /// name.
    pub slot: SlotId,
    pub name: Box<str>,
}

impl Token {
    #[inline(always)]
    pub fn is_field(&self) -> bool {
        self.slot != NO_SLOT
    }

    #[inline(always)]
    pub fn is_end(&self) -> bool {
        self.number == END
    }

    #[inline(always)]
    pub fn is_named(&self, name: &str) -> bool {
        is_same(self.name.as_bytes(), name.as_bytes()) && self.is_field()
    }
}

/// A set of slots and tokens: those of a stream, those of a dictionary, or those that one message
/// adds to a dictionary.
#[derive(Clone)]
pub struct Nodes {
    pub slots: Vec<Slot>,
    pub tokens: Vec<Token>,
    /// The fields of all maps, in the order that they first occurred.
    pub fields: Vec<TokenId>,
    pub count: usize,
    /// Maps the id of a dictionary's slot to the id of this message's copy of it.
    copies: Option<BTreeMap<SlotId, SlotId>>,
}

impl Nodes {
    /// `count` starts at 2 for the root and the overflow slot, even in a message that uses a
    /// dictionary's.
    pub const EMPTY: Self = Self {
        slots: Vec::new(),
        tokens: Vec::new(),
        fields: Vec::new(),
        count: 2,
        copies: None,
    };

    pub fn with_root() -> Self {
        let mut nodes = Self::EMPTY;
        nodes.slots = vec![Slot::default(); 2];
        nodes.slots[OVERFLOW as usize].path.origin = OVERFLOW;
        nodes
    }

    /// Looks a slot up in a dictionary's nodes, by an id that includes [`TRAINED`].
    #[inline(always)]
    pub fn trained_slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.wrapping_sub(TRAINED) as usize]
    }

    /// [`Tree::sure_guess`] within these nodes, whose ids start at `first`. A sure guess never
    /// points from a message's nodes to a dictionary's, or back.
    #[inline(always)]
    fn sure_guess(&self, id: TokenId, first: u32) -> Option<(Key, &Token, Option<&Slot>)> {
        let index = |id: u32| id.wrapping_sub(first) as usize;
        let latest = self.tokens.get(index(id))?;
        let (key, slot) = (latest.guess, self.slots.get(index(latest.guess.slot)));
        Some((key, self.tokens.get(index(key.token))?, slot)).filter(|_| latest.is_sure)
    }

    /// Whether a new field might not fit. It can take two nodes: its own, and the slot in which its
    /// name is spelled.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.count + 2 > MOST_NODES
    }

    /// For a dictionary: adds [`TRAINED`] to every id. [`NO_SLOT`] and [`NO_TOKEN`] stay as they
    /// are.
    pub fn freeze(&mut self) {
        let renumber = |id: &mut u32| *id = id.saturating_add(TRAINED);
        for slot in &mut self.slots {
            slot.children.iter_mut().for_each(renumber);
            slot.tokens.iter_mut().for_each(renumber);
            renumber(&mut slot.path.origin);
        }
        for token in &mut self.tokens {
            renumber(&mut token.map);
            renumber(&mut token.slot);
            renumber(&mut token.guess.token);
            renumber(&mut token.guess.slot);
            // A dictionary never updates its guesses, so the fast path can code any that is
            // run-length coded.
            token.is_sure = token.miss_rate.is_run_length_coded();
        }
        self.fields.iter_mut().for_each(renumber);
    }
}

/// All the nodes that one message can use: its own, and those of its dictionary.
pub struct Tree<'a> {
    pub own: &'a mut Nodes,
    /// The dictionary's nodes. They are empty for a stream.
    pub trained: &'a Nodes,
}

/// Mutably borrows a field of a slot, to code a value with. A dictionary's slot is read-only, so
/// its field is copied to the caller's variable `$spare`, and that copy is borrowed.
macro_rules! part {
    ($tree:expr, $slot:expr, $spare:ident, $($field:ident).+) => {
        match $tree.own.slots.get_mut($slot as usize) {
            Some(slot) => &mut slot.$($field).+,
            None => $spare.insert($tree.trained.trained_slot($slot).$($field).+),
        }
    };
    ($tree:expr, $slot:expr, $spare:ident, boxed $field:ident) => {
        match $tree.own.slots.get_mut($slot as usize) {
            Some(slot) => $crate::adaptive::model::slot::made(&mut slot.$field),
            None => match &$tree.trained.trained_slot($slot).$field {
                Some(part) => $spare.insert(**part),
                None => $spare.insert(Default::default()),
            },
        }
    };
}
pub(super) use part;

impl Tree<'_> {
    #[inline]
    pub fn has_dictionary(&self) -> bool {
        !self.trained.slots.is_empty()
    }

    #[inline]
    pub fn root(&self) -> SlotId {
        ROOT + if self.has_dictionary() { TRAINED } else { 0 }
    }

    #[inline(always)]
    pub fn slot(&self, id: SlotId) -> &Slot {
        (self.own.slots.get(id as usize)).unwrap_or_else(|| self.trained.trained_slot(id))
    }

    #[inline(always)]
    pub fn token(&self, id: TokenId) -> &Token {
        let own = self.own.tokens.get(id as usize);
        own.unwrap_or_else(|| &self.trained.tokens[id.wrapping_sub(TRAINED) as usize])
    }

    /// The key that is predicted after the token `id`, if the fast path may code it. It comes with
    /// its token, and for a field with the slot of its value.
    #[inline(always)]
    pub fn sure_guess(&self, id: TokenId) -> Option<(Key, &Token, Option<&Slot>)> {
        // Branch on the id. Selecting a reference to the nodes first would add a dependent load
        // before every value.
        match id {
            ..TRAINED => self.own.sure_guess(id, 0),
            _ => self.trained.sure_guess(id, TRAINED),
        }
    }

    /// A field, by its index among those of all maps.
    pub fn field(&self, index: usize) -> Option<&Token> {
        let (trained, own) = (&self.trained.fields, &self.own.fields);
        Some(
            self.token(
                *trained
                    .get(index)
                    .or_else(|| own.get(index - trained.len()))?,
            ),
        )
    }

    pub fn has_room_for_field(&self, map: SlotId) -> bool {
        !self.own.is_full() && self.slot(map).tokens.len() <= usize::from(NEW_FIELD) + MOST_FIELDS
    }

    pub fn add_slot(&mut self, parent: SlotId, repeats: bool) -> SlotId {
        let (origin, above) = (self.own.slots.len() as SlotId, self.slot(parent).path);
        let (depth, repeats) = (above.depth.saturating_add(1), repeats || above.repeats);
        self.own.count += 1;
        let mut slot = Slot::default();
        (slot.path.origin, slot.path.depth, slot.path.repeats) = (origin, depth, repeats);
        self.own.slots.push(slot);
        origin
    }

    pub fn add_token(&mut self, map: SlotId, slot: SlotId, name: Box<str>) -> TokenId {
        let id = self.own.tokens.len() as TokenId;
        let tokens = &mut self.own.slots[map as usize].tokens;
        self.own.tokens.push(Token {
            map,
            number: tokens.len() as u16,
            guess: Key::NONE,
            miss_rate: MissRate::default(),
            is_sure: false,
            slot,
            name,
        });
        tokens.push(id);
        id
    }

    /// The cursor for the start of a map in the slot `map`.
    #[inline(always)]
    pub fn start_of_map(&mut self, map: SlotId) -> Key {
        match self.slot(map).tokens.first() {
            Some(&start) => Key::at(start),
            None => Key::at(self.add_first_tokens(map)),
        }
    }

    #[cold]
    fn add_first_tokens(&mut self, map: SlotId) -> TokenId {
        let map = self.learning(map);
        if self.slot(map).tokens.is_empty() {
            for _ in [END, OTHER_KEY] {
                self.add_token(map, NO_SLOT, Box::default());
            }
            self.own.slots[map as usize].tokens.push(NO_TOKEN);
        }
        self.slot(map).tokens[usize::from(END)]
    }

    /// This message's copy of a dictionary's slot, if it has made one.
    pub fn copy_of(&self, slot: SlotId) -> Option<SlotId> {
        self.own.copies.as_ref()?.get(&slot).copied()
    }

    /// Returns a slot that can be updated: `slot` itself, or if that is a dictionary's, this
    /// message's copy of it.
    #[inline]
    pub fn learning(&mut self, slot: SlotId) -> SlotId {
        match slot {
            ..TRAINED => slot,
            _ => self.copy_of(slot).unwrap_or_else(|| self.copy(slot)),
        }
    }

    fn copy(&mut self, original: SlotId) -> SlotId {
        let (map, mut copy) = (self.own.slots.len() as SlotId, self.slot(original).clone());
        let (trained, first) = (self.trained, self.own.tokens.len() as TokenId);
        let trained = |id: TokenId| trained.tokens.get(id.wrapping_sub(TRAINED) as usize);
        // The copied tokens are stored in the order of their numbers. `NEW_FIELD` has no token, so
        // later numbers shift down by one.
        let index = |token: &Token| token.number - u16::from(token.number > NEW_FIELD);
        let moved = |id| trained(id).map_or(NO_TOKEN, |token| first + u32::from(index(token)));
        for id in &mut copy.tokens {
            self.own.tokens.extend(trained(*id).map(|token| Token {
                map,
                guess: Key::at(moved(token.guess.token)),
                is_sure: false,
                ..token.clone()
            }));
            *id = moved(*id);
        }
        self.own.slots.push(copy);
        let copies = self.own.copies.get_or_insert_default();
        copies.insert(original, map);
        map
    }

    /// The slot for a `child` of `parent`, which is made or copied if necessary.
    #[inline(always)]
    pub fn child(&mut self, parent: SlotId, child: Child) -> SlotId {
        match self.slot(parent).child(child) {
            Some(slot @ ..TRAINED) => slot,
            Some(slot) if child.is_position() && parent >= TRAINED => slot,
            trained => self.make_child(parent, child, trained),
        }
    }

    #[cold]
    fn make_child(&mut self, parent: SlotId, child: Child, trained: Option<SlotId>) -> SlotId {
        let slot = match trained {
            Some(slot) if parent >= TRAINED => return self.learning(slot),
            Some(slot) => self.learning(slot),
            None if parent >= TRAINED => {
                let parent = self.learning(parent);
                return self.child(parent, child);
            }
            None if self.own.count >= MOST_NODES => return self.learning(self.root() + OVERFLOW),
            None => self.add_slot(parent, child == Child::ELEMENTS || child == Child::VALUES),
        };
        let children = &mut self.own.slots[parent as usize].children;
        if children.len() <= child.0 {
            let kept = |at| *children.get(at).unwrap_or(&NO_SLOT);
            *children = (0..=child.0).map(kept).collect();
        }
        children[child.0] = slot;
        slot
    }
}
