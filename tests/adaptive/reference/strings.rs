//! The strings of version 2.

use std::ops::Range;

use super::cache::Cache;
use super::codes::{CodeId, ESCAPE, FIRST_CODE};
use super::input::{Outcome, ensure};
use super::model::Tables;
use super::numbers::{Magnitude, Series};
use super::predictions::{Flag, Rate};
use super::templates::Template;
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
        self.context.input.add_size(bytes.len() as u64)?;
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
    pub strings: Cache,
    pub templates: Cache,
    is_incremented: Flag,
    is_templated: Flag,
    is_raw: Flag,
    is_wide: Flag,
    has_matches: Flag,
    difference: Series,
    prefix: Series,
    suffix: Series,
    length: Series,
    literal_count: Magnitude,
    distance: Magnitude,
    match_len: Magnitude,
    keeps_pads: Rate,
    literals: LiteralModel,
}

impl TextState {
    pub fn new() -> Self {
        Self {
            strings: Cache::new("strings", 2),
            templates: Cache::new("templates", 2),
            ..Self::default()
        }
    }

    fn read(&mut self, cx: &mut Context, is_bytes: bool) -> Outcome<u64> {
        if let Some(word) = self.strings.look_up(cx)? {
            return Ok(word);
        }
        let old = self.strings.latest.map_or(0..0, place);
        let start = cx.tables.store.len();
        if !old.is_empty() && self.is_incremented.read(&mut cx.input)? {
            let difference = self.difference.read(cx, true, 0)?;
            let bytes = incremented(&cx.tables.store[old], difference as i64)?;
            cx.input.note("incremented");
            cx.tables.store.extend(bytes);
        } else if self.is_templated.read(&mut cx.input)? {
            self.templated(cx)?;
        } else {
            self.front_coded(cx, old, is_bytes)?;
        }
        let length = (cx.tables.store.len() - start) as u64;
        ensure(start < 1 << 31 && length < 1 << 33, "no word")?;
        let word = (length << 31) + start as u64;
        self.strings.add(cx, word);
        Ok(word)
    }

    fn templated(&mut self, cx: &mut Context) -> Outcome<()> {
        let word = match self.templates.look_up(cx)? {
            Some(word) => word,
            None => {
                ensure(!cx.is_fixed, "a new template beside a dictionary")?;
                let back = usize::try_from(cx.input.number()?).or(Err("no example"))?;
                cx.input.note("new template");
                cx.input.note_if(back > 0, "older example");
                let entry = self.strings.by_rank.iter().rev().nth(back);
                let example = place(cx.tables.entries[*entry.ok_or("no example")?].word);
                let template = Template::of(&cx.tables.store[example])?;
                let word = cx.tables.templates.len() as u64;
                cx.tables.holes += template.holes();
                cx.tables.templates.push(template);
                self.templates.add(cx, word);
                word
            }
        };
        let keeps_pads = self.keeps_pads.predict(&mut cx.input)?;
        let mut template = cx.tables.templates[word as usize].clone();
        template.fill(cx, keeps_pads)?;
        match cx.is_fixed {
            true => cx.input.note("fixed template"),
            false => cx.tables.templates[word as usize] = template,
        }
        Ok(())
    }

    fn front_coded(&mut self, cx: &mut Context, old: Range<usize>, is_bytes: bool) -> Outcome<()> {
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
        if !self.has_matches.read(&mut cx.input)? {
            return self.literals.read(cx, left, raw_width, is_bytes);
        }
        while left > 0 {
            let n = match self.literal_count.read(cx)? {
                1 => return self.literals.read(cx, left, raw_width, is_bytes),
                n => n.saturating_sub(1),
            };
            ensure(n < left, "too many literals")?;
            self.literals.read(cx, n, raw_width, is_bytes)?;
            left -= n;
            match self.distance.read(cx)? {
                0 if d == aligned => cx.input.note("aligned match"),
                0 => cx.input.note("distance kept"),
                m => {
                    cx.input.note("far match");
                    d = m;
                }
            }
            let n = match self.match_len.read(cx)? {
                0 => left,
                n => n,
            };
            ensure(n <= left, "long match")?;
            cx.input.note_if(n == left, "match to the end");
            append_match(cx, d, n)?;
            left -= n;
        }
        Ok(())
    }

