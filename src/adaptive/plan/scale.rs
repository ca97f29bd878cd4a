//! Chooses the scale of a float. It rises at once, but falls only after a streak of values that need
//! less, so that it does not flip back and forth.

use crate::scaled::{BIT_PATTERN, Width};

const STREAK: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct ScaleNotes {
    /// How many values in a row would have done with a smaller scale, and the scale that they needed.
    streak: u8,
    needed: u8,
}

impl ScaleNotes {
    /// The scale and the integer for a float, in a slot whose previous float had these.
    #[inline(always)]
    pub fn choose(&mut self, width: Width, bits: u64, (scale, previous): (u8, u64)) -> (u8, u64) {
        match width.integer_at(bits, scale) {
            Some(integer) if scale == 0 || integer as i64 % 10 != 0 => {
                self.streak = 0;
                (scale, integer)
            }
            // A repeated value costs next to nothing as it is.
            Some(integer) if integer == previous => (scale, integer),
            None if scale == BIT_PATTERN && width.pattern_of(bits) == previous => (scale, previous),
            integer => self.reconsider(width, bits, scale, integer.is_some()),
        }
    }

    #[inline(never)]
    fn reconsider(&mut self, width: Width, bits: u64, present: u8, fits: bool) -> (u8, u64) {
        let needed = width.shortest(bits).map_or(BIT_PATTERN, |(scale, _)| scale);
        let mut scale = if fits || present == BIT_PATTERN {
            present
        } else {
            needed
        };
        if needed < scale {
            self.needed = if self.streak == 0 {
                needed
            } else {
                self.needed.max(needed)
            };
            self.streak += 1;
            if self.streak == STREAK {
                (scale, self.streak) = (self.needed, 0);
            }
        } else {
            self.streak = 0;
        }
        let integer = width.integer_at(bits, scale);
        integer.map_or((BIT_PATTERN, width.pattern_of(bits)), |integer| {
            (scale, integer)
        })
    }
}
