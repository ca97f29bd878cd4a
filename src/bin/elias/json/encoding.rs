//! Tells the encoding of a text from its first bytes, and hands it on as UTF-8.

use std::io::{self, Read};

use crate::records::MARK;

const CHUNK: usize = 1 << 16;
const SIGNATURE_LEN: usize = 4;

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// JSON starts with ASCII, so zeros show an encoding that has no byte-order mark.
    fn of(start: &[u8]) -> io::Result<Self> {
        let refusal = match start {
            [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] | [_, 0, 0, 0, ..] => {
                "this is UTF-32, or not text: save it as UTF-8"
            }
            [0xff, 0xfe, ..] | [_, 0, ..] => return Ok(Self::Utf16(u16::from_le_bytes)),
            [0xfe, 0xff, ..] | [0, _, ..] => return Ok(Self::Utf16(u16::from_be_bytes)),
            [0x1f, 0x8b, ..] | [0x28, 0xb5, 0x2f, 0xfd, ..] | [b'P', b'K', 3, 4, ..] => {
                "this is compressed: decompress it first"
            }
            _ if start.starts_with(&MARK) => "this is already a record file",
            _ => return Ok(Self::Utf8),
        };
        Err(io::Error::other(refusal))
    }
}

pub struct Text<R> {
    reader: R,
    encoding: Option<Encoding>,
    /// Read, and not yet handed on.
    raw: Vec<u8>,
    has_ended: bool,
}

impl<R: Read> Text<R> {
    pub fn new(reader: R) -> Self {
        Self {
            reader,
            encoding: None,
            raw: Vec::new(),
            has_ended: false,
        }
    }

    /// Replaces `chunk` with the next bytes, of which there are none only at the end.
    pub fn next_chunk(&mut self, chunk: &mut Vec<u8>) -> io::Result<()> {
        chunk.clear();
        while chunk.is_empty() && !(self.has_ended && self.raw.is_empty()) {
            self.read()?;
            if self.encoding.is_none() && (self.has_ended || self.raw.len() >= SIGNATURE_LEN) {
                self.encoding = Some(Encoding::of(&self.raw)?);
            }
            match self.encoding {
                None => {}
                Some(Encoding::Utf8) => std::mem::swap(chunk, &mut self.raw),
                Some(Encoding::Utf16(unit)) => self.convert(unit, chunk)?,
            }
        }
        Ok(())
    }

    fn read(&mut self) -> io::Result<()> {
        let start = self.raw.len();
        while !self.has_ended && self.raw.len() == start {
            self.raw.resize(start + CHUNK, 0);
            let outcome = self.reader.read(&mut self.raw[start..]);
            self.raw.truncate(start + outcome.as_ref().unwrap_or(&0));
            match outcome {
                Ok(count) => self.has_ended = count == 0,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Stops before a fault, and fails only if that comes first, so that its line is known.
    fn convert(&mut self, unit: fn([u8; 2]) -> u16, chunk: &mut Vec<u8>) -> io::Result<()> {
        let units = (self.raw.chunks_exact(2)).map(|pair| unit([pair[0], pair[1]]));
        let mut used = 0;
        for letter in char::decode_utf16(units).map_while(Result::ok) {
            chunk.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes());
            used += 2 * letter.len_utf16();
        }
        self.raw.drain(..used);
        let longest_letter = 4;
        if used == 0 && (self.raw.len() >= longest_letter || self.has_ended && !self.raw.is_empty())
        {
            return Err(io::Error::other("the UTF-16 text has half a character"));
        }
        Ok(())
    }
}
