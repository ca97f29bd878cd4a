//! Reads JSON one record at a time.

use std::io::Read;

use super::number::parse_word;
use super::record::{MOST_WEIGHT, Node, Record};
use super::scanner::{Fault, Scanner, is_in_word};

/// The default of `Options::max_depth`.
const MAX_DEPTH: usize = 256;

#[derive(Clone, Copy, clap::Args)]
pub struct Reading {
    /// Take the elements of a top-level array as the records
    #[arg(long)]
    array: bool,
    /// Round a number that cannot be kept to the nearest 64-bit float
    #[arg(long)]
    round: bool,
}

pub struct Parser<R> {
    scanner: Scanner<R>,
    reading: Reading,
    record: Record,
    /// Whether the last record was an element of a top-level array.
    is_in_array: bool,
}

impl<R: Read> Parser<R> {
    pub fn new(reader: R, reading: Reading) -> Self {
        Self {
            scanner: Scanner::new(reader),
            reading,
            record: Record::default(),
            is_in_array: false,
        }
    }

    pub fn next(&mut self) -> Result<Option<&Record>, Fault> {
        if !self.find_record()? {
            return Ok(None);
        }
        self.record.start(self.scanner.line);
        self.value(0)?;
        Ok(Some(&self.record))
    }

    fn find_record(&mut self) -> Result<bool, Fault> {
        self.is_in_array = self.is_in_array && self.has_more(b']')?;
        while !self.is_in_array {
            match self.scanner.first_token()? {
                None => return Ok(false),
                Some(_) if !self.reading.array => break,
                Some(b'[') => self.is_in_array = self.has_any(b']')?,
                Some(_) => return Err(self.scanner.unexpected("an array, because of --array")),
            }
        }
        Ok(true)
    }

    /// Passes an opening bracket, and the closing one if it is next.
    fn has_any(&mut self, close: u8) -> Result<bool, Fault> {
        self.scanner.advance();
        let is_empty = self.scanner.token()? == Some(close);
        if is_empty {
            self.scanner.advance();
        }
        Ok(!is_empty)
    }

    /// Passes a comma or the closing bracket.
    fn has_more(&mut self, close: u8) -> Result<bool, Fault> {
        let token = self.scanner.token()?;
        if token != Some(b',') && token != Some(close) {
            let expected = format!("`,` or `{}`", char::from(close));
            return Err(self.scanner.unexpected(&expected));
        }
        self.scanner.advance();
        if token == Some(b',') && self.scanner.token()? == Some(close) {
            return Err(self.scanner.fault("JSON allows no trailing comma"));
        }
        Ok(token == Some(b','))
    }

    fn value(&mut self, depth: usize) -> Result<(), Fault> {
        self.record.values += 1;
        match self.scanner.token()? {
            Some(b'"') => self.record.push_text(self.scanner.string()?),
            Some(b'[') => self.container(b']', depth)?,
            Some(b'{') => self.container(b'}', depth)?,
            Some(byte) if is_in_word(byte) => {
                let start = self.scanner.offset();
                let node = parse_word(self.scanner.word()?, self.reading.round);
                let node = node.map_err(|cause| self.scanner.fault_at(start, cause))?;
                self.record.nodes.push(node);
            }
            _ => return Err(self.scanner.unexpected("a value")),
        }
        Ok(())
    }

    fn container(&mut self, close: u8, depth: usize) -> Result<(), Fault> {
        if depth == MAX_DEPTH {
            let cause = format_args!("values nest more than {MAX_DEPTH} deep");
            return Err(self.scanner.fault(cause));
        }
        let (at, mut len) = (self.record.nodes.len(), 0);
        self.record.nodes.push(Node::Null);
        let mut has_more = self.has_any(close)?;
        while has_more {
            if close == b'}' {
                self.key()?;
            }
            self.value(depth + 1)?;
            if self.record.weight() > MOST_WEIGHT {
                let cause = "this record is over 1 GiB; --array splits a top-level array";
                return Err(self.scanner.fault(cause));
            }
            len += 1;
            has_more = self.has_more(close)?;
        }
        let end = self.record.nodes.len();
        self.record.nodes[at] = match close {
            b']' => Node::Array { len, end },
            _ => Node::Object { len, end },
        };
        Ok(())
    }

    fn key(&mut self) -> Result<(), Fault> {
        if self.scanner.token()? != Some(b'"') {
            return Err(self.scanner.unexpected("a key in double quotes"));
        }
        self.record.push_text(self.scanner.string()?);
        if self.scanner.token()? != Some(b':') {
            return Err(self.scanner.unexpected("`:`"));
        }
        self.scanner.advance();
        Ok(())
    }
}
