//! An adaptive code for an unsigned number that is often zero, or has a typical size, or both.
//!
//! A prediction first says whether the number is zero. Any other number is written in an adaptive
//! Rice code, or in Elias δ if the sizes vary widely. A third code is used when it has lately been
//! cheaper: a prefix code for the number's *bucket* (a range of values), followed by extra bits, as
//! for a length in DEFLATE. See "Numbers" in docs/adaptive.md.

use super::access::Access;
use super::flag::MissRate;
use super::lane::{BITS_AT_ONCE, Lane, RICE_ESCAPE};
use super::prefix_code::{CodeId, Codes, ESCAPE, PrefixCode};
use crate::Error;

/// One bit, in the unit of the moving averages of bit lengths, which is 1/256 of a bit.
pub const ONE_BIT: i16 = 256;
/// If the numbers' bit lengths vary by this much, no Rice parameter fits, and Elias δ is used.
const WIDE_SPREAD: i16 = 4 * ONE_BIT;
/// While the prefix code saves at least this much per number over the Rice or δ code, a
/// [`Magnitude`] updates its statistics less often: every `SLOW_PERIOD` values.
const CLEAR_ADVANTAGE: i16 = ONE_BIT / 8;
/// The usual number of values between two updates of a [`Magnitude`]'s statistics.
const PERIOD: u8 = 7;
const SLOW_PERIOD: u8 = 19;
/// The statistics are updated after each of the first 16 values, and only periodically after that.
const EARLY_UPDATES: u8 = 16;
/// The number of buckets: the ranges of values into which [`bucket_of`] divides all `u64`s.
const BUCKETS: usize = 252;

#[inline]
pub fn bit_len(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// The index of the *bucket* (range of values) that holds `value`. Numbers share a bucket if they
/// have the same bit length and the same three highest bits.
#[inline]
pub fn bucket_of(value: u64) -> u8 {
    let extra = (value | 4).ilog2() - 2;
    (4 * u64::from(extra) + (value >> extra)) as u8
}

/// How many low bits are written after the index of a bucket (a range of values), to pick one
/// number from that range.
#[inline]
pub fn extra_bits(bucket: usize) -> u32 {
    (bucket as u32 / 4).saturating_sub(1)
}

/// Decides after which values to update the statistics. An update takes longer than coding a value,
/// so after the first few values it happens only once in a period.
#[derive(Clone, Copy, Default)]
pub struct Schedule {
    updates: u8,
    to_skip: u8,
}

impl Schedule {
    /// Counts a value, and returns whether to update the statistics now.
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        // `to_skip` wraps below zero when it is time to update. The caller then calls
        // `start_update`, which resets it.
        let is_update;
        (self.to_skip, is_update) = self.to_skip.overflowing_sub(1);
        is_update
    }

    /// Called when the model becomes a dictionary. Unless nothing has been learned yet, skips the
    /// update after the next value: a message usually codes one value and then discards this state.
    pub fn end_training(&mut self) {
        self.to_skip = self.updates.min(1);
    }

    /// Call it at the start of each update, to schedule the next update. Returns a shift: each
    /// moving average should move by its error `>> shift`. Early updates shift least, to learn
    /// fast.
    #[inline]
    pub fn start_update(&mut self, period: u8) -> u8 {
        let shift = (self.updates / 2).min(3);
        self.updates += u8::from(self.updates < EARLY_UPDATES);
        self.to_skip = if self.updates == EARLY_UPDATES {
            period - 1
        } else {
            0
        };
        shift
    }
}

/// The adaptive state for coding one sequence of unsigned numbers.
#[derive(Clone, Copy, Default)]
pub struct Magnitude {
    /// The miss rate of the prediction that the number is zero.
    zero: MissRate,
    schedule: Schedule,
    /// How many values are coded between the latest update of the statistics and the next update.
    interval: u8,
    uses_code: bool,
    /// A moving average of the numbers' bit length.
    mean_len: i16,
    /// A moving average of how far a number's bit length is from `mean_len`.
    spread: i16,
    /// A prefix code for the number's bucket (see [`bucket_of`]). Unlike the Rice code, it fits any
    /// distribution, but it is slow to follow a change.
    code: CodeId,
    /// A moving average of the bits per number that the prefix code saves over the Rice or δ code.
    advantage: i16,
}

impl Magnitude {
    /// The miss rate of the prediction that the number is zero.
    #[inline]
    pub fn zero(&self) -> MissRate {
        self.zero
    }

    #[inline(always)]
    pub fn code<L: Lane>(&mut self, lane: &mut L, codes: &mut Access<Codes>, value: u64) -> u64 {
        let is_asked = self.zero.is_worth_asking();
        if is_asked && self.zero.code(lane, value == 0) {
            return 0;
        }
        let least = u64::from(is_asked);
        let value = value.wrapping_sub(least);
        let value = match codes.learning().and_then(|codes| codes.get_mut(self.code)) {
            Some(code) => {
                let (value, bucket) = self.code_size(lane, Some(code), value);
                code.count(bucket);
                value
            }
            None => self.code_size(lane, codes.get(self.code), value).0,
        };
        if self.schedule.tick() {
            self.update::<L>(codes, value, is_asked);
        }
        value.wrapping_add(least)
    }

