//! Reads the pieces of JSON text, and knows the line and column.

use std::fmt::{self, Display};
use std::io::Read;

use super::encoding::Text;

const NOT_UTF8: &str = "this is not UTF-8 or UTF-16, perhaps a legacy code page: save it as UTF-8";

/// What is wrong with the text, and where. Boxed, to keep the results that carry it small.
pub struct Fault(Box<str>);

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub struct Scanner<R> {
    text: Text<R>,
    chunk: Vec<u8>,
    at: usize,
    /// The bytes before the chunk.
    passed: u64,
    pub line: u64,
    /// The offset that column 1 would have if every letter so far were one byte.
    line_start: u64,
    piece: Vec<u8>,
}

impl<R: Read> Scanner<R> {
    pub fn new(reader: R) -> Self {
        Self {
            text: Text::new(reader),
            chunk: Vec::new(),
            at: 0,
            passed: 0,
            line: 1,
            line_start: 0,
            piece: Vec::new(),
        }
    }

    pub fn offset(&self) -> u64 {
        self.passed + self.at as u64
    }

    #[cold]
    pub fn fault_at(&self, offset: u64, cause: impl Display) -> Fault {
        let column = offset - self.line_start + 1;
        Fault(format!("line {}, column {column}: {cause}", self.line).into())
    }

    pub fn fault(&self, cause: impl Display) -> Fault {
        self.fault_at(self.offset(), cause)
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>, Fault> {
        match self.chunk.get(self.at) {
            Some(&byte) => Ok(Some(byte)),
            None => self.refill(),
        }
    }

    /// Passes the byte that was peeked at.
    pub fn advance(&mut self) {
        self.at += 1;
    }

    #[cold]
    fn refill(&mut self) -> Result<Option<u8>, Fault> {
        (self.passed, self.at) = (self.offset(), 0);
        match self.text.next_chunk(&mut self.chunk) {
            Ok(()) => Ok(self.chunk.first().copied()),
            Err(error) if self.passed == 0 => Err(Fault(error.to_string().into())),
            Err(error) => Err(self.fault(error)),
        }
    }

    fn take(&mut self) -> Result<Option<u8>, Fault> {
        Ok(self.peek()?.inspect(|_| self.advance()))
    }

    /// Peeks at the next byte that is not white space.
    #[inline]
    pub fn token(&mut self) -> Result<Option<u8>, Fault> {
        loop {
            match self.peek()? {
                Some(b' ' | b'\t' | b'\r') => self.advance(),
                Some(b'\n') => {
                    self.advance();
                    (self.line, self.line_start) = (self.line + 1, self.offset());
                }
                other => return Ok(other),
            }
        }
    }

    /// Passes byte-order marks too, which joined files have before each part.
    pub fn first_token(&mut self) -> Result<Option<u8>, Fault> {
        while self.token()? == Some(0xef) {
            let start = self.offset();
            if self.letter()? != '\u{feff}' {
                return Err(self.fault_at(start, "expected a value"));
            }
            self.line_start += self.offset() - start;
        }
        self.token()
    }

    /// Adds bytes to the piece, up to the one that `find_end` picks.
    #[inline]
    fn gather(&mut self, find_end: impl Fn(&[u8]) -> Option<usize>) -> Result<(), Fault> {
        loop {
            let rest = &self.chunk[self.at..];
            let end = find_end(rest);
            let run = &rest[..end.unwrap_or(rest.len())];
            self.piece.extend_from_slice(run);
            self.at += run.len();
            if end.is_some() || self.refill()?.is_none() {
                return Ok(());
            }
            if self.piece.len() as u64 > super::record::MOST_WEIGHT {
                return Err(self.fault("this value is longer than a record may be"));
            }
        }
    }

    /// Reads what should be a number, `true`, `false` or `null`.
    pub fn word(&mut self) -> Result<&[u8], Fault> {
        self.piece.clear();
        self.gather(|rest| rest.iter().position(|&byte| !is_in_word(byte)))?;
        Ok(&self.piece)
    }

    /// Reads a string, from its opening quote.
    pub fn string(&mut self) -> Result<&str, Fault> {
        let start = self.offset();
        self.advance();
        self.piece.clear();
        let mut escaped_extra = 0;
        loop {
            self.gather(find_special)?;
            match self.peek()? {
                Some(b'"') => break self.advance(),
                Some(b'\\') => {
                    // In some code pages, a letter can end with the byte of a backslash.
                    let letter = self.escape().map_err(|fault| {
                        let text = std::str::from_utf8(&self.piece);
                        text.map_or_else(|_| self.fault_at(start, NOT_UTF8), |_| fault)
                    })?;
                    escaped_extra += letter.len_utf8() - 1;
                    (self.piece).extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
                }
                None | Some(b'\n' | b'\r') => {
                    return Err(self.fault_at(start, "this string does not end on its line"));
                }
                Some(_) => return Err(self.fault("a control character must be escaped")),
            }
        }
        let Ok(text) = std::str::from_utf8(&self.piece) else {
            return Err(self.fault_at(start, NOT_UTF8));
        };
        if !text.is_ascii() {
            self.line_start += (text.len() - text.chars().count() - escaped_extra) as u64;
        }
        Ok(text)
    }

    fn escape(&mut self) -> Result<char, Fault> {
        let start = self.offset();
        self.advance();
        let letter = match self.take()? {
            Some(byte @ (b'"' | b'\\' | b'/')) => byte.into(),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0c',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            Some(b'u') => {
                let mut units = [self.unit(start)?, 0];
                let is_high = (0xd800..0xdc00).contains(&units[0]);
                if is_high && self.take()? == Some(b'\\') && self.take()? == Some(b'u') {
                    units[1] = self.unit(start)?;
                }
                let letter = char::decode_utf16(units).next().and_then(Result::ok);
                letter.ok_or_else(|| self.fault_at(start, "this is half a surrogate pair"))?
            }
            _ => return Err(self.fault_at(start, "JSON has no such escape; a backslash is `\\\\`")),
        };
        Ok(letter)
    }

