//! JSON in and out.
//!
//! The command has its own parser, because it must keep the order of keys and the digits of long
//! numbers. serde_json does that only with Cargo features that would change its behaviour for every
//! other crate in the same build.
//!
//! | file | holds |
//! |---|---|
//! | `parse/` | JSON text to a `Record` |
//! | `record/` | `Record`, which is a JSON value in memory |
//! | `print` | a stored record to a line of JSON |
//! | `number` | the choice of an integer, a float or text for a number |
//! | `number_text` | the map that holds a number's text, for both parsing and printing |
//! | `swar` | the fast search of a string for bytes that need an escape |

mod number;
mod number_text;
mod parse;
mod print;
mod record;
mod swar;

pub use parse::{Reader, Reading, Remarks, Repairs};
pub use print::Line;
pub use record::{Record, Records};
