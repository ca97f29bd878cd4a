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

/// The moving averages here are in 256ths of a bit.
pub const ONE_BIT: i16 = 256;
/// If the numbers' bit lengths vary by this much, no Rice parameter fits, and Elias δ is used.
const WIDE_SPREAD: i16 = 4 * ONE_BIT;
/// While the prefix code saves this much on each number, the statistics are updated only every
/// `SLOW_PERIOD` values instead of every `PERIOD`.
const CLEAR_ADVANTAGE: i16 = ONE_BIT / 8;
const PERIOD: u8 = 7;
const SLOW_PERIOD: u8 = 19;
/// The statistics are updated after each of the first 16 values, and only periodically after that.
const EARLY_UPDATES: u8 = 16;
/// The number of buckets, which together cover every `u64`.
const BUCKETS: usize = 252;

#[inline]
pub fn bit_len(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// A number's bucket, which encodes its bit length and its three highest bits.
#[inline]
pub fn bucket_of(value: u64) -> u8 {
    let extra = (value | 4).ilog2() - 2;
    (4 * u64::from(extra) + (value >> extra)) as u8
}

/// How many bits must follow a bucket to identify a number within it.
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
        // The counter wraps only when an update follows, and `start_update` then resets it.
        let is_update;
        (self.to_skip, is_update) = self.to_skip.overflowing_sub(1);
        is_update
    }

    /// Prepares for use in a dictionary: skips the next update, whose result a message would
    /// usually discard.
    pub fn freeze(&mut self) {
        self.to_skip = self.updates.min(1);
    }

    /// Schedules the next update. Returns the learning rate of this update, as a right shift: the
    /// first values move a moving average most.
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
    /// The number of values between the latest update and the next.
    interval: u8,
    uses_code: bool,
    /// Moving averages of the numbers' bit length, and of how far a length is from that average.
    mean_len: i16,
    spread: i16,
    /// A prefix code for the buckets. It fits any distribution, but is slow to follow a change.
    code: CodeId,
    /// A moving average of the bits that the prefix code saves on a number, against Rice or δ.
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

    /// Codes `value` in whichever of the three codes is in use. Returns the number and its bucket.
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

    /// How many bits fewer `value` takes with the prefix code than without.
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

    pub fn freeze(&mut self) {
        self.schedule.freeze();
    }

    /// For a dictionary: rebuilds the prefix code, if there is one, and switches to it. `counts`
    /// gives how often to expect 0, 1, 2 and so on.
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

/// Codes a number as a bucket and extra bits, with a single read or write if they are short enough.
/// Returns the number and its bucket.
#[inline(always)]
fn code_by_bucket<L: Lane>(lane: &mut L, code: &PrefixCode, value: u64) -> (u64, u8) {
    if L::READS {
        let bits = lane.peek();
        let (bucket, len) = code.symbol_at(bits);
        // The escape and invalid symbols would get over 60 extra bits, so they take the slow path.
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
