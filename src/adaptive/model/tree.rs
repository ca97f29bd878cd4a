//! The tree of slots, which mirrors the nesting of the data. A slot holds what has been learned at
//! one path, and leads to the slots of the elements, keys and fields nested there.
//!
//! A dictionary's slots are read-only, so each value is coded with a temporary copy of just the
//! part of the slot that it needs. But if a message may use a slot many times, as in a list, it
//! copies the whole slot, and that copy learns until the message ends. See "The model" in
//! docs/adaptive.md, and "A message" in docs/dictionary-format.md.

use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

use super::slot::{Child, NO_SLOT, NO_TOKEN, Slot, SlotId, TokenId};
use super::store::is_same;
use crate::adaptive::coding::MissRate;

/// The cap on a model's size, in *nodes*. Each slot counts as a node, and so does each field that
/// has no slot of its own because it reuses another field's.
pub const MOST_NODES: usize = 1 << 15;
/// The most distinct field names that the maps at one path may have.
const MOST_FIELDS: usize = 1024;
pub const LONGEST_NAME: usize = 256;

const ROOT: SlotId = 0;
/// The slot that all new paths share once the model has no room for more slots.
const OVERFLOW: SlotId = 1;

/// An offset that is added to the ids of a dictionary's slots and tokens. Such an id is out of
/// bounds in [`Tree::own`], so the usual bounds check also detects it, and code that uses no
/// dictionary pays for no extra test. This is not part of the format.
pub const TRAINED: u32 = 1 << 30;

/// The [`Token::number`] that means "the map ends".
pub const END: u16 = 0;
/// The [`Token::number`] that means "a key follows that is an ordinary value, not a field".
pub const OTHER_KEY: u16 = 1;
/// The number that means "a field follows that is new to this map". Known fields are numbered from
/// 3.
pub const NEW_FIELD: u16 = 2;

/// A cursor in a map, at the key that was coded last. If that key is a field, `slot` is the slot of
/// its value, and otherwise [`NO_SLOT`].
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

/// One thing that can come next in a map: a known field, a key that is not a field, or the map's
/// end. Each token predicts the next, and the end token predicts a map's first key. The
/// specification calls tokens a map's "symbols".
#[derive(Clone)]
pub struct Token {
    /// The slot of the map that this token belongs to.
    pub map: SlotId,
    /// The token's index among those of its map. It is written when the token was not predicted.
    pub number: u16,
    /// The prediction of the next key: the key that followed this token last time. [`Key::NONE`]
    /// predicts a new field.
    pub guess: Key,
    pub miss_rate: MissRate,
    /// Whether `guess` is so reliable that the fast path may code it: being right again would take
    /// no bits and change no state.
    pub is_sure: bool,
    /// The slot of the field's value, or [`NO_SLOT`] if this token is not a field.
    pub slot: SlotId,
    /// The field's name, or empty if this token is not a field.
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

/// A set of slots and map tokens. A stream has one set. With a dictionary there are two: the
/// dictionary's read-only set, and a temporary set for what the current message adds.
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
    /// No slots or tokens. `count` is still 2, because the root and the overflow slot always count
    /// towards [`MOST_NODES`], even when they belong to a dictionary.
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

    /// Looks up a slot when `self` is a dictionary, whose ids are offset by [`TRAINED`].
    #[inline(always)]
    pub fn trained_slot(&self, id: SlotId) -> &Slot {
        &self.slots[id.wrapping_sub(TRAINED) as usize]
    }

    /// Implements [`Tree::sure_guess`] for one set of nodes, whose ids start at `first`. Looking in
    /// one set is enough: a token with `is_sure` only ever predicts a key of its own set.
    #[inline(always)]
    fn sure_guess(&self, id: TokenId, first: u32) -> Option<(Key, &Token, Option<&Slot>)> {
        let index = |id: u32| id.wrapping_sub(first) as usize;
        let latest = self.tokens.get(index(id))?;
        let (key, slot) = (latest.guess, self.slots.get(index(latest.guess.slot)));
        Some((key, self.tokens.get(index(key.token))?, slot)).filter(|_| latest.is_sure)
    }

    /// Whether adding a field might exceed [`MOST_NODES`]. A field can add two slots: one for its
    /// value, and one to code its name.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.count + 2 > MOST_NODES
    }

    /// Called when the model becomes a dictionary. Adds the offset [`TRAINED`] to every id, except
    /// [`NO_SLOT`] and [`NO_TOKEN`].
    pub fn end_training(&mut self) {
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
            // `is_sure` normally needs a miss rate of zero, so that a hit changes nothing. A
            // dictionary never changes anyway, so it is enough that hits are run-length coded.
            token.is_sure = token.miss_rate.is_run_length_coded();
        }
        self.fields.iter_mut().for_each(renumber);
    }
}

/// All the slots and map tokens that a message can use: the writable ones, and the dictionary's.
pub struct Tree<'a> {
    pub own: &'a mut Nodes,
    /// The dictionary's slots and tokens, or empty if no dictionary is in use.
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

    /// The key that is predicted to follow the token `id`, if the prediction is reliable enough for
    /// the fast path. Also returns that key's token and, for a field, the slot of its value.
    #[inline(always)]
    pub fn sure_guess(&self, id: TokenId) -> Option<(Key, &Token, Option<&Slot>)> {
        // Each arm makes its own call. Choosing between `own` and `trained` first, and then calling
        // once, would make every value wait for one more memory load.
        match id {
            ..TRAINED => self.own.sure_guess(id, 0),
            _ => self.trained.sure_guess(id, TRAINED),
        }
    }

    /// A field, by its index among those of all maps.
    pub fn field(&self, index: usize) -> Option<&Token> {
        let (trained, own) = (&self.trained.fields, &self.own.fields);
        let in_own = || own.get(index - trained.len());
        Some(self.token(*trained.get(index).or_else(in_own)?))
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

    /// The writable copy that this message has made of the dictionary's slot `slot`, if any.
    pub fn copy_of(&self, slot: SlotId) -> Option<SlotId> {
        self.own.copies.as_ref()?.get(&slot).copied()
    }

    /// Returns a writable version of `slot`. That is `slot` itself, unless it belongs to the
    /// read-only dictionary: then it is this message's copy, which is made on first use.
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
        // Each copied token is stored at `first` plus its number. No `Token` exists for the number
        // `NEW_FIELD`, so the tokens with higher numbers are stored one index lower.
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

    /// The slot for a `child` of `parent`. It is created if it is missing, and copied if it belongs
    /// to a dictionary and this message needs it to learn.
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
