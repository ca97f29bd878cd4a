//! All that an encoder is free to choose: modes, scales, templates, matches, and which keys are
//! fields.
//!
//! **Nothing here is frozen.** Any constant or method may change in any release, which changes only
//! the size of the output and the time that it takes. This layer reads the model, and the model
//! knows nothing of it. The one duty is that the same input gives the same bytes on any machine.
//!
//! | file | decides |
//! |---|---|
//! | `sampler`, `estimate` | the mode of each cache |
//! | `scale` | the scale of a float |
//! | `strings`, `string_notes`, `templates`, `matcher` | how to write a string that is new |
//! | `rows` | which sequences are written as tuples |
//! | `fields` | which keys become fields, and which fields share a slot |
//! | `planner` | an integer's sign; it calls the others, and `notes` has what they go by |
//! | `lookup`, `names`, `index` | nothing: they find a value among the model's |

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
