//! Shortcuts for the short strings that fill most records.

use crate::{Error, ErrorKind, Result};

/// Copies between slices of equal length. A call to `memcpy` costs more than a short copy does.
#[inline(always)]
pub(super) fn copy(to: &mut [u8], from: &[u8]) {
    #[inline(always)]
    fn copy_both_ends<const N: usize>(to: &mut [u8], from: &[u8]) {
        let back = from.len() - N;
        to[..N].copy_from_slice(&from[..N]);
        to[back..back + N].copy_from_slice(&from[back..]);
    }

    match from.len() {
        33.. => to.copy_from_slice(from),
        16.. => copy_both_ends::<16>(to, from),
        8.. => copy_both_ends::<8>(to, from),
        4.. => copy_both_ends::<4>(to, from),
        2.. => copy_both_ends::<2>(to, from),
        1 => to[0] = from[0],
        0 => {}
    }
}

/// Checks that `bytes` are UTF-8.
#[inline(always)]
pub(crate) fn as_text(bytes: &[u8]) -> Result<&str> {
    core::str::from_utf8(bytes).map_err(|_| Error::new(ErrorKind::InvalidUtf8))
}
