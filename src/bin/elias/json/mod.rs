//! JSON in and out.
//!
//! It has a parser of its own because serde_json keeps the order of keys and the digits of a long
//! number only with features that change it for every other user in the same build.

mod batch;
mod encoding;
mod flags;
mod lenient;
mod line;
mod loading;
mod long_number;
mod number;
mod parser;
mod plain;
mod reader;
mod record;
mod scanner;

pub use batch::Records;
pub use flags::Reading;
pub use lenient::Repairs;
pub use line::Line;
pub use reader::Reader;
pub use record::Record;
