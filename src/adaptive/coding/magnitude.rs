//! An unsigned number that is often zero, or of a usual size, or both.
//!
//! A flag tells zero from the rest. Any other number takes an adaptive Rice code, or plain δ if the
//! sizes vary widely. Where it has lately been cheaper, the number takes a prefix code for its
//! *bucket* and then extra bits, as a length does in DEFLATE. See "Numbers" in docs/adaptive.md.

use super::access::Access;
use super::flag::MissRate;
use super::lane::{BITS_AT_ONCE, Lane, RICE_ESCAPE};
use super::prefix_code::{CodeId, Codes, ESCAPE, PrefixCode};
use crate::Error;

/// Running means are kept in 256ths of a bit.
pub const ONE_BIT: i16 = 256;
/// Numbers whose lengths vary this much have no usual size, and plain δ serves them best.
const WIDE_SPREAD: i16 = 4 * ONE_BIT;
/// While the prefix code has this much of an advantage, updates come with the slow period.
const CLEAR_ADVANTAGE: i16 = ONE_BIT / 8;
const PERIOD: u8 = 7;
const SLOW_PERIOD: u8 = 19;
/// This many first values each bring an update.
const EARLY_UPDATES: u8 = 16;
/// The buckets of all 64-bit numbers lie below this.
const BUCKETS: usize = 252;

#[inline]
pub fn bit_len(value: u64) -> u32 {
    64 - value.leading_zeros()
}

/// A number's bucket, which gives its length and its first three bits.
#[inline]
pub fn bucket_of(value: u64) -> u8 {
    let extra = (value | 4).ilog2() - 2;
    (4 * u64::from(extra) + (value >> extra)) as u8
}

/// How many more bits tell a bucket's numbers apart.
#[inline]
pub fn extra_bits(bucket: usize) -> u32 {
    (bucket as u32 / 4).saturating_sub(1)
}

/// When to update the statistics. That takes more time than coding does, so after the first few
/// values it is done only once a period.
#[derive(Clone, Copy, Default)]
pub struct Schedule {
    updates: u8,
    to_skip: u8,
}

impl Schedule {
    #[inline(always)]
    pub fn tick(&mut self) -> bool {
        // It wraps only when an update is due, which sets it again.
        let is_update;
        (self.to_skip, is_update) = self.to_skip.overflowing_sub(1);
        is_update
    }

    /// Spares a dictionary's messages the updates, which they would only throw away.
    pub fn freeze(&mut self) {
        self.to_skip = self.updates.min(1);
    }

    /// Starts an update, and returns by how many bits to shift its effect on a running mean.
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

#[derive(Clone, Copy, Default)]
pub struct Magnitude {
    /// Of the prediction that the number is zero.
    zero: MissRate,
    schedule: Schedule,
    /// How many values come from the latest update to the next.
    interval: u8,
    uses_code: bool,
    /// The mean bit length of the numbers, and the mean distance of a length from that.
    mean_len: i16,
    spread: i16,
    /// A prefix code for the buckets. It fits any distribution, but is slow to follow a change.
    code: CodeId,
    /// The bits that the prefix code has lately saved on a number.
    advantage: i16,
}

impl Magnitude {
    /// Of the prediction that the number is zero.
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

    /// Returns the number and its bucket.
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

    /// For a dictionary: from now on it expects 0, 1, 2, … as often as `counts` says.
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

/// The length of δ(`value` + 1).
fn delta_len(value: u64) -> u32 {
    let len = value.checked_add(1).map_or(65, bit_len);
    len + 2 * len.ilog2()
}

/// Codes a number's bucket and extra bits, in one step if they fit. Returns the number and its
/// bucket.
#[inline(always)]
fn code_by_bucket<L: Lane>(lane: &mut L, code: &PrefixCode, value: u64) -> (u64, u8) {
    if L::READS {
        let bits = lane.peek();
        let (bucket, len) = code.symbol_at(bits);
        // A symbol that is no bucket would have over 60 extra bits.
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
