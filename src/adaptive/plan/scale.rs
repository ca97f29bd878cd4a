//! Chooses the scale of a float. It rises at once, but falls only after a streak of values that
//! need less, so that it does not flip back and forth.

use crate::scaled::{BIT_PATTERN, Width};

const STREAK: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct ScaleNotes {
    /// How many values in a row would have done with a smaller scale, and the scale that they
    /// needed.
    streak: u8,
    needed: u8,
}

impl ScaleNotes {
    /// The scale and the integer for a float, in a slot whose previous float had these.
    #[inline(always)]
    pub fn choose(&mut self, width: Width, bits: u64, (present, previous): (u8, u64)) -> (u8, u64) {
        match width.integer_at(bits, present) {
            // Zero is 0 at every scale, and so says nothing about the right one.
            _ if bits == 0 => (present, 0),
            Some(integer) if present == 0 || integer as i64 % 10 != 0 => {
                self.streak = 0;
                (present, integer)
            }
            // A repeated value costs next to nothing as it is.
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

/// The scale that is left once the integer's trailing zeros are dropped.
fn without_zeros(mut scale: u8, mut integer: i64) -> u8 {
    while scale > 0 && integer % 10 == 0 {
        (scale, integer) = (scale - 1, integer / 10);
    }
    scale
}
