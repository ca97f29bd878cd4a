//! Reads the records of one JSON input, as the command's options say.

mod encoding;
mod flags;
mod lenient;
mod parser;
mod scanner;

use std::io::Read;

use super::record::Record;
use crate::failure::{Failure, Outcome};
use encoding::Text;
pub use flags::Reading;
use lenient::Lines;
pub use lenient::Repairs;
use parser::Parser;

pub struct Reader<'a> {
    name: &'a str,
    reading: Reading,
    parser: Parser<'a>,
    /// With `--lenient`, this has the text, and the parser is given one line at a time.
    lines: Option<Lines<'a>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        input: impl Read + 'a,
        name: &'a str,
        reading: Reading,
        repairs: &'a Repairs,
    ) -> Self {
        let (text, lines) = match Text::new(input) {
            text if reading.lenient => (
                Text::new(std::io::empty()),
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
