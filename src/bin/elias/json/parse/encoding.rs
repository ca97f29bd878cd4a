//! Finds a text's encoding from its first bytes, and refuses an input that is not text.
//!
//! JSON starts with an ASCII character, so UTF-16 without a byte-order mark has a zero in its first
//! two bytes. But a UTF-8 log may also start with NULs, after a crash or a log rotation. So an
//! early zero only suggests UTF-16, and the bytes after it have to confirm that.

use std::{io, str};

use super::flags::Reading;
use crate::records::MARK;

/// The encoding is chosen from at most this many bytes.
pub const WINDOW_BYTES: usize = 1 << 16;
/// The length of the longest magic number or byte-order mark that is looked for.
const SIGNATURE_LEN: usize = 4;

/// Each format's magic number, and the command that decompresses it.
const COMPRESSORS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "gzip -dc"),
    (b"\x28\xb5\x2f\xfd", "zstd -dc"),
    (b"\xfd7zX", "xz -dc"),
    (b"BZh", "bzip2 -dc"),
    (b"\x04\x22\x4d\x18", "lz4 -dc"),
    (b"PK\x03\x04", "unzip -p"),
];

/// A function that combines two bytes into a UTF-16 code unit, little-endian or big-endian.
pub type ByteOrder = fn([u8; 2]) -> u16;

#[derive(Clone, Copy)]
pub enum Encoding {
    Utf8,
    Utf16(ByteOrder),
}

impl Encoding {
    /// Detects the encoding from `start`, the input's first bytes. Returns `None` if more bytes are
    /// needed to tell.
    pub fn of(start: &[u8], has_ended: bool, reading: Reading) -> io::Result<Option<Self>> {
        // Whether there will be no more bytes to judge by.
        let is_final = has_ended || start.len() == WINDOW_BYTES;
        // Normally wait for enough bytes to recognise a magic number or byte-order mark. None of
        // those contains a line feed, so a very short first line can be judged at once.
        let is_short_line = start.len() > 1 && start.contains(&b'\n');
        if start.len() < SIGNATURE_LEN && !is_short_line && !is_final {
            return Ok(None);
        }
        if let Some((_, command)) = COMPRESSORS.iter().find(|it| start.starts_with(it.0)) {
            let advice = format!("this is compressed: decompress it first, as with `{command}`");
            return Err(io::Error::other(advice));
        }
        if start.starts_with(&MARK) {
            return Err(io::Error::other("this is already a record file"));
        }
        if is_utf32(start) {
            let advice = "this is UTF-32, or not text: save it as UTF-8";
            return Err(io::Error::other(advice));
        }
        let nuls = start.iter().take_while(|&&byte| byte == 0).count() / 2 * 2;
        let text = &start[nuls..];
        let confirm = |order| Self::confirm(text, order, is_final, has_ended, reading);
        Ok(match text {
            [0xff, 0xfe, ..] => Some(Self::Utf16(u16::from_le_bytes)),
            [0xfe, 0xff, ..] => Some(Self::Utf16(u16::from_be_bytes)),
            [_, _] if nuls > 0 && is_final => Some(Self::Utf8),
            [_, 0, ..] => confirm(u16::from_le_bytes),
            [0, _, ..] => confirm(u16::from_be_bytes),
            // The input starts with NULs, and no whole line has followed yet. Wait for more: the
            // text may not have begun, or may turn out to be UTF-32.
            _ if nuls > 0 && !text.contains(&b'\n') && !is_final => None,
            _ => Some(Self::Utf8),
        })
    }

