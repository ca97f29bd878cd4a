//! Schedules, magnitudes and series.

use super::Context;
use super::codes::{CodeId, ESCAPE};
use super::input::{Input, Outcome, cost, len, size, unzig, zig};
use super::predictions::Rate;

#[derive(Clone, Default)]
struct Schedule<const PERIOD: u64> {
    updates: u32,
    to_skip: u64,
}

impl<const PERIOD: u64> Schedule<PERIOD> {
    /// Returns the shift if an update is due.
    fn due(&mut self) -> Option<u32> {
        if self.to_skip > 0 {
            self.to_skip -= 1;
            return None;
        }
        let shift = (self.updates / 2).min(3);
        self.updates = (self.updates + 1).min(16);
        self.to_skip = if self.updates == 16 { PERIOD - 1 } else { 0 };
        Some(shift)
    }

    fn freeze(&mut self) {
        if self.updates != 0 {
            self.to_skip = 1;
        }
    }
}

pub fn bucket(value: u64) -> usize {
    let extra = len(value).saturating_sub(3);
    4 * extra as usize + (value >> extra) as usize
}

fn extra(bucket: usize) -> u32 {
    (bucket as u32 / 4).saturating_sub(1)
}

fn rice(input: &mut Input, k: u32) -> Outcome<u64> {
    let mut high = 0;
    while high < 4 && !input.bit()? {
        high += 1;
    }
    if high == 4 {
        input.note("Rice escape");
        high += u128::from(input.number()?);
    }
    u64::try_from((high << k) + u128::from(input.bits(k)?)).or(Err("over 64 bits"))
}

#[derive(Clone, Default)]
pub struct Magnitude {
    pub rate: Rate,
    mean: i64,
    spread: i64,
    schedule: Schedule<7>,
    interval: u64,
    pub advantage: i64,
    pub code: CodeId,
    pub uses_code: bool,
}

impl Magnitude {
    pub fn read(&mut self, cx: &mut Context) -> Outcome<u64> {
        if self.rate.0 >= 3072 {
            cx.input.note("zero not asked");
            self.sized(cx, false)
        } else if self.rate.predict(&mut cx.input)? {
            Ok(0)
        } else {
            Ok(self.sized(cx, true)?.wrapping_add(1))
        }
    }

    fn sized(&mut self, cx: &mut Context, was_asked: bool) -> Outcome<u64> {
        let (input, k) = (&mut cx.input, self.mean >> 8);
        let value = if self.uses_code {
            let code = &cx.tables.codes[self.code.unwrap()];
            match code.codewords.as_ref().unwrap().symbol(input)? {
                ESCAPE => {
                    input.note("escaped bucket");
                    input.number()?
                }
                252.. => return Err("no such bucket"),
                bucket => {
                    input.note("bucket");
                    let extra = extra(bucket);
                    ((bucket as u64 - 4 * u64::from(extra)) << extra) + input.bits(extra)?
                }
            }
        } else if self.spread >= 1024 {
            input.note("wide spread");
            input.number()?
        } else {
            rice(input, k as u32)?
        };
        cx.count_in(self.code, bucket(value));
        let updates = self.schedule.updates;
        if let Some(shift) = self.schedule.due() {
            let halved = cx.advance(self.code, self.interval);
            cx.input.note_if(halved, "buckets halved");
            self.compare(cx, value);
            if updates == 15 {
                self.code = cx.new_code();
            }
            if self.advantage >= 32 {
                cx.input.note("long interval");
                self.schedule.to_skip = 18;
            }
            self.interval = self.schedule.to_skip + 1;
            let surprise = size(value).min(63 * 256) - self.mean;
            self.mean += surprise >> shift;
            self.spread += (surprise.abs() - self.spread) >> 4;
            if !was_asked {
                self.rate.learn(value == 0);
            }
        }
        Ok(value)
    }

    fn compare(&mut self, cx: &mut Context, value: u64) {
        let code = self.code.map(|code| &cx.tables.codes[code]);
        let Some(codewords) = code.and_then(|code| code.codewords.as_ref()) else {
            return;
        };
        let a = match codewords.length(bucket(value)) {
            Some(length) => length + i64::from(extra(bucket(value))),
            None => codewords.length(ESCAPE).unwrap() + cost(value),
        };
        let k = self.mean >> 8;
        let b = match value >> k {
            _ if self.spread >= 1024 => cost(value),
            high @ ..4 => high as i64 + 1 + k,
            high => 4 + cost(high - 4) + k,
        };
        self.advantage += (256 * (b - a).clamp(-64, 64) - self.advantage) >> 5;
        let is_given_up = self.uses_code && self.advantage < 0;
        cx.input.note_if(is_given_up, "code given up");
        self.uses_code = self.advantage >= 0;
    }

    pub fn freeze(&mut self) {
        self.schedule.freeze();
    }
}

#[derive(Clone, Default)]
pub struct Series {
    pub previous: u64,
    pub step: u64,
    pub predictor: usize,
    score: [i64; 4],
    pub magnitude: Magnitude,
    schedule: Schedule<23>,
}

impl Series {
    pub fn read(&mut self, cx: &mut Context, signed: bool, neighbour: u64) -> Outcome<u64> {
        let stepped = self.previous.wrapping_add(self.step);
        let guess = [0, self.previous, stepped, neighbour];
        let plain = |predictor| predictor == 0 && !signed;
        let names = ["from zero", "from previous", "from step", "from neighbour"];
        cx.input.note(names[self.predictor]);
        let mut value = self.magnitude.read(cx)?;
        if !plain(self.predictor) {
            value = guess[self.predictor].wrapping_add(unzig(value));
        }
        if let Some(shift) = self.schedule.due() {
            for (predictor, score) in self.score.iter_mut().enumerate() {
                let error = zig(value.wrapping_sub(guess[predictor]));
                let residual = if plain(predictor) { value } else { error };
                *score += (size(residual) - *score) >> shift;
            }
            self.predictor = (0..4).min_by_key(|&p| self.score[p]).unwrap();
        }
        self.advance_to(value);
        Ok(value)
    }

    pub fn count(&mut self, cx: &mut Context) -> Outcome<u64> {
        self.read(cx, false, 0)
    }

    pub fn advance_to(&mut self, value: u64) {
        (self.step, self.previous) = (value.wrapping_sub(self.previous), value);
    }

    pub fn freeze(&mut self) {
        self.schedule.freeze();
        self.magnitude.freeze();
    }
}
