//! JSON's grammar: reads one record at a time.

use super::encoding::Text;
use super::flags::Reading;
use super::scanner::{Scanned, Scanner, is_in_word};
use crate::json::number::{self, Doubles, Word};
use crate::json::number_text;
use crate::json::record::{MAX_DECODED_BYTES, MAX_DEPTH, Node, Record};

pub struct Parser<'a> {
    /// The latest record.
    pub record: Record,
    scanner: Scanner<'a>,
    splits_arrays: bool,
    /// Whether the last record was an element of a top-level array.
    is_in_array: bool,
    doubles: Doubles,
    word: String,
}

impl<'a> Parser<'a> {
    pub fn new(text: Text<'a>, reading: Reading) -> Self {
        Self {
            record: Record::default(),
            scanner: Scanner::new(text),
            splits_arrays: reading.array,
            is_in_array: false,
            doubles: if reading.round {
                Doubles::Nearest
            } else {
                Doubles::Printed
            },
            word: String::new(),
        }
    }

    /// Reads the next record, or returns `false` at the end.
    pub fn next(&mut self) -> Scanned<bool> {
        if !self.find_record()? {
            return Ok(false);
        }
        self.record.start(self.scanner.line);
        self.value(0)?;
        Ok(true)
    }

    /// Reads `line` if it is one JSON value, and counts the halves of surrogate pairs that were
    /// replaced. The parser must have no text of its own.
    pub fn line(&mut self, line: &str, number: u64) -> Option<u64> {
        self.scanner.load(line);
        (self.scanner.line, self.scanner.half_pairs) = (number, Some(0));
        let is_json = matches!(self.next(), Ok(true)) && matches!(self.scanner.token(), Ok(None));
        self.scanner.half_pairs.filter(|_| is_json)
    }

    fn find_record(&mut self) -> Scanned<bool> {
        self.is_in_array = self.is_in_array && self.has_more(b']')?;
        while !self.is_in_array {
            match self.scanner.first_token()? {
                None => return Ok(false),
                Some(_) if !self.splits_arrays => break,
                Some(b'[') => self.is_in_array = self.has_any(b']')?,
                Some(_) => return Err(self.scanner.unexpected("an array, because of --array")),
            }
        }
        Ok(true)
    }

    /// Passes an opening bracket, and the closing one if it is next.
    fn has_any(&mut self, close: u8) -> Scanned<bool> {
        self.scanner.advance(1);
        let is_empty = self.scanner.token()? == Some(close);
        if is_empty {
            self.scanner.advance(1);
        }
        Ok(!is_empty)
    }

    /// Passes a comma or the closing bracket.
    #[inline]
    fn has_more(&mut self, close: u8) -> Scanned<bool> {
        let token = self.scanner.token()?;
        if token != Some(b',') && token != Some(close) {
            let expected = format!("`,` or `{}`", char::from(close));
            return Err(self.scanner.unexpected(&expected));
        }
        self.scanner.advance(1);
        if token == Some(b',') && self.scanner.token()? == Some(close) {
            return Err(self.scanner.fault("JSON allows no trailing comma"));
        }
        Ok(token == Some(b','))
    }

    #[inline(always)]
    fn value(&mut self, depth: usize) -> Scanned<()> {
        self.record.values += 1;
        match self.scanner.token()? {
            Some(b'"') => self.string(),
            Some(b'[') => self.container(b']', depth),
            Some(b'{') => self.container(b'}', depth),
            token => match number::parse_short(self.scanner.rest()) {
                Some((node, len)) => {
                    self.record.nodes.push(node);
                    self.scanner.advance(len);
                    Ok(())
                }
                None if token.is_some_and(is_in_word) => self.word(depth),
                None => Err(self.scanner.unexpected("a value")),
            },
        }
    }

    #[inline]
    fn string(&mut self) -> Scanned<()> {
        let start = self.record.text.len();
        self.scanner.string(&mut self.record.text)?;
        let span = self.record.span_from(start);
        self.record.nodes.push(Node::Text(span));
        Ok(())
    }

    fn word(&mut self, depth: usize) -> Scanned<()> {
        let column = self.scanner.column();
        self.word.clear();
        self.scanner.word(&mut self.word)?;
        let word = number::parse_word(&self.word, self.doubles);
        let node = match word.map_err(|cause| self.scanner.fault_at(column, cause))? {
            Word::Value(node) => node,
            Word::WideInteger => Node::Wide(self.record.store(&self.word)),
            Word::NonFinite(value) => {
                self.record.has_non_finite = true;
                Node::Float(value)
            }
            Word::Long => {
                // The input has more than doubles, so from here a long number that matches one is
                // likely to do so by chance, as one timestamp in 240 does with its nanoseconds.
                if self.doubles == Doubles::Printed {
                    self.doubles = Doubles::Shortest;
                }
                number_text::push(&mut self.record, &self.word);
                return self.check_depth(depth);
            }
        };
        self.record.nodes.push(node);
        Ok(())
    }

    fn check_depth(&self, depth: usize) -> Scanned<()> {
        if depth == MAX_DEPTH {
            let cause = format!("values nest more than {MAX_DEPTH} deep");
            return Err(self.scanner.fault(cause));
        }
        Ok(())
    }

    fn container(&mut self, close: u8, depth: usize) -> Scanned<()> {
        self.check_depth(depth)?;
        let (at, mut len, is_object) = (self.record.open(), 0, close == b'}');
        let mut has_more = self.has_any(close)?;
        while has_more {
            if is_object {
                self.key()?;
            }
            self.value(depth + 1)?;
            if self.record.decoded_size() > MAX_DECODED_BYTES {
                let cause = "this record is over 1 GiB; --array splits a top-level array";
                return Err(self.scanner.refusal(cause));
            }
            if len == 0 && is_object && number_text::escape(&mut self.record, at) {
                len += 1;
            }
            len += 1;
            has_more = self.has_more(close)?;
        }
        self.record.close(at, len, is_object);
        Ok(())
    }

    #[inline]
    fn key(&mut self) -> Scanned<()> {
        if self.scanner.token()? != Some(b'"') {
            return Err(self.scanner.unexpected("a key in double quotes"));
        }
        self.string()?;
        if self.scanner.token()? != Some(b':') {
            return Err(self.scanner.unexpected("`:`"));
        }
        self.scanner.advance(1);
        Ok(())
    }
}