    pub fn freeze(&mut self, tables: &mut Tables) {
        self.strings.freeze(tables);
        self.templates.freeze(tables);
        self.difference.freeze();
        self.prefix.freeze();
        self.suffix.freeze();
        self.length.freeze();
        self.literal_count.freeze();
        self.distance.freeze();
        self.match_len.freeze();
    }
}

fn append_match(cx: &mut Context, distance: u64, n: u64) -> Outcome<()> {
    let (store, fixed_bytes) = (&mut cx.tables.store, cx.tables.fixed_bytes);
    ensure((1..=store.len() as u64).contains(&distance), "distance")?;
    cx.input.note_if(n > distance, "overlapping match");
    let start = store.len() - distance as usize;
    let end = start + n as usize;
    if start < fixed_bytes {
        cx.input.note("match from the dictionary");
        ensure(end <= fixed_bytes, "a match leaves the dictionary")?;
    } else if cx.is_fixed {
        cx.input.note("match from the message");
    }
    for at in start..end {
        store.push(store[at]);
    }
    Ok(())
}

pub fn incremented(old: &[u8], difference: i64) -> Outcome<Vec<u8>> {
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
pub struct LiteralModel {
    passed: u64,
    code: CodeId,
}

impl LiteralModel {
    fn warm(self, tables: &Tables) -> CodeId {
        self.code.filter(|&code| tables.codes[code].is_warm())
    }

    fn read(
        &mut self,
        cx: &mut Context,
        n: u64,
        raw_width: Option<u32>,
        is_bytes: bool,
    ) -> Outcome<()> {
        let (is_raw, is_binary) = (raw_width.is_some(), raw_width.is_some() && is_bytes);
        cx.input.note_if(is_binary, "raw bytes");
        cx.input.note_if(raw_width == Some(7), "narrow literals");
        cx.input.note_if(n > 256, "several pieces");
        for done in (0..n).step_by(256) {
            let (own, mut common) = (self.warm(&cx.tables), cx.tables.common);
            let built = |code: usize| cx.tables.codes[code].codewords.as_ref().unwrap();
            let (code, rule) = match (own, common.warm(&cx.tables)) {
                (Some(own), _) => (built(own), "own code"),
                (_, Some(common)) => (built(common), "common code"),
                _ => (&*FIRST_CODE, "first code"),
            };
            cx.input.note(if is_raw { "raw literals" } else { rule });
            let mut piece = Vec::new();
            for _ in done..n.min(done + 256) {
                let symbol = match is_raw {
                    true => ESCAPE,
                    false => code.symbol(&mut cx.input)?,
                };
                (cx.input).note_if(symbol == ESCAPE && !is_raw, "escaped literal");
                piece.push(match symbol {
                    ESCAPE => cx.input.bits(raw_width.unwrap_or(8))? as u8,
                    literal => literal as u8,
                });
            }
            if own.is_none() && !is_binary {
                common.update(cx, &piece);
                cx.tables.common = common;
            }
            if own.is_none() || !is_binary {
                self.update(cx, &piece);
            }
            cx.tables.store.extend(piece);
        }
        Ok(())
    }

    fn update(&mut self, cx: &mut Context, piece: &[u8]) {
        if cx.is_fixed {
            return;
        }
        if self.passed < 96 {
            self.passed += piece.len() as u64;
            if self.passed >= 96 {
                self.code = cx.new_code();
            }
        }
        for &literal in piece {
            cx.count_in(self.code, literal.into());
        }
        let halved = cx.advance(self.code, piece.len() as u64);
        cx.input.note_if(halved, "literals halved");
    }
}
