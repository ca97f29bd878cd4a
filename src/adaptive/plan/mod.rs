//! All that an encoder is free to choose: modes, scales, templates, matches, and which keys are fields.
//!
//! **Nothing here is frozen.** Any constant or method may change in any release, which changes only
//! the size of the output and the time that it takes. This layer reads the model, and the model
//! knows nothing of it. The one duty is that the same input gives the same bytes on any machine.
//!
//! | file | decides |
//! |---|---|
//! | `sampler`, `estimate` | the mode of each cache |
//! | `scale` | the scale of a float |
//! | `strings`, `templates`, `matcher` | how to write a string that is new |
//! | `fields` | which keys become fields, and which fields share a slot |
//! | `lookup`, `index` | nothing: they find a value among the model's |

mod estimate;
mod fields;
mod index;
mod lookup;
mod matcher;
mod notes;
mod sampler;
mod scale;
mod strings;
mod templates;

pub use fields::KeyPlanner;
pub use lookup::{Indexes, Lookup};
pub use notes::{Notebook, Notes};
pub use strings::NewString;

/// What an encoder keeps beside its model.
#[derive(Clone)]
pub struct Planner {
    pub indexes: Indexes,
    pub notebook: Notebook,
}

impl Planner {
    pub const NEW: Self = Self {
        indexes: Indexes::EMPTY,
        notebook: Notebook::EMPTY,
    };
}
