//! A value in a slot, floats and lists.

use super::input::{Outcome, ensure, unzig};
use super::model::{Child, Slot};
use super::tree::Tree;
use super::{Context, Decoder};

#[rustfmt::skip]
pub const KINDS: [&str; 16] = [
    "Map", "Unsigned", "Text", "Null", "Signed", "Sequence", "Double", "Bool", "Single", "Tuple",
    "Bytes", "OpenSequence", "SomeNull", "WideUnsigned", "WideSigned", "Mode",
];

impl Decoder {
    pub(super) fn value(&mut self, at: usize) -> Outcome<Tree> {
        self.context.input.add_size(8)?;
        match self.in_slot(at, Slot::kind)? {
            "Map" => self.nested(|this| this.map(at)).map(Tree::Map),
            kind @ ("Tuple" | "Sequence" | "OpenSequence") => {
                self.nested(|this| this.list(at, kind))
            }
            kind => self.leaf(at, kind),
        }
    }

    pub(super) fn value_in_child(&mut self, parent: usize, role: Child) -> Outcome<Tree> {
        let child = self.child(parent, role);
        self.value(child)
    }

    fn leaf(&mut self, at: usize, kind: &str) -> Outcome<Tree> {
        Ok(match kind {
            "Null" => Tree::Null,
            "SomeNull" => {
                let somes = self.context.input.number()?.saturating_add(1);
                self.check_depth(somes)?;
                if !self.context.is_version_1 {
                    self.context.input.add_size(somes.saturating_mul(8))?;
                }
                Tree::SomeNull(somes)
            }
            "Bool" => Tree::Bool(self.in_slot(at, Slot::truth)?),
            "Unsigned" => {
                let word = self.in_slot(at, |slot, cx| slot.integers.value(cx, false))?;
                Tree::Natural(word.into())
            }
            "Signed" => {
                let word = self.in_slot(at, |slot, cx| slot.integers.value(cx, true))?;
                Tree::integer((word as i64).into())
            }
            "WideUnsigned" => Tree::Natural(self.wide(at)?),
            "WideSigned" => Tree::integer(self.wide(at)? as i128),
            "Single" => Tree::Single(match self.in_slot(at, Slot::float)? {
                Float::Quotient(quotient) => (quotient as f32).to_bits(),
                Float::Rotated(word) => (word as u32).rotate_right(1),
            }),
            "Double" => Tree::Double(match self.in_slot(at, Slot::float)? {
                Float::Quotient(quotient) => quotient.to_bits(),
                Float::Rotated(word) => word.rotate_right(1),
            }),
            _ => {
                let (bytes, word) = self.string(at, kind == "Bytes")?;
                self.context.push_scalar(word);
                match kind {
                    "Text" if !self.is_skipping => {
                        Tree::Text(String::from_utf8(bytes).or(Err("not UTF-8"))?)
                    }
                    _ => Tree::Bytes(bytes),
                }
            }
        })
    }

    fn wide(&mut self, at: usize) -> Outcome<u128> {
        (0..2).try_fold(0, |high, position| {
            let child = self.child(at, Child::Position(position));
            let word = self.in_slot(child, |slot, cx| slot.integers.series.count(cx))?;
            Ok((high << 64) | u128::from(word))
        })
    }

    fn list(&mut self, at: usize, kind: &str) -> Outcome<Tree> {
        let mut elements = Vec::new();
        if kind == "OpenSequence" {
            while self.in_slot(at, Slot::truth)? {
                elements.push(self.value_in_child(at, Child::Elements)?);
            }
            return Ok(Tree::OpenSequence(elements));
        }
        let is_tuple = kind == "Tuple";
        let (length, is_positional) = self.in_slot(at, |slot, cx| slot.length(cx, is_tuple))?;
        for position in 0..length {
            let role = match is_positional {
                true => Child::Position(position),
                false => Child::Elements,
            };
            elements.push(self.value_in_child(at, role)?);
        }
        Ok(match is_tuple {
            true => Tree::Tuple(elements),
            false => Tree::Sequence(elements),
        })
    }
}

enum Float {
    Quotient(f64),
    Rotated(u64),
}

impl Slot {
    /// The next kind that is not Mode.
    fn kind(&mut self, cx: &mut Context) -> Outcome<&'static str> {
        loop {
            let symbols = if cx.is_version_1 { 15 } else { 16 };
            let kind = KINDS[self.kind.among(symbols, &mut cx.input)?];
            cx.input.note(kind);
            if kind != "Mode" {
                return Ok(kind);
            }
            ensure(!cx.is_fixed, "a mode beside a dictionary")?;
            self.kind.rate.learn(false);
            let (cache, lowest) = match cx.input.bits(2)? {
                0 => (&mut self.integers.cache, 0),
                1 => (&mut self.floats.cache, 0),
                2 => (&mut self.text.strings, 1),
                _ => (&mut self.text.templates, 1),
            };
            let mode = cx.input.bits(4)? as usize;
            ensure((lowest..=8).contains(&mode), "no such mode")?;
            cache.set_mode(cx, mode);
        }
    }

    fn truth(&mut self, cx: &mut Context) -> Outcome<bool> {
        Ok(self.truth.among(2, &mut cx.input)? == 1)
    }

    fn float(&mut self, cx: &mut Context) -> Outcome<Float> {
        let word = if self.keeps_scale.predict(&mut cx.input)? {
            self.floats.value(cx, self.scale != 23)?
        } else {
            self.scale = cx.input.bits(5)?;
            ensure(self.scale <= 23, "no such scale")?;
            let word = unzig(cx.input.number()?);
            (self.floats.series.previous, self.floats.series.step) = (word, 0);
            cx.neighbour = word;
            cx.push_scalar(word);
            word
        };
        if self.scale == 23 {
            cx.input.note("bit pattern");
            return Ok(Float::Rotated(word));
        }
        cx.input.note("scaled");
        cx.input.note_if(self.scale == 22, "finest scale");
        let divisor = 10u128.pow(self.scale as u32) as f64;
        Ok(Float::Quotient(word as i64 as f64 / divisor))
    }

    /// Also returns whether the list is positional.
    fn length(&mut self, cx: &mut Context, is_tuple: bool) -> Outcome<(u64, bool)> {
        let before = self.integers.series.previous;
        let length = match is_tuple && self.keeps_arity.predict(&mut cx.input)? {
            true => before,
            false => self.integers.series.count(cx)?,
        };
        Ok(match is_tuple {
            true => (length, length <= 16),
            false => (length, length == before && length <= 4),
        })
    }
}
