//! JSON's grammar: reads one record at a time.

use super::flags::Reading;
use super::literal::{self, is_literal_byte};
use super::scanner::{Scanned, Scanner};
use super::text::Text;
use crate::json::number::{self, Doubles, Number};
use crate::json::number_text;
use crate::json::record::{MAX_DECODED_BYTES, MAX_DEPTH, Node, Record};

pub struct Parser<'a> {
    /// The record that was parsed last. Its buffers are reused for the next record.
    pub record: Record,
    scanner: Scanner<'a>,
    splits_arrays: bool,
    /// Whether the last record was an element of a top-level array.
    is_in_array: bool,
    doubles: Doubles,
    /// A buffer for the text of a number or keyword that `literal::parse_short` could not handle.
    literal: String,
}

impl<'a> Parser<'a> {
    pub fn new(text: Text<'a>, reading: Reading) -> Self {
        Self {
            record: Record::default(),
            scanner: Scanner::new(text),
            splits_arrays: reading.array,
            is_in_array: false,
            doubles: match reading {
                Reading { round: true, .. } => Doubles::Nearest,
                Reading { exact: true, .. } => Doubles::Exact,
                _ => Doubles::Printed,
            },
            literal: String::new(),
        }
    }

    /// Parses the next record into `self.record`, or returns `false` at the end of the input.
    pub fn next(&mut self) -> Scanned<bool> {
        if !self.find_record()? {
            return Ok(false);
        }
        self.record.start(self.scanner.line);
        self.value(0)?;
        Ok(true)
    }

    /// Parses `line` into `self.record`, for `--lenient`. Returns how many unpaired surrogates were
    /// replaced with U+FFFD, or `None` if the line is not exactly one JSON value. The parser must
    /// have been created with an empty `Text`.
    pub fn line(&mut self, line: &str, number: u64) -> Option<u64> {
        self.scanner.load(line);
        (self.scanner.line, self.scanner.half_pairs) = (number, Some(0));
        let is_json = matches!(self.next(), Ok(true)) && matches!(self.scanner.token(), Ok(None));
        self.scanner.half_pairs.filter(|_| is_json)
    }

    /// Whether the record just parsed is a lone float that `elias unpack` would print differently
    /// from `spelling`, as it prints `1.10` as `1.1`.
    pub fn respells(&self, spelling: &str) -> bool {
        matches!(self.record.nodes[..], [Node::Float(value)]
            if value.is_finite() && !number::prints_as(value, spelling.as_bytes()))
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

    /// Skips an opening bracket, and tells whether the container has anything in it. If it is
    /// empty, this skips the closing bracket too.
    fn has_any(&mut self, close: u8) -> Scanned<bool> {
        self.scanner.advance(1);
        let is_empty = self.scanner.token()? == Some(close);
        if is_empty {
            self.scanner.advance(1);
        }
        Ok(!is_empty)
    }

    /// Skips a comma or the closing bracket, and tells whether it was a comma.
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
            token => match literal::parse_short(self.scanner.rest(), self.doubles) {
                Some((node, len)) => {
                    self.record.nodes.push(node);
                    self.scanner.advance(len);
                    Ok(())
                }
                None if token.is_some_and(is_literal_byte) => self.literal(depth),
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

    fn literal(&mut self, depth: usize) -> Scanned<()> {
        let column = self.scanner.column();
        self.literal.clear();
        let ends_text = self.scanner.literal(&mut self.literal)?.is_none();
        if let Some(node) = literal::parse_keyword(&self.literal) {
            self.record.has_non_finite |= matches!(node, Node::Float(_));
            self.record.nodes.push(node);
            return Ok(());
        }
        let Some(number) = number::parse(&self.literal, self.doubles) else {
            let cause = literal::explain_unknown(&self.literal);
            return Err(self.scanner.fault_at(column, cause));
        };
        // A record that is a bare number at the very end of the text may be truncated. Refuse it if
        // the text was cut short: by a signal, or before the top-level array was closed.
        if ends_text && depth == 0 && (self.is_in_array || self.scanner.is_cut()) {
            let cause = "the text ends in a number, which may be missing digits";
            return Err(self.scanner.fault_at(column, cause));
        }
        let node = match number {
            Number::Value(node) => node,
            Number::WideInteger => Node::Wide(self.record.store(&self.literal)),
            Number::Text => {
                // This number is too precise for a double, so the input's numbers are not all
                // printed doubles. A later long number that looks like one probably does so by
                // chance, as 1 in 240 nanosecond timestamps does. So use the stricter rule from
                // here on.
                if self.doubles == Doubles::Printed {
                    self.doubles = Doubles::Shortest;
                }
                number_text::push(&mut self.record, &self.literal);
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
