//! What the encoder and the decoder learn, by the same code: a *slot* for each place in the data.
//!
//! **Frozen.** Every constant and every update here is part of the format, unless it says
//! otherwise. docs/how-adaptive-works.md introduces the ideas, and docs/adaptive.md defines them.
//!
//! A [`Model`] is the memory of a stream, and a [`Coder`] uses it for one message. Each `code`
//! method serves both directions, so the two ends cannot learn differently. Where an encoder has a
//! choice, the method takes that as an argument, which a decoder leaves empty. Each `try` method is
//! a fast path: it codes a prediction that holds and has nothing to teach, or else does nothing.
//!
//! | files, from the top down | what |
//! |---|---|
//! | `map`, `list`, `coder` | the steps of a message |
//! | `memory`, `tree`, `slot` | a model, its slots, and the parts of a slot |
//! | `numbers`, `strings`, `version1` | how a slot codes a value |
//! | `template`, `front_coding`, `literals`, `digits` | how it codes a string that is new |
//! | `cache`, `context_table` | the values that it has had |
//! | `tables`, `store`, `recent`, `size`, `kind` | what all slots share |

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
pub use list::Elements;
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
