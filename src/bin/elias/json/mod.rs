//! JSON in and out.
//!
//! It has a parser of its own because serde_json keeps the order of keys and the digits of a long
//! number only with features that change it for every other user in the same build.

mod encoding;
mod line;
mod loading;
mod number;
mod parser;
mod record;
mod scanner;

pub use line::Line;
pub use parser::{Parser, Reading};
pub use record::Record;
