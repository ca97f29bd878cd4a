//! Chooses a float's *scale*, the number of decimal places at which it is written as an integer.
//!
//! A slot's scale rises at once when a value needs more decimals. It falls only after a streak of
//! values that need fewer, so that it does not flip back and forth. See "Floats" in
//! docs/adaptive.md.

use crate::scaled::{BIT_PATTERN, Width};

const STREAK: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct ScaleNotes {
    /// How many consecutive values would have fitted a smaller scale. `needed` is the largest scale
    /// that any of them needed.
    streak: u8,
    needed: u8,
}

impl ScaleNotes {
    /// Returns the scale and the scaled integer for a float. `present` and `previous` are the scale
    /// and the integer of the slot's previous float.
    #[inline(always)]
    pub fn choose(&mut self, width: Width, bits: u64, (present, previous): (u8, u64)) -> (u8, u64) {
        match width.integer_at(bits, present) {
            // Zero is 0 at every scale, and so says nothing about the right one.
            _ if bits == 0 => (present, 0),
            Some(integer) if present == 0 || integer as i64 % 10 != 0 => {
                self.streak = 0;
                (present, integer)
            }
            // A repeated value is nearly free at the present scale, so it does not count toward a
            // streak.
            Some(integer) if integer == previous => (present, previous),
            None if present == BIT_PATTERN && width.pattern_of(bits) == previous => {
                (present, previous)
            }
            integer => self.reconsider(width, bits, present, integer),
        }
    }

    #[inline(never)]
    fn reconsider(
        &mut self,
        width: Width,
        bits: u64,
        present: u8,
        integer: Option<u64>,
    ) -> (u8, u64) {
        let pattern = (BIT_PATTERN, width.pattern_of(bits));
        let (kept, needed) = match integer {
            Some(integer) => ((present, integer), without_zeros(present, integer as i64)),
            None => match width.shortest(bits) {
                Some((needed, _)) if present == BIT_PATTERN => (pattern, needed),
                shortest => {
                    self.streak = 0;
                    return shortest.unwrap_or(pattern);
                }
            },
        };
        self.needed = if self.streak == 0 {
            needed
        } else {
            self.needed.max(needed)
        };
        self.streak = (self.streak + 1) % STREAK;
        let lower = (self.streak == 0).then(|| width.integer_at(bits, self.needed));
        lower
            .flatten()
            .map_or(kept, |integer| (self.needed, integer))
    }
}

/// The smallest scale that represents the same number as `integer` does at `scale`.
fn without_zeros(mut scale: u8, mut integer: i64) -> u8 {
    while scale > 0 && integer % 10 == 0 {
        (scale, integer) = (scale - 1, integer / 10);
    }
    scale
}
