//! Chooses a float's *scale*, the number of decimal places at which it is written as an integer.
//!
//! A slot's scale rises at once when a value needs more decimals. It falls only after a streak of
//! values that need fewer, so that it does not flip back and forth. See "Floats" in
//! docs/adaptive.md.

use crate::scaled::{BIT_PATTERN, Width};

const STREAK: u8 = 8;

#[derive(Clone, Copy, Default)]
pub struct ScaleNotes {
    /// How many consecutive floats needed fewer decimal places than the present scale has.
    streak: u8,
    /// The most decimal places that any float in the `streak` needed.
    needed: u8,
}

impl ScaleNotes {
    /// Returns the scale (decimal places) and the integer with which to write the float `bits`,
    /// such as `(1, 215)` for 21.5. `(present, previous)` is the same pair for the slot's previous
    /// float.
    #[inline(always)]
    pub fn choose(&mut self, width: Width, bits: u64, (present, previous): (u8, u64)) -> (u8, u64) {
        match width.integer_at(bits, present) {
            // 0.0 is the integer 0 at every scale, so it is no reason to change the scale.
            _ if bits == 0 => (present, 0),
            Some(integer) if present == 0 || integer as i64 % 10 != 0 => {
                self.streak = 0;
                (present, integer)
            }
            // The float might fit a smaller scale, but it repeats the previous float, which is
            // nearly free at the present scale. So it does not count toward lowering the scale.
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

/// The scale that remains once the trailing decimal zeros of `integer` are dropped. For example,
/// 2150 at scale 2 (21.50) needs only scale 1.
fn without_zeros(mut scale: u8, mut integer: i64) -> u8 {
    while scale > 0 && integer % 10 == 0 {
        (scale, integer) = (scale - 1, integer / 10);
    }
    scale
}
