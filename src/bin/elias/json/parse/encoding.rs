//! Tells the encoding of a text from its first bytes, and hands it on as valid UTF-8.

use std::io::{self, Read};

use crate::records::MARK;

const CHUNK: usize = 1 << 16;
const SIGNATURE_LEN: usize = 4;

const COMPRESSORS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "gzip -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd -dc"),
    (b"\xfd7zX", "xz -dc"),
    (b"BZh", "bzip2 -dc"),
    (b"\x04\x22\x4d\x18", "lz4 -dc"),
    (b"PK\x03\x04", "unzip -p"),
];

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// JSON starts with ASCII, so zeros show an encoding that has no byte-order mark.
    fn of(start: &[u8]) -> io::Result<Self> {
        if let Some((_, command)) = COMPRESSORS.iter().find(|it| start.starts_with(it.0)) {
            let advice = format!("this is compressed: decompress it first, as with `{command}`");
            return Err(io::Error::other(advice));
        }
        let refusal = match start {
            // A log that was truncated under its writer starts with a hole.
            [0, 0, 0, 0, ..] => return Ok(Self::Utf8),
            [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
                "this is UTF-32, or not text: save it as UTF-8"
            }
            [0xff, 0xfe, ..] | [_, 0, ..] => return Ok(Self::Utf16(u16::from_le_bytes)),
            [0xfe, 0xff, ..] | [0, _, ..] => return Ok(Self::Utf16(u16::from_be_bytes)),
            _ if start.starts_with(&MARK) => "this is already a record file",
            _ => return Ok(Self::Utf8),
        };
        Err(io::Error::other(refusal))
    }

    /// No signature has a line feed, so a short first line need not wait for the second.
    fn is_shown_by(start: &[u8]) -> bool {
        start.len() >= SIGNATURE_LEN
            || (start.len() > 1 && start.contains(&b'\n') && !start.contains(&0))
    }
}

pub enum Unreadable {
    Input(io::Error),
    /// One broken character, after which the text can be read on.
    Utf8,
    Utf16,
}

pub struct Text<'a> {
    reader: Box<dyn Read + 'a>,
    encoding: Option<Encoding>,
    buffer: Box<[u8]>,
    /// The part of the buffer that is read, and not yet handed on.
    unused: std::ops::Range<usize>,
    has_ended: bool,
}

impl<'a> Text<'a> {
    pub fn new(reader: impl Read + 'a) -> Self {
        Self {
            reader: Box::new(reader),
            encoding: None,
            buffer: vec![0; CHUNK].into(),
            unused: 0..0,
            has_ended: false,
        }
    }

    /// Replaces `chunk` with the next text, which is empty only at the end. It stops before a broken
    /// character, and fails only if that comes first, so that its line is known.
    pub fn next_chunk(&mut self, chunk: &mut String) -> Result<(), Unreadable> {
        chunk.clear();
        loop {
            let bytes = &self.buffer[self.unused.clone()];
            if self.encoding.is_none() && (self.has_ended || Encoding::is_shown_by(bytes)) {
                self.encoding = Some(Encoding::of(bytes).map_err(Unreadable::Input)?);
            }
            let (start, fault) = match self.encoding {
                None => (Start::Incomplete, Unreadable::Utf8),
                Some(Encoding::Utf8) => (copy_utf8(bytes, chunk), Unreadable::Utf8),
                Some(Encoding::Utf16(unit)) => (copy_utf16(bytes, unit, chunk), Unreadable::Utf16),
            };
            let (len, outcome) = match start {
                Start::Valid(len) => (len, Ok(())),
                Start::Broken(len) => (len, Err(fault)),
                Start::Incomplete if !self.has_ended => {
                    self.read().map_err(Unreadable::Input)?;
                    continue;
                }
                Start::Incomplete if bytes.is_empty() => (0, Ok(())),
                Start::Incomplete => (bytes.len(), Err(fault)),
            };
            self.unused.start += len;
            return outcome;
        }
    }

    fn read(&mut self) -> io::Result<()> {
        self.buffer.copy_within(self.unused.clone(), 0);
        self.unused = 0..self.unused.len();
        match self.reader.read(&mut self.buffer[self.unused.end..]) {
            Ok(0) => self.has_ended = true,
            Ok(count) => self.unused.end += count,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// What some bytes start with, and how many of them that is.
enum Start {
    Valid(usize),
    Broken(usize),
    /// Part of a character, or nothing.
    Incomplete,
}

fn copy_utf8(bytes: &[u8], chunk: &mut String) -> Start {
    let valid = match std::str::from_utf8(bytes) {
        Ok("") => return Start::Incomplete,
        Ok(text) => text,
        Err(error) if error.valid_up_to() > 0 => {
            return copy_utf8(&bytes[..error.valid_up_to()], chunk);
        }
        Err(error) => return error.error_len().map_or(Start::Incomplete, Start::Broken),
    };
    chunk.push_str(valid);
    Start::Valid(valid.len())
}

fn copy_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16, chunk: &mut String) -> Start {
    let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]]));
    let mut len = 0;
    for letter in char::decode_utf16(units).map_while(Result::ok) {
        chunk.push(letter);
        len += 2 * letter.len_utf16();
    }
    let longest_letter = 4;
    match len {
        0 if bytes.len() < longest_letter => Start::Incomplete,
        0 => Start::Broken(2),
        _ => Start::Valid(len),
    }
}
