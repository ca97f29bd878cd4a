//! Finds the *special* bytes, which a JSON string must escape: quotes, backslashes and control
//! characters. It tests eight bytes at a time in a 64-bit word, which is known as SWAR.

/// A word with 1 in each of its eight bytes: `0x0101_0101_0101_0101`.
const ONES: u64 = u64::MAX / 255;

/// Finds the lowest byte of `word` that JSON must escape, and returns a mask with that byte's top
/// bit set, or 0 if there is none. Higher bytes may be marked falsely, when the subtraction
/// borrows.
#[inline]
fn mark_special(word: u64) -> u64 {
    let below = |word: u64, bound: u64| word.wrapping_sub(ONES * bound) & !word & (ONES << 7);
    let equal = |byte: u8| below(word ^ (ONES * u64::from(byte)), 1);
    equal(b'"') | equal(b'\\') | below(word, 0x20)
}

/// Returns the offset of the first quote, backslash or control character.
#[inline]
pub fn find_special(bytes: &[u8]) -> Option<usize> {
    let mut at = 0;
    while let Some(&eight) = bytes[at..].first_chunk() {
        let found = mark_special(u64::from_le_bytes(eight));
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 8;
    }
    (at..bytes.len()).find(|&at| matches!(bytes[at], b'"' | b'\\' | ..0x20))
}

/// Appends `text` to `json` in quotes. If `text` needs escaping, this appends nothing and returns
/// `false`. It checks and copies eight bytes at a time, which beats `memcpy` for short strings.
#[inline(always)]
pub fn push_quoted(json: &mut Vec<u8>, text: &str) -> bool {
    let (start, mut rest, mut found) = (json.len(), text.as_bytes(), 0);
    json.push(b'"');
    while let Some((eight, after)) = rest.split_first_chunk() {
        found |= mark_special(u64::from_le_bytes(*eight));
        json.extend_from_slice(eight);
        rest = after;
    }
    let (last, shift) = (short_word(rest), 8 * rest.len());
    // The last word is padded with zeros, which must not count as control characters.
    if found | (mark_special(last) & !(u64::MAX << shift)) != 0 {
        json.truncate(start);
        return false;
    }
    json.extend_from_slice(&(last | (u64::from(b'"') << shift)).to_le_bytes());
    json.truncate(start + text.len() + 2);
    true
}

/// Reads up to seven bytes as a little-endian word. Overlapping loads avoid a loop.
#[inline]
fn short_word(bytes: &[u8]) -> u64 {
    let len = bytes.len();
    if let (Some(&low), Some(&high)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [low, high] = [low, high].map(|half| u64::from(u32::from_le_bytes(half)));
        return low | (high << (8 * (len - 4)));
    }
    let byte = |at: usize| u64::from(bytes[at]) << (8 * at);
    match len {
        0 => 0,
        _ => byte(0) | byte(len / 2) | byte(len - 1),
    }
}
