//! Reads the records of one JSON input, as the command's flags say.
//!
//! | file | holds |
//! |---|---|
//! | `flags` | `--array`, `--round`, `--exact` and `--lenient` |
//! | `encoding` | the detection of UTF-8, UTF-16 and inputs that are not text |
//! | `text` | the input as chunks of valid UTF-8 |
//! | `scanner` | tokens and strings, with their line and column |
//! | `literal` | numbers, `true`, `false` and `null` |
//! | `parser` | the grammar of arrays, objects and records |
//! | `lenient` | the splitting into lines for `--lenient`, and its report |
//! | `remarks` | the notices that `pack` prints about NaN, infinities and numbers kept as text |

mod encoding;
mod flags;
mod lenient;
mod literal;
mod parser;
mod remarks;
mod scanner;
mod text;

use std::io::Read;

use super::record::Record;
use crate::failure::{Failure, Outcome};
pub use flags::Reading;
use lenient::Lines;
pub use lenient::Repairs;
use parser::Parser;
pub use remarks::Remarks;
use text::Text;

pub struct Reader<'a> {
    name: &'a str,
    reading: Reading,
    parser: Parser<'a>,
    /// With `--lenient`, this owns the input, and gives the parser one line at a time.
    lines: Option<Lines<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        input: impl Read + 'a,
        name: &'a str,
        reading: Reading,
        repairs: &'a Repairs,
    ) -> Self {
        let (text, lines) = match Text::new(input, reading) {
            text if reading.lenient => (
                Text::new(std::io::empty(), reading),
                Some(Lines::new(text, name, repairs)),
            ),
            text => (text, None),
        };
        Self {
            name,
            reading,
            parser: Parser::new(text, reading),
            lines,
        }
    }

    pub fn next(&mut self) -> Outcome<Option<&mut Record>> {
        let is_found = match &mut self.lines {
            Some(lines) => {
                (lines.parse_next(&mut self.parser)).map_err(|cause| Failure::new(self.name, cause))
            }
            None => self.parser.next().map_err(|fault| match fault.if_lenient {
                Some(effect) if !self.reading.array => {
                    let cause = format!("{}; --lenient {effect}", fault.message);
                    Failure::new(self.name, cause)
                }
                _ => Failure::new(self.name, fault.message),
            }),
        };
        Ok(is_found?.then_some(&mut self.parser.record))
    }
}
