//! `--lenient`: every line becomes one record, whatever it holds.

use std::cell::{Cell, OnceCell};

use super::parser::Parser;
use super::text::{Text, Unreadable};
use crate::json::record::MAX_DECODED_BYTES;
use crate::progress::{self, counted};

/// Counts of what `--lenient` had to change, over all the inputs.
#[derive(Default)]
pub struct Repairs {
    not_json: Tally,
    bare_numbers: Tally,
    half_pairs: Tally,
    not_utf8: Tally,
}

#[derive(Default)]
struct Tally {
    count: Cell<u64>,
    /// Where the first of the counted repairs was made: the input's name and the line number.
    first: OnceCell<String>,
}

impl Tally {
    fn add(&self, count: u64, name: &str, line: u64) {
        if count > 0 {
            self.first.get_or_init(|| format!("{name}, line {line}"));
            self.count.set(self.count.get() + count);
        }
    }
}

impl Repairs {
    pub fn report(&self) {
        let replaced = "replaced by U+FFFD";
        for (tally, noun, fate) in [
            (&self.not_json, "line", "not JSON, and kept as text"),
            (
                &self.bare_numbers,
                "bare number",
                "kept as text, to keep the spelling",
            ),
            (&self.half_pairs, "half surrogate pair", replaced),
            (&self.not_utf8, "invalid UTF-8 sequence", replaced),
        ] {
            if let Some(first) = tally.first.get() {
                let count = counted(tally.count.get(), noun);
                progress::say(format_args!("{count} {fate}; the first is in {first}"));
            }
        }
    }
}

pub struct Lines<'a> {
    text: Text<'a>,
    name: &'a str,
    repairs: &'a Repairs,
    chunk: String,
    /// The offset in `chunk` of the first byte that has not been read yet.
    at: usize,
    line: String,
    /// The number of `line`, from 1.
    number: u64,
}

impl<'a> Lines<'a> {
    pub fn new(text: Text<'a>, name: &'a str, repairs: &'a Repairs) -> Self {
        Self {
            text,
            name,
            repairs,
            chunk: String::new(),
            at: 0,
            line: String::new(),
            number: 0,
        }
    }

    /// Parses the next line into `parser.record`, or returns `false` at the end of the input.
    pub fn parse_next(&mut self, parser: &mut Parser<'_>) -> Result<bool, String> {
        self.read_line()?;
        let (name, repairs) = (self.name, self.repairs);
        let line = self.line.trim_start_matches('\u{feff}');
        if line.is_empty() {
            return Ok(false);
        }
        let line = (line.strip_suffix("\r\n").or(line.strip_suffix('\n'))).unwrap_or(line);
        let tally = match parser.line(line, self.number) {
            None => &repairs.not_json,
            Some(half_pairs) => match bare_number(line) {
                // A signal cut the line short, so the number may be missing digits.
                Some(number) if self.text.is_cut && self.line.ends_with(number) => {
                    &repairs.not_json
                }
                // Storing this as a float would change its spelling, and it may not be meant as a
                // number: think of the commit hash `1234e56` or the version `1.10`. Keep it as
                // text.
                Some(number) if parser.respells(number) => &repairs.bare_numbers,
                _ => {
                    repairs.half_pairs.add(half_pairs, name, self.number);
                    return Ok(true);
                }
            },
        };
        tally.add(1, name, self.number);
        parser.record.start(self.number);
        parser.record.push_text(line);
        Ok(true)
    }

    fn read_line(&mut self) -> Result<(), String> {
        self.line.clear();
        self.number += 1;
        while self.line.len() as u64 <= MAX_DECODED_BYTES {
            let rest = &self.chunk[self.at..];
            if let Some(end) = rest.find('\n') {
                self.line.push_str(&rest[..=end]);
                self.at += end + 1;
                return Ok(());
            }
            self.line.push_str(rest);
            self.at = 0;
            let tally = match self.text.next_chunk(&mut self.chunk) {
                Ok(()) if self.chunk.is_empty() => return Ok(()),
                Ok(()) => continue,
                Err(Unreadable::Input(error)) => return Err(error.to_string()),
                Err(Unreadable::Utf8) => &self.repairs.not_utf8,
                Err(Unreadable::Utf16) => &self.repairs.half_pairs,
            };
            tally.add(1, self.name, self.number);
            self.line.push(char::REPLACEMENT_CHARACTER);
        }
        Err(format!(
            "line {} is longer than a record may be",
            self.number
        ))
    }
}

/// If `line` holds only a number, returns it without the surrounding white space. `line` must be
/// valid JSON.
fn bare_number(line: &str) -> Option<&str> {
    let value = line.trim_matches([' ', '\t', '\r', '\x1e', '\u{feff}']);
    let is_number = (value.trim_start_matches('-')).starts_with(|it: char| it.is_ascii_digit());
    is_number.then_some(value)
}
