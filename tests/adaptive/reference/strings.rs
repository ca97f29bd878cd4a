//! The strings of version 2.

use std::ops::Range;

use super::codes::{CodeId, ESCAPE, FIRST_CODE};
use super::input::{Outcome, ensure};
use super::model::Tables;
use super::numbers::{Magnitude, Series};
use super::predictions::{Habit, Rate};
use super::recall::Recall;
use super::shapes::Shape;
use super::{Context, Decoder};

impl Decoder {
    /// Returns the bytes and their word.
    pub(super) fn string(&mut self, at: usize, is_bytes: bool) -> Outcome<(Vec<u8>, u64)> {
        let (bytes, word) = if self.context.is_version_1 {
            let strings = &mut self.model.strings_1;
            (strings.read(&mut self.context, at, is_bytes)?, 0)
        } else {
            self.make_room();
            let word = self.in_slot(at, |slot, cx| slot.text.read(cx, is_bytes))?;
            (self.context.tables.store[place(word)].to_vec(), word)
        };
        self.context.input.weigh(bytes.len() as u64)?;
        Ok((bytes, word))
    }
}

/// Where the string of this word is in the store.
fn place(word: u64) -> Range<usize> {
    let start = (word % (1 << 31)) as usize;
    start..start + (word >> 31) as usize
}

#[derive(Clone, Default)]
pub struct TextState {
    pub strings: Recall,
    pub shapes: Recall,
    is_counted: Habit,
    has_shape: Habit,
    is_raw: Habit,
    is_wide: Habit,
    has_copies: Habit,
    difference: Series,
    prefix: Series,
    suffix: Series,
    length: Series,
    run: Magnitude,
    distance: Magnitude,
    span: Magnitude,
    pads: Rate,
    alphabet: Alphabet,
}

impl TextState {
    pub fn new() -> Self {
        Self {
            strings: Recall::new("strings", 2),
            shapes: Recall::new("shapes", 2),
            ..Self::default()
        }
    }

    fn read(&mut self, cx: &mut Context, is_bytes: bool) -> Outcome<u64> {
        if let Some(word) = self.strings.read(cx)? {
            return Ok(word);
        }
        let old = self.strings.latest.map_or(0..0, place);
        let start = cx.tables.store.len();
        if !old.is_empty() && self.is_counted.read(&mut cx.input)? {
            let difference = self.difference.read(cx, true, 0)?;
            let bytes = counted(&cx.tables.store[old], difference as i64)?;
            cx.input.note("counted");
            cx.tables.store.extend(bytes);
        } else if self.has_shape.read(&mut cx.input)? {
            self.shaped(cx)?;
        } else {
            self.spelled(cx, old, is_bytes)?;
        }
        let length = (cx.tables.store.len() - start) as u64;
        ensure(start < 1 << 31 && length < 1 << 33, "no word")?;
        let word = (length << 31) + start as u64;
        self.strings.add(cx, word);
        Ok(word)
    }

    fn shaped(&mut self, cx: &mut Context) -> Outcome<()> {
        let word = match self.shapes.read(cx)? {
            Some(word) => word,
            None => {
                ensure(!cx.is_fixed, "a new shape beside a dictionary")?;
                let back = usize::try_from(cx.input.number()?).or(Err("no example"))?;
                cx.input.note("new shape");
                cx.input.note_if(back > 0, "older example");
                let entry = self.strings.ranked.iter().rev().nth(back);
                let example = place(cx.tables.entries[*entry.ok_or("no example")?].word);
                let shape = Shape::of(&cx.tables.store[example])?;
                let word = cx.tables.shapes.len() as u64;
                cx.tables.runs += shape.runs();
                cx.tables.shapes.push(shape);
                self.shapes.add(cx, word);
                word
            }
        };
        let keeps_pads = self.pads.flag(&mut cx.input)?;
        let mut shape = cx.tables.shapes[word as usize].clone();
        shape.fill(cx, keeps_pads)?;
        match cx.is_fixed {
            true => cx.input.note("fixed shape"),
            false => cx.tables.shapes[word as usize] = shape,
        }
        Ok(())
    }

    fn spelled(&mut self, cx: &mut Context, old: Range<usize>, is_bytes: bool) -> Outcome<()> {
        let (p, q) = (self.prefix.count(cx)?, self.suffix.count(cx)?);
        ensure(p.saturating_add(q) <= old.len() as u64, "ends overlap")?;
        cx.input.note_if(p > 0, "prefix");
        cx.input.note_if(q > 0, "suffix");
        cx.middle = self.length.read(cx, false, cx.middle)?;
        cx.input.can_bear(cx.middle)?;
        let aligned = match old.is_empty() {
            true => 0,
            false => (cx.tables.store.len() - old.start) as u64,
        };
        (cx.tables.store).extend_from_within(old.start..old.start + p as usize);
        if cx.middle > 0 {
            self.middle(cx, aligned, is_bytes)?;
        }
        (cx.tables.store).extend_from_within(old.end - q as usize..old.end);
        Ok(())
    }