    /// Tells UTF-16 from UTF-8, for a `text` that has a NUL in its first two bytes.
    ///
    /// It counts two kinds of evidence, and the larger count wins. ASCII characters paired with a
    /// zero byte suggest UTF-16. Lines of valid UTF-8 suggest UTF-8. Neither is proof alone: UTF-8
    /// may contain stray NULs, and a UTF-16 letter such as U+4E0A contains the byte of a line feed.
    fn confirm(
        text: &[u8],
        order: ByteOrder,
        is_final: bool,
        has_ended: bool,
        reading: Reading,
    ) -> Option<Self> {
        let (first, rest) = text.split_at(2);
        let has_quote = first.contains(&b'"');
        let unit = |pair: &[u8]| order([pair[0], pair[1]]);
        // For valid JSON in UTF-16, the second character is enough to decide: either it is ASCII,
        // or the first character was a quote that opened a string.
        match rest.get(..2).map(unit) {
            Some(1..0x80) => return Some(Self::Utf16(order)),
            Some(0x80..) if has_quote && !reading.lenient => return Some(Self::Utf16(order)),
            // Wait for more bytes, so that the choice does not depend on how fast a pipe delivers
            // them. Only `--live` cannot afford to wait.
            _ if !is_final && !reading.live => return None,
            _ => {}
        }

        let units: Vec<u16> = text.chunks_exact(2).map(unit).collect();
        // Count the code units that are ASCII, except those right after a zero unit. In UTF-8, the
        // last of a series of NULs and the byte after it would also look like such a unit.
        let is_ascii = |pair: &[u16]| pair[0] != 0 && (1..0x80).contains(&pair[1]);
        let ascii = units.windows(2).filter(|pair| is_ascii(pair)).count();
        let is_even = text.len() % 2 == 0;
        let ends_in_ascii = is_even && units.windows(2).next_back().is_some_and(is_ascii);
        let is_utf8 = |bytes| str::from_utf8(bytes).is_ok();
        // Count the lines that are valid UTF-8, except those with only one byte before the line
        // feed. UTF-16 in the Gurmukhi script looks like such lines, since each letter has a 0x0A
        // byte.
        let lines = (rest.split_inclusive(|&byte| byte == b'\n'))
            .filter(|line| line.len() > 2 && line.ends_with(b"\n") && is_utf8(line))
            .count();
        let utf16_lines = units[1..].iter().filter(|&&unit| unit == 0x0a).count();
        if ends_in_ascii || ascii + utf16_lines > lines {
            return Some(Self::Utf16(order));
        }
        // In little-endian UTF-16 a line feed is `0A 00`. If the text ends in `0A`, the `00` may
        // not have arrived yet, or may have been cut off.
        let awaits_zero = first[1] == 0 && !is_even && rest.ends_with(b"\n");
        if is_final {
            let is_one_letter = rest.len() == usize::from(awaits_zero);
            let is_open_line = !rest.contains(&b'\n') || has_ended && !rest.ends_with(b"\n");
            // Many invalid bytes suggest UTF-16. For example, about a third of the bytes of Chinese
            // text in UTF-16 are invalid as UTF-8.
            let invalid: usize = text.utf8_chunks().map(|it| it.invalid().len()).sum();
            let is_one_utf16_line = is_open_line && is_even && invalid > text.len() / 8;
            return Some(match is_one_letter || is_one_utf16_line {
                true => Self::Utf16(order),
                false => Self::Utf8,
            });
        }
        // `--live` must not wait for a second line, so one line of valid UTF-8 decides for UTF-8.
        // The exception is a 0x0A byte inside an unclosed string, which is more likely half of a
        // UTF-16 letter than a line feed.
        let line_end = 2 + rest.iter().rposition(|&byte| byte == b'\n')?;
        let is_in_string = has_quote && !text[2..line_end].contains(&b'"');
        let has_line = lines > 0 || is_utf8(&text[..line_end]);
        (has_line && !is_in_string && !awaits_zero).then_some(Self::Utf8)
    }
}

/// Whether `start` begins with UTF-32's byte-order mark, or with two plausible UTF-32 characters.
fn is_utf32(start: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes]
        .iter()
        .any(|order| {
            let mut units = (start.chunks_exact(4)).map(|it| order([it[0], it[1], it[2], it[3]]));
            matches!(
                (units.next(), units.next()),
                (Some(0xfeff), _) | (Some(1..=0xff), Some(1..=0x10_ffff))
            )
        })
}
