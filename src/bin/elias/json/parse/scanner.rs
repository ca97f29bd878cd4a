//! Reads JSON's tokens and strings from chunks of text, and tracks the line and column.

use std::fmt::Display;

use super::literal::is_literal_byte;
use super::text::{Text, Unreadable};
use crate::json::record::MAX_DECODED_BYTES;
use crate::json::swar::find_special;

const NOT_UTF8: &str = "this is not UTF-8 or UTF-16, perhaps a legacy code page: save it as UTF-8";
const KEEPS_LINE: &str = "keeps any line that is not JSON as a string";
const REPLACES: &str = "puts U+FFFD in its place";

/// What is wrong with the text, and where.
pub struct Fault {
    pub message: String,
    /// What `--lenient` would do about this fault, as a hint for the error message. It is `None` if
    /// that flag would not help.
    pub if_lenient: Option<&'static str>,
}

/// The result of a scan. The `Fault` is boxed to keep this type small.
pub type Scanned<T> = Result<T, Box<Fault>>;

pub struct Scanner<'a> {
    text: Text<'a>,
    chunk: String,
    is_chunk_ascii: bool,
    /// The offset in `chunk` of the next byte.
    at: usize,
    /// How many bytes of text came before `chunk`.
    passed: u64,
    pub line: u64,
    /// The offset at which the current line starts, used to compute the column. It is moved forward
    /// by the extra bytes of each multi-byte character, so that columns count characters.
    line_start: u64,
    /// How many unpaired surrogates in `\u` escapes have been replaced with U+FFFD. It is `None`
    /// without `--lenient`, where they are errors.
    pub half_pairs: Option<u64>,
}