    fn middle(&mut self, cx: &mut Context, aligned: u64, is_bytes: bool) -> Outcome<()> {
        let (mut left, mut d) = (cx.middle, aligned);
        let raw_width = match self.is_raw.read(&mut cx.input)? {
            true => Some(7 + u32::from(self.is_wide.read(&mut cx.input)?)),
            false => None,
        };
        if !self.has_copies.read(&mut cx.input)? {
            return self.alphabet.letters(cx, left, raw_width, is_bytes);
        }
        while left > 0 {
            let n = match self.run.read(cx)? {
                1 => return self.alphabet.letters(cx, left, raw_width, is_bytes),
                n => n.saturating_sub(1),
            };
            ensure(n < left, "too many letters")?;
            self.alphabet.letters(cx, n, raw_width, is_bytes)?;
            left -= n;
            match self.distance.read(cx)? {
                0 if d == aligned => cx.input.note("aligned copy"),
                0 => cx.input.note("distance kept"),
                m => {
                    cx.input.note("far copy");
                    d = m;
                }
            }
            let n = match self.span.read(cx)? {
                0 => left,
                n => n,
            };
            ensure(n <= left, "long copy")?;
            cx.input.note_if(n == left, "copy to the end");
            copy(cx, d, n)?;
            left -= n;
        }
        Ok(())
    }

    pub fn settle(&mut self, tables: &mut Tables) {
        self.strings.settle(tables);
        self.shapes.settle(tables);
        self.difference.settle();
        self.prefix.settle();
        self.suffix.settle();
        self.length.settle();
        self.run.settle();
        self.distance.settle();
        self.span.settle();
    }
}

fn copy(cx: &mut Context, distance: u64, n: u64) -> Outcome<()> {
    let (store, fixed_bytes) = (&mut cx.tables.store, cx.tables.fixed_bytes);
    ensure((1..=store.len() as u64).contains(&distance), "distance")?;
    cx.input.note_if(n > distance, "overlapping copy");
    let start = store.len() - distance as usize;
    let end = start + n as usize;
    if start < fixed_bytes {
        cx.input.note("copy from the dictionary");
        ensure(end <= fixed_bytes, "a copy leaves the dictionary")?;
    } else if cx.is_fixed {
        cx.input.note("copy from the message");
    }
    for at in start..end {
        store.push(store[at]);
    }
    Ok(())
}

pub fn counted(old: &[u8], difference: i64) -> Outcome<Vec<u8>> {
    ensure(difference.unsigned_abs() <= 10u64.pow(18), "difference")?;
    let (mut bytes, mut carry) = (old.to_vec(), difference);
    for digit in bytes.iter_mut().rev() {
        if carry == 0 {
            break;
        }
        if digit.is_ascii_digit() {
            let sum = i64::from(*digit - b'0') + carry;
            (*digit, carry) = (b'0' + sum.rem_euclid(10) as u8, sum.div_euclid(10));
        }
    }
    ensure(carry == 0, "the sum does not fit the digits")?;
    Ok(bytes)
}

#[derive(Clone, Copy, Default)]
pub struct Alphabet {
    passed: u64,
    code: CodeId,
}

impl Alphabet {
    fn seasoned(self, tables: &Tables) -> CodeId {
        self.code.filter(|&code| tables.codes[code].is_seasoned())
    }

    fn letters(
        &mut self,
        cx: &mut Context,
        n: u64,
        raw_width: Option<u32>,
        is_bytes: bool,
    ) -> Outcome<()> {
        let (is_raw, is_binary) = (raw_width.is_some(), raw_width.is_some() && is_bytes);
        cx.input.note_if(is_binary, "raw bytes");
        cx.input.note_if(raw_width == Some(7), "narrow letters");
        cx.input.note_if(n > 256, "several pieces");
        for done in (0..n).step_by(256) {
            let (own, mut shared) = (self.seasoned(&cx.tables), cx.tables.shared);
            let built = |code: usize| cx.tables.codes[code].codewords.as_ref().unwrap();
            let (code, rule) = match (own, shared.seasoned(&cx.tables)) {
                (Some(own), _) => (built(own), "own code"),
                (_, Some(shared)) => (built(shared), "shared code"),
                _ => (&*FIRST_CODE, "first code"),
            };
            cx.input.note(if is_raw { "raw letters" } else { rule });
            let mut piece = Vec::new();
            for _ in done..n.min(done + 256) {
                let symbol = match is_raw {
                    true => ESCAPE,
                    false => code.symbol(&mut cx.input)?,
                };
                (cx.input).note_if(symbol == ESCAPE && !is_raw, "escaped letter");
                piece.push(match symbol {
                    ESCAPE => cx.input.bits(raw_width.unwrap_or(8))? as u8,
                    letter => letter as u8,
                });
            }
            if own.is_none() && !is_binary {
                shared.teach(cx, &piece);
                cx.tables.shared = shared;
            }
            if own.is_none() || !is_binary {
                self.teach(cx, &piece);
            }
            cx.tables.store.extend(piece);
        }
        Ok(())
    }

    fn teach(&mut self, cx: &mut Context, piece: &[u8]) {
        if cx.is_fixed {
            return;
        }
        if self.passed < 96 {
            self.passed += piece.len() as u64;
            if self.passed >= 96 {
                self.code = cx.new_code();
            }
        }
        for &letter in piece {
            cx.count_in(self.code, letter.into());
        }
        let halved = cx.pass(self.code, piece.len() as u64);
        cx.input.note_if(halved, "letters halved");
    }
}
