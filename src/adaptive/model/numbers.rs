//! Codes the integers and floats at one path in the data. See "Caches" and "Floats" in
//! docs/adaptive.md.

use super::cache::{Cache, Mode, Search};
use super::tables::{Shared, Tables};
use crate::Error;
use crate::adaptive::coding::{Codes, Lane, MissRate, Series, unzigzag, zigzag};
use crate::scaled::BIT_PATTERN;

/// Codes numbers with a [`Series`]. If the cache is on, numbers that recur, such as ids, are taken
/// from the cache instead.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub series: Series,
    pub cache: Cache,
}

impl Default for Numbers {
    fn default() -> Self {
        let (series, mut cache) = (Series::default(), Cache::default());
        cache.mode = Mode::OFF;
        Self { series, cache }
    }
}

impl Numbers {
    #[inline(always)]
    pub fn code<L: Lane>(
        &mut self,
        shared: &mut Shared<L>,
        value: u64,
        signed: bool,
        search: impl Search,
    ) -> u64 {
        let value = match self.cache.mode {
            Mode::OFF => self.code_by_series(shared, value, signed),
            _ => self.code_by_cache(shared, value, signed, search),
        };
        shared.recent.push_number(value);
        value
    }

    #[inline(always)]
    fn code_by_series<L: Lane>(&mut self, shared: &mut Shared<L>, value: u64, signed: bool) -> u64 {
        let (neighbour, (lane, codes)) = (shared.recent.neighbour, shared.coding());
        self.series.code(lane, codes, value, signed, neighbour)
    }

    #[inline(never)]
    fn code_by_cache<L: Lane>(
        &mut self,
        shared: &mut Shared<L>,
        value: u64,
        signed: bool,
        mut search: impl Search,
    ) -> u64 {
        if let Some(value) = self
            .cache
            .code(shared, move |word| word == value, &mut search)
        {
            self.series.advance_to(value);
            return value;
        }
        let value = self.code_by_series(shared, value, signed);
        // If the caches' tables are full, leave this number out. There is no room until they are
        // emptied, which happens only before the next string or message.
        if !shared.is_full {
            self.cache.add(shared, value, &mut search);
            shared.check_room(0);
        }
        value
    }

    pub fn end_training(&mut self, tables: &mut Tables, codes: &mut Codes) {
        self.series.end_training();
        self.cache.end_training(tables, codes);
    }
}

/// Codes floats as scaled integers: 21.5 is 215 at scale 1. Most real floats are such short
/// decimals.
#[derive(Clone, Copy, Default)]
pub struct Floats {
    pub numbers: Numbers,
    pub scale: u8,
    keeps_scale: MissRate,
}

impl Floats {
    /// Codes a float as a decimal scale and an integer: 21.5 is `(1, 215)`. Returns the integer,
    /// and leaves the scale in `self.scale`.
    #[inline(always)]
    pub fn code<L: Lane>(
        &mut self,
        shared: &mut Shared<L>,
        (scale, integer): (u8, u64),
        search: impl Search,
    ) -> u64 {
        let (lane, is_kept) = (&mut shared.lane, scale == self.scale);
        match self.keeps_scale.try_hit(lane, is_kept) || self.keeps_scale.code(lane, is_kept) {
            true => (self.numbers).code(shared, integer, self.scale != BIT_PATTERN, search),
            false => self.rescale(shared, scale, integer),
        }
    }

    #[cold]
    fn rescale<L: Lane>(&mut self, shared: &mut Shared<L>, scale: u8, integer: u64) -> u64 {
        self.scale = shared.lane.bits(scale.into(), 5) as u8;
        if self.scale > BIT_PATTERN {
            shared
                .lane
                .fail(Error::malformed("a float has an unknown scale"));
        }
        let integer = unzigzag(shared.lane.delta(zigzag(integer)));
        self.numbers.series.restart_at(integer);
        shared.recent.push_number(integer);
        integer
    }
}