    /// Codes `value` in the prefix code, the Rice code or Elias δ, whichever is in use. Returns the
    /// number and its [`bucket_of`].
    #[inline(always)]
    fn code_size(&self, lane: &mut impl Lane, code: Option<&PrefixCode>, value: u64) -> (u64, u8) {
        let value = match code {
            Some(code) if self.uses_code => return code_by_bucket(lane, code, value),
            _ if self.spread < WIDE_SPREAD => lane.rice(value, self.low_bits()),
            _ => lane.delta(value),
        };
        (value, bucket_of(value))
    }

    #[inline]
    fn low_bits(&self) -> u32 {
        self.mean_len as u32 / ONE_BIT as u32
    }

    #[cold]
    #[inline(never)]
    fn update<L: Lane>(&mut self, codes: &mut Access<Codes>, value: u64, was_asked: bool) {
        if let Some(code) = codes.learning().and_then(|codes| codes.get_mut(self.code)) {
            code.advance(self.interval.into(), L::READS);
        }
        if let Some(code) = codes.get(self.code).filter(|code| code.is_built()) {
            let saved = self.saving_by(code, value).clamp(-64, 64) * i32::from(ONE_BIT);
            self.advantage += ((saved - i32::from(self.advantage)) >> 5) as i16;
            self.uses_code = self.advantage >= 0;
        }
        if let (true, Some(codes)) = (self.schedule.updates + 1 == EARLY_UPDATES, codes.learning())
        {
            self.code = codes.add();
        }
        let surprise = bit_len(value).min(63) as i16 * ONE_BIT - self.mean_len;
        self.mean_len += surprise >> self.schedule.start_update(PERIOD);
        self.spread += (surprise.abs() - self.spread) >> 4;
        if self.advantage >= CLEAR_ADVANTAGE {
            self.schedule.to_skip = SLOW_PERIOD - 1;
        }
        self.interval = self.schedule.to_skip + 1;
        if !was_asked {
            self.zero.learn(value == 0);
        }
    }

    /// How many bits the prefix code `code` saves on `value`, compared with the Rice or δ code.
    #[inline]
    fn saving_by(&self, code: &PrefixCode, value: u64) -> i32 {
        let (bucket, low_bits) = (bucket_of(value).into(), self.low_bits());
        let with = match code.codeword(bucket).1 {
            0 => code.codeword(ESCAPE).1 + delta_len(value),
            len => len + extra_bits(bucket),
        };
        let without = match (value >> low_bits).checked_sub(RICE_ESCAPE.into()) {
            _ if self.spread >= WIDE_SPREAD => delta_len(value),
            None => (value >> low_bits) as u32 + 1 + low_bits,
            Some(rest) => RICE_ESCAPE + delta_len(rest) + low_bits,
        };
        without as i32 - with as i32
    }

    pub fn end_training(&mut self) {
        self.schedule.end_training();
    }

    /// Rebuilds the prefix code (if there is one) from `counts`, and switches to it. `counts` gives
    /// the expected frequencies of the numbers 0, 1, 2 and so on. Used when making a dictionary.
    pub fn expect(&mut self, codes: &mut Codes, counts: impl Iterator<Item = u16>) {
        if let Some(code) = codes.get_mut(self.code) {
            let mut by_bucket = [0u16; 256];
            for (value, count) in (0..).zip(counts) {
                let total = &mut by_bucket[usize::from(bucket_of(value))];
                *total = total.saturating_add(count);
            }
            code.build(&by_bucket, true);
            (self.zero, self.advantage, self.uses_code) = (MissRate::ALWAYS, 64 * ONE_BIT, true);
        }
    }
}

/// The number of bits in the Elias δ codeword of `value` + 1.
fn delta_len(value: u64) -> u32 {
    let len = value.checked_add(1).map_or(65, bit_len);
    len + 2 * len.ilog2()
}

/// Codes a number as the codeword of its bucket (a range of values), and then its offset in that
/// range. Both take a single read or write if they fit. Returns the number and its bucket.
#[inline(always)]
fn code_by_bucket<L: Lane>(lane: &mut L, code: &PrefixCode, value: u64) -> (u64, u8) {
    if L::READS {
        let bits = lane.peek();
        let (bucket, len) = code.symbol_at(bits);
        // `bucket` may also be `ESCAPE` or an invalid symbol. For those, `extra` is over 60, so
        // they fail the test below and take the slow path.
        let extra = extra_bits(bucket);
        if len + extra <= BITS_AT_ONCE {
            lane.skip(len + extra);
            let head = bucket as u64 - 4 * u64::from(extra);
            return (
                head << extra | bits << len >> 1 >> (63 - extra),
                bucket as u8,
            );
        }
    } else {
        let (bucket, extra) = (bucket_of(value), (value | 4).ilog2() - 2);
        let (codeword, len) = code.codeword(bucket.into());
        if len != 0 && len + extra <= BITS_AT_ONCE {
            lane.put(
                codeword << extra | value & !(u64::MAX << extra),
                len + extra,
            );
            return (value, bucket);
        }
    }
    let value = code_by_bucket_slowly(lane, code, value);
    (value, bucket_of(value))
}

#[cold]
fn code_by_bucket_slowly(lane: &mut impl Lane, code: &PrefixCode, value: u64) -> u64 {
    match code.code(lane, bucket_of(value)) {
        ESCAPE => lane.delta(value),
        BUCKETS.. => {
            lane.fail(Error::too_wide());
            0
        }
        bucket => {
            let extra = extra_bits(bucket);
            let head = bucket as u64 - 4 * u64::from(extra);
            head << extra | lane.bits(value & !(u64::MAX << extra), extra)
        }
    }
}
