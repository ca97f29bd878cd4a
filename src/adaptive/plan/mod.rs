//! Makes the choices that the format leaves to an encoder: how each cache guesses its next value
//! (its *mode*), a float's decimal scale, a string's template or LZ77 matches, which map keys
//! become fields, and which sequences are written as tuples.
//!
//! **Nothing here is part of the format.** Any constant or method may change in any release, which
//! affects only the output's size and the encoding time. The same input must still give the same
//! bytes on every machine. This module reads `model`, which never depends on it.
//!
//! | file | what it holds |
//! |---|---|
//! | `planner` | the entry points, and whether an integer is written as signed |
//! | `notes` | what the encoder remembers about each slot to make its choices |
//! | `sampler`, `estimate` | when to sample a cache's values, and which mode suits them |
//! | `scale` | the decimal scale of a float |
//! | `strings`, `string_notes` | how to write a string that is not in the cache |
//! | `templates`, `matcher` | the searches for such a string's template, and for its LZ77 matches |
//! | `fields` | which keys become fields, and which fields share a slot |
//! | `rows` | which sequences are written as tuples |
//! | `lookup`, `names`, `index` | hash tables that find a cached value or a field in the model |

mod estimate;
mod fields;
mod index;
mod lookup;
mod matcher;
mod names;
mod notes;
mod planner;
mod rows;
mod sampler;
mod scale;
mod string_notes;
mod strings;
mod templates;

pub use lookup::Indexes;
pub use planner::{Planner, Plans};
pub use rows::{Element, ROW_LENS, WatchId};
pub use strings::NewString;
