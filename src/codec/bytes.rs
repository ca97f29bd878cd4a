//! Fast copying and UTF-8 validation of short strings, which are the most common kind.

use super::SHORTCUTS;
use crate::{Error, ErrorKind, Result};

/// The longest string, in bytes, that takes this file's fast paths.
pub(super) const SHORT: usize = 32;

/// Copies between slices of equal length. A call to `memcpy` costs more than a short copy does.
// Inlining is forced, so that writing a short string makes no call at all.
#[inline(always)]
pub(super) fn copy(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn copy_both_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let back = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[back..back + N].copy_from_slice(&from[back..]);
    }

    debug_assert_eq!(to.len(), from.len());
    match from.len() {
        _ if !SHORTCUTS || from.len() > SHORT => to.copy_from_slice(from),
        16.. => copy_both_ends::<16>(to, from),
        8.. => copy_both_ends::<8>(to, from),
        4.. => copy_both_ends::<4>(to, from),
        2.. => copy_both_ends::<2>(to, from),
        1 => to[0] = from[0],
        0 => {}
    }
}

/// Whether `bytes` are at most [`SHORT`] long and all ASCII. Instead of looping, it covers the
/// bytes with a few wide loads, which may overlap.
#[inline]
fn is_short_ascii(bytes: &[u8]) -> bool {
    let len = bytes.len();
    let word = |at: usize| {
        bytes[at..]
            .first_chunk()
            .map_or(u64::MAX, |word| u64::from_ne_bytes(*word))
    };
    let half = |at: usize| {
        bytes[at..]
            .first_chunk()
            .map_or(u32::MAX, |half| u32::from_ne_bytes(*half))
    };
    let all = match len {
        _ if len > SHORT => return false,
        16.. => word(0) | word(8) | word(len - 16) | word(len - 8),
        8.. => word(0) | word(len - 8),
        4.. => (half(0) | half(len - 4)).into(),
        1.. => (bytes[0] | bytes[len / 2] | bytes[len - 1]).into(),
        0 => 0,
    };
    all & 0x8080_8080_8080_8080 == 0
}

/// Checks that `bytes` are UTF-8.
#[inline]
pub(crate) fn as_text(bytes: &[u8]) -> Result<&str> {
    if SHORTCUTS && is_short_ascii(bytes) {
        #[allow(unsafe_code)]
        // SAFETY: every byte is below 0x80, and such bytes are UTF-8 in any order.
        return Ok(unsafe { core::str::from_utf8_unchecked(bytes) });
    }
    core::str::from_utf8(bytes).map_err(|_| Error::new(ErrorKind::InvalidUtf8))
}

#[cfg(test)]
mod tests {
    use super::{SHORT, copy, is_short_ascii};

    #[test]
    fn a_copy_of_any_length_is_exact() {
        let from: [u8; 2 * SHORT] = core::array::from_fn(|index| index as u8 + 1);
        for len in 0..from.len() {
            let mut to = [0; 2 * SHORT];
            copy(&mut to[..len], &from[..len]);
            assert_eq!(to[..len], from[..len]);
        }
    }

    #[test]
    fn the_ascii_test_sees_every_byte() {
        for len in 0..=SHORT {
            assert!(is_short_ascii(&[0x7f; SHORT][..len]));
            for at in 0..len {
                let mut bytes = [0; SHORT];
                bytes[at] = 0x80;
                assert!(!is_short_ascii(&bytes[..len]));
            }
        }
    }
}