    fn unit(&mut self, start: u64) -> Result<u16, Fault> {
        (0..4).try_fold(0, |unit, _| {
            match self.take()?.and_then(|byte| char::from(byte).to_digit(16)) {
                Some(digit) => Ok(unit << 4 | digit as u16),
                None => Err(self.fault_at(start, "`\\u` needs four hexadecimal digits")),
            }
        })
    }

    fn letter(&mut self) -> Result<char, Fault> {
        let (start, mut bytes) = (self.offset(), Vec::new());
        while let (..4, Some(byte)) = (bytes.len(), self.take()?) {
            bytes.push(byte);
            if let Some(letter) = std::str::from_utf8(&bytes)
                .ok()
                .and_then(|it| it.chars().next())
            {
                return Ok(letter);
            }
        }
        Err(self.fault_at(start, NOT_UTF8))
    }

    /// Says why the next letter is not what was `expected`.
    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> Fault {
        let start = self.offset();
        if self.at == self.chunk.len() {
            return self.fault(format_args!("expected {expected}, but the text ends"));
        }
        let cause = match self.letter() {
            Ok('/' | '#') => "JSON has no comments: remove them".into(),
            Ok('\'' | '‘' | '’' | '“' | '”') => {
                "JSON's strings take straight double quotes".into()
            }
            Ok(letter) if letter.is_ascii_graphic() => {
                format!("expected {expected}, found `{letter}`")
            }
            Ok(letter) => format!("expected {expected}, found U+{:04X}", u32::from(letter)),
            Err(fault) => return fault,
        };
        self.fault_at(start, cause)
    }
}

pub fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

/// Finds the first quote, backslash or control character, eight bytes at a time.
fn find_special(bytes: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // Sets the top bit of the first byte that is under `bound`, and of none before it.
    let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word & (ONES << 7);
    let mut at = 0;
    while let Some(&eight) = bytes[at..].first_chunk() {
        let word = u64::from_le_bytes(eight);
        let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
        let found = equal(b'"') | equal(b'\\') | below(word, 0x20);
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    (at..bytes.len()).find(|&at| matches!(bytes[at], b'"' | b'\\' | ..0x20))
}
