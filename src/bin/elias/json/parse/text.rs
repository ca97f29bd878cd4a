//! Reads an input in UTF-8 or UTF-16, and yields it as chunks of valid UTF-8.

use std::io::{self, Read};

use super::encoding::{ByteOrder, Encoding, WINDOW_BYTES};
use super::flags::Reading;

pub enum Unreadable {
    Input(io::Error),
    /// An invalid UTF-8 sequence, which has been skipped so that reading can go on.
    Utf8,
    /// An incomplete UTF-16 character, which has been skipped so that reading can go on.
    Utf16,
}

pub struct Text<'a> {
    reader: Box<dyn Read + 'a>,
    reading: Reading,
    encoding: Option<Encoding>,
    buffer: Box<[u8]>,
    /// The range of `buffer` that has been read from the input, but not yet returned in a chunk.
    unused: std::ops::Range<usize>,
    has_ended: bool,
    /// Whether a signal, such as Ctrl-C, cut the input off in the middle of a line.
    pub is_cut: bool,
}

impl<'a> Text<'a> {
    pub fn new(reader: impl Read + 'a, reading: Reading) -> Self {
        Self {
            reader: Box::new(reader),
            reading,
            encoding: None,
            buffer: vec![0; WINDOW_BYTES].into(),
            unused: 0..0,
            has_ended: false,
            is_cut: false,
        }
    }

    /// Replaces `chunk` with the next piece of text, which is empty only at the end of the input.
    ///
    /// A chunk stops just before an invalid character, and the next call returns the error. That
    /// way the caller has seen all the text before the error, and knows its line number.
    pub fn next_chunk(&mut self, chunk: &mut String) -> Result<(), Unreadable> {
        chunk.clear();
        loop {
            let bytes = &self.buffer[self.unused.clone()];
            if self.encoding.is_none() {
                // A rotated log may start with more NULs than the buffer holds. So return leading
                // NULs now, before the encoding is known. Keep the last few for detecting it, and
                // take a multiple of four bytes so that UTF-16 and UTF-32 stay aligned.
                let nuls = bytes.iter().take_while(|&&byte| byte == 0).count();
                let spare_nuls = nuls.saturating_sub(4) / 4 * 4;
                if spare_nuls > 0 {
                    chunk.extend(std::iter::repeat_n('\0', spare_nuls));
                    self.unused.start += spare_nuls;
                    return Ok(());
                }
                let encoding = Encoding::of(bytes, self.has_ended, self.reading);
                self.encoding = encoding.map_err(Unreadable::Input)?;
            }
            let (start, fault) = match self.encoding {
                None => (Start::Incomplete, Unreadable::Utf8),
                Some(Encoding::Utf8) => (copy_utf8(bytes, chunk), Unreadable::Utf8),
                Some(Encoding::Utf16(order)) => {
                    (copy_utf16(bytes, order, chunk), Unreadable::Utf16)
                }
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
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                (self.has_ended, self.is_cut) = (true, true);
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }
}

/// What was found at the start of the bytes to decode: valid text or an invalid sequence, each with
/// its length in bytes, or too few bytes to tell.
enum Start {
    Valid(usize),
    Broken(usize),
    /// There are no bytes, or only the first bytes of a character.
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

fn copy_utf16(bytes: &[u8], order: ByteOrder, chunk: &mut String) -> Start {
    let units = bytes.chunks_exact(2).map(|pair| order([pair[0], pair[1]]));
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
