//! The bits of one message, its hit count and its decoded size.

use std::collections::BTreeSet;

/// An error stands for the pages' "fail", and says why.
pub type Outcome<T> = Result<T, &'static str>;

pub fn ensure(holds: bool, otherwise: &'static str) -> Outcome<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// The rules that an input used, so that a test can prove that it reached them.
#[derive(Clone, Default)]
pub struct Rules(BTreeSet<(&'static str, &'static str)>);

impl Rules {
    /// A rule of one cache is named as in `floats: follower`.
    pub fn reached(&self, name: &str) -> bool {
        let (cache, rule) = name.split_once(": ").unwrap_or(("", name));
        self.0.iter().any(|&noted| noted == (rule, cache))
    }

    #[track_caller]
    pub fn assert_reached(&self, names: impl IntoIterator<Item: AsRef<str>>) {
        let names = names.into_iter().map(|name| name.as_ref().to_owned());
        let missed: Vec<_> = names.filter(|name| !self.reached(name)).collect();
        assert!(missed.is_empty(), "no message used the rules {missed:?}");
    }

    pub fn add(&mut self, other: Rules) {
        self.0.extend(other.0);
    }
}

#[derive(Clone, Default)]
pub struct Input {
    bytes: Vec<u8>,
    /// In bits.
    position: usize,
    hit_count: u64,
    pub decoded_size: u64,
    pub rules: Rules,
}

impl Input {
    pub fn note(&mut self, rule: &'static str) {
        self.note_for("", rule);
    }

    pub fn note_if(&mut self, applies: bool, rule: &'static str) {
        if applies {
            self.note(rule);
        }
    }

    pub fn note_for(&mut self, cache: &'static str, rule: &'static str) {
        self.rules.0.insert((rule, cache));
    }

    pub fn start(&mut self, bytes: &[u8]) -> Outcome<()> {
        (self.bytes, self.position, self.decoded_size) = (bytes.to_vec(), 0, 0);
        self.hit_count = self.number()?;
        Ok(())
    }

    /// Returns the length of the message.
    pub fn finish(&mut self) -> Outcome<usize> {
        ensure(self.hit_count == 0, "a miss is still to come")?;
        while self.position % 8 != 0 {
            ensure(!self.bit()?, "padding")?;
        }
        while self.position as u64 / 8 < self.decoded_size.div_ceil(1024) {
            self.note("filler");
            ensure(self.bits(8)? == 0, "filler")?;
        }
        Ok(self.position / 8)
    }

    /// Fails if the input is too short for the filler that so much more decoded size would demand.
    pub fn can_bear(&self, more: u64) -> Outcome<()> {
        let most = 1024 * self.bytes.len() as u64;
        ensure(self.decoded_size.saturating_add(more) <= most, "too large")
    }

    pub fn add_size(&mut self, more: u64) -> Outcome<()> {
        self.can_bear(more)?;
        self.decoded_size += more;
        Ok(())
    }

    pub fn bit(&mut self) -> Outcome<bool> {
        ensure(self.position < 8 * self.bytes.len(), "cut short")?;
        let bit = self.bytes[self.position / 8] & (0x80 >> (self.position % 8));
        self.position += 1;
        Ok(bit != 0)
    }

    pub fn bits(&mut self, count: u32) -> Outcome<u64> {
        (0..count).try_fold(0, |value, _| Ok((value << 1) | u64::from(self.bit()?)))
    }

    pub fn number(&mut self) -> Outcome<u64> {
        let mut zeros = 0;
        while !self.bit()? {
            zeros += 1;
        }
        ensure(zeros <= 6, "over 64 bits")?;
        let tail = ((1 << zeros) | self.bits(zeros)? as u32) - 1;
        ensure(tail <= 64, "over 64 bits")?;
        u64::try_from((1 << tail) + u128::from(self.bits(tail)?) - 1).or(Err("over 64 bits"))
    }

    /// Takes the next run-length coded prediction only if it is a hit.
    pub fn try_hit(&mut self) -> bool {
        let is_hit = self.hit_count != 1;
        if is_hit {
            self.hit_count = self.hit_count.saturating_sub(1);
        }
        is_hit
    }

    pub fn run_length_coded(&mut self) -> Outcome<bool> {
        let is_hit = self.try_hit();
        if !is_hit {
            self.hit_count = self.number()?;
        }
        Ok(is_hit)
    }
}

pub fn len(value: u64) -> u32 {
    64 - value.leading_zeros()
}

pub fn size(value: u64) -> i64 {
    256 * i64::from(len(value))
}

pub fn cost(value: u64) -> i64 {
    let length = (u128::from(value) + 1).ilog2() + 1;
    (2 * length.ilog2() + length).into()
}

pub fn zig(value: u64) -> u64 {
    (value << 1) ^ ((value as i64 >> 63) as u64)
}

pub fn unzig(value: u64) -> u64 {
    (value >> 1) ^ (value & 1).wrapping_neg()
}