impl<'a> Scanner<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            text,
            chunk: String::new(),
            is_chunk_ascii: true,
            at: 0,
            passed: 0,
            line: 1,
            line_start: 0,
            half_pairs: None,
        }
    }

    /// Makes `line` the text to scan, for `--lenient`.
    pub fn load(&mut self, line: &str) {
        line.clone_into(&mut self.chunk);
        (self.at, self.passed, self.line_start) = (0, 0, 0);
    }

    /// Whether a signal, such as Ctrl-C, cut the input off in the middle of a line.
    pub fn is_cut(&self) -> bool {
        self.text.is_cut
    }

    fn offset(&self) -> u64 {
        self.passed + self.at as u64
    }

    pub fn column(&self) -> u64 {
        self.offset() - self.line_start + 1
    }

    #[cold]
    fn fault_of(&self, column: u64, cause: impl Display, effect: &'static str) -> Box<Fault> {
        Box::new(Fault {
            message: format!("line {}, column {column}: {cause}", self.line),
            if_lenient: Some(effect),
        })
    }

    pub fn fault_at(&self, column: u64, cause: impl Display) -> Box<Fault> {
        self.fault_of(column, cause, KEEPS_LINE)
    }

    pub fn fault(&self, cause: impl Display) -> Box<Fault> {
        self.fault_at(self.column(), cause)
    }

    /// Makes an error that does not suggest `--lenient`, because that flag would not help.
    pub fn refusal(&self, cause: impl Display) -> Box<Fault> {
        let mut fault = self.fault(cause);
        fault.if_lenient = None;
        fault
    }

    /// The unscanned part of the chunk. It may end in the middle of a token.
    #[inline]
    pub fn rest(&self) -> &[u8] {
        &self.chunk.as_bytes()[self.at..]
    }

    #[inline]
    fn peek(&mut self) -> Scanned<Option<u8>> {
        match self.chunk.as_bytes().get(self.at) {
            Some(&byte) => Ok(Some(byte)),
            None => self.refill(self.column()),
        }
    }

    /// Skips `len` bytes, which the caller has seen to be ASCII.
    #[inline]
    pub fn advance(&mut self, len: usize) {
        self.at += len;
    }

    /// Loads the next chunk of text, and peeks at its first byte. If the text has invalid UTF-8 or
    /// UTF-16 here, the error gives `column` as its location.
    #[cold]
    fn refill(&mut self, column: u64) -> Scanned<Option<u8>> {
        (self.passed, self.at) = (self.offset(), 0);
        let cause = match self.text.next_chunk(&mut self.chunk) {
            Ok(()) => {
                self.is_chunk_ascii = self.chunk.is_ascii();
                return Ok(self.chunk.bytes().next());
            }
            Err(Unreadable::Utf8) => NOT_UTF8,
            Err(Unreadable::Utf16) => "the UTF-16 text has half a character",
            Err(Unreadable::Input(error)) if self.passed > 0 => return Err(self.refusal(error)),
            Err(Unreadable::Input(error)) => {
                return Err(Box::new(Fault {
                    message: error.to_string(),
                    if_lenient: None,
                }));
            }
        };
        Err(self.fault_of(column, cause, REPLACES))
    }

    /// Peeks at the next byte that is not white space.
    #[inline]
    pub fn token(&mut self) -> Scanned<Option<u8>> {
        match self.chunk.as_bytes().get(self.at) {
            Some(&byte) if byte > b' ' => Ok(Some(byte)),
            _ => self.token_after_space(),
        }
    }

    fn token_after_space(&mut self) -> Scanned<Option<u8>> {
        loop {
            match self.peek()? {
                Some(b' ' | b'\t' | b'\r') => self.at += 1,
                Some(b'\n') => {
                    self.at += 1;
                    (self.line, self.line_start) = (self.line + 1, self.offset());
                }
                other => return Ok(other),
            }
        }
    }

    /// Like `token`, but also skips two things that may precede a record: the separator byte 0x1E
    /// of RFC 7464, and a byte-order mark, which concatenated files can have in the middle.
    pub fn first_token(&mut self) -> Scanned<Option<u8>> {
        loop {
            let len = match self.token()? {
                Some(0x1e) => 1,
                Some(0xef) if self.chunk[self.at..].starts_with('\u{feff}') => 3,
                other => return Ok(other),
            };
            self.at += len;
            self.line_start += len as u64;
        }
    }

    /// Appends text to `piece`, loading more chunks as needed, until `find_end` finds a byte to
    /// stop at. Returns that byte without consuming it, or `None` at the end of the input.
    #[inline]
    fn gather(
        &mut self,
        piece: &mut String,
        column: u64,
        find_end: impl Fn(&[u8]) -> Option<usize>,
    ) -> Scanned<Option<u8>> {
        loop {
            let rest = &self.chunk[self.at..];
            let end = find_end(rest.as_bytes());
            let taken = &rest[..end.unwrap_or(rest.len())];
            piece.push_str(taken);
            self.at += taken.len();
            if !self.is_chunk_ascii {
                self.line_start += (taken.len() - taken.chars().count()) as u64;
            }
            if piece.len() as u64 > MAX_DECODED_BYTES {
                return Err(self.refusal("this value is longer than a record may be"));
            }
            if let Some(end) = end {
                return Ok(Some(rest.as_bytes()[end]));
            }
            if self.refill(column)?.is_none() {
                return Ok(None);
            }
        }
    }

    /// Reads an unquoted token, such as a number or `true`, and appends it to `literal` without
    /// validating it. Returns the byte after it, without consuming that byte.
    pub fn literal(&mut self, literal: &mut String) -> Scanned<Option<u8>> {
        let find_end = |rest: &[u8]| rest.iter().position(|&byte| !is_literal_byte(byte));
        self.gather(literal, self.column(), find_end)
    }

    /// Adds a string's contents to `text`. The next byte must be its opening quote.
    #[inline]
    pub fn string(&mut self, text: &mut String) -> Scanned<()> {
        let column = self.column();
        self.at += 1;
        loop {
            match self.gather(text, column, find_special)? {
                Some(b'"') => break,
                Some(b'\\') => self.escapes(text)?,
                None | Some(b'\n' | b'\r') => {
                    return Err(self.fault_at(column, "this string does not end on its line"));
                }
                Some(_) => return Err(self.fault("a control character must be escaped")),
            }
        }
        self.at += 1;
        Ok(())
    }

    /// Reads a backslash escape, and appends its character to `text`. If the escape is the first
    /// half of a surrogate pair, this reads the next escape too.
    fn escapes(&mut self, text: &mut String) -> Scanned<()> {
        let (mut column, mut unit) = (self.column(), self.escape()?);
        loop {
            let is_high = (0xd800..0xdc00).contains(&unit);
            let next = match is_high && self.peek()? == Some(b'\\') {
                true => Some((self.column(), self.escape()?)),
                false => None,
            };
            let units = [unit].into_iter().chain(next.map(|(_, unit)| unit));
            if let Some(Ok(letter)) = char::decode_utf16(units).next() {
                text.push(letter);
                return Ok(());
            }
            let Some(count) = &mut self.half_pairs else {
                return Err(self.fault_of(column, "this is half a surrogate pair", REPLACES));
            };
            *count += 1;
            text.push(char::REPLACEMENT_CHARACTER);
            let Some(next) = next else { return Ok(()) };
            (column, unit) = next;
        }
    }

    /// Reads one backslash escape, such as `\n` or `\u00e9`, and returns its UTF-16 code unit.
    fn escape(&mut self) -> Scanned<u16> {
        let column = self.column();
        self.at += 1;
        let byte = match self.take()? {
            Some(byte @ (b'"' | b'\\' | b'/')) => byte,
            Some(b'b') => 0x08,
            Some(b'f') => 0x0c,
            Some(b'n') => b'\n',
            Some(b'r') => b'\r',
            Some(b't') => b'\t',
            Some(b'u') => return self.hexadecimal(column),
            _ => {
                return Err(self.fault_at(column, "JSON has no such escape; a backslash is `\\\\`"));
            }
        };
        Ok(byte.into())
    }

    fn hexadecimal(&mut self, column: u64) -> Scanned<u16> {
        (0..4).try_fold(0, |unit, _| {
            match self.take()?.and_then(|byte| char::from(byte).to_digit(16)) {
                Some(digit) => Ok(unit << 4 | digit as u16),
                None => Err(self.fault_at(column, "`\\u` needs four hexadecimal digits")),
            }
        })
    }

    fn take(&mut self) -> Scanned<Option<u8>> {
        Ok(self.peek()?.inspect(|_| self.at += 1))
    }

    /// Makes the error for a next token that is not the `expected` one, with advice for common
    /// mistakes.
    #[cold]
    pub fn unexpected(&self, expected: &str) -> Box<Fault> {
        self.fault(match self.chunk[self.at..].chars().next() {
            None => format!("expected {expected}, but the text ends"),
            Some('/' | '#') => "JSON has no comments: remove them".into(),
            Some('\'' | '‘' | '’' | '“' | '”') => {
                "JSON's strings take straight double quotes".into()
            }
            Some(letter) if letter.is_ascii_graphic() => {
                format!("expected {expected}, found `{letter}`")
            }
            Some(letter) => format!("expected {expected}, found U+{:04X}", u32::from(letter)),
        })
    }
}
