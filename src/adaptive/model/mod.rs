//! What the encoder and the decoder learn: a *slot* of predictions for each path in the data, such
//! as a field or the elements of a list.
//!
//! **Frozen.** Every constant and every update here is part of the format, unless it says
//! otherwise. docs/how-adaptive-works.md introduces the ideas, and docs/adaptive.md defines them.
//!
//! A [`Model`] is the memory of a stream, and a [`Coder`] uses it for one message. Each `code`
//! method both encodes and decodes, so both ends make the same updates as long as they call the
//! same methods in the same order. Where an encoder has a choice, the method takes it as an
//! argument, and a decoder passes a dummy. Each `try` method is a fast path: it codes a prediction
//! that holds and needs no update, or else codes nothing.
//!
//! | file | what it holds |
//! |---|---|
//! | `coder` | codes the kind of each value, and every value but a list or a map |
//! | `list`, `map` | lengths and keys, and the slots of elements and fields |
//! | `memory` | a whole model |
//! | `tree`, `slot` | the tree of slots, and the parts of one slot |
//! | `numbers` | integers and floats |
//! | `strings` | picks among the three ways to code a new string |
//! | `template`, `digits` | strings that differ only in their numbers |
//! | `front_coding`, `literals` | any other new string, by front coding and LZ77 |
//! | `cache`, `context_table` | values that recur, and guesses at them |
//! | `tables`, `store`, `recent` | what slots share: cache entries, strings, the latest values |
//! | `size`, `kind` | a message's decoded size, and the type tags |
//! | `version1` | the strings of version 1 |

mod cache;
mod coder;
mod context_table;
mod digits;
mod front_coding;
mod kind;
mod list;
mod literals;
mod map;
mod memory;
mod numbers;
mod recent;
mod size;
mod slot;
mod store;
mod strings;
mod tables;
mod template;
mod tree;
mod version1;

pub use cache::{Mode, Search};
pub use coder::Coder;
pub use context_table::key_of;
pub use digits::{MOST_DIFFERENCE, first_digit, pad_of, width_of};
pub use front_coding::{FrontCoding, Match, Matches};
pub use kind::Kind;
pub use list::{Elements, LONGEST_POSITIONAL_SEQUENCE, LONGEST_POSITIONAL_TUPLE};
pub use literals::{Form, PIECE};
pub use map::NewField;
pub use memory::{Memory, Model, State};
pub use recent::Recent;
pub use size::{DecodedSize, SIZE_A_BYTE, VALUE_SIZE};
pub use slot::{CacheOf, Child, NO_SLOT, NO_TOKEN, Slot, SlotId};
pub use store::{Store, is_same, range_of};
pub use strings::StringPlan;
pub use tables::{CacheId, EntryId, Hole, NONE, Tables};
pub use template::{LONGEST_EXAMPLE, MOST_HOLES, TemplatePlan, WIDEST_EXAMPLE, holes_of};
pub use tree::{END, Key, LONGEST_NAME, MOST_NODES, NEW_FIELD, Nodes, OTHER_KEY, Token, Tree};
