//! The strings of version 1.

use std::collections::BTreeMap;

use super::Context;
use super::input::{Outcome, ensure};
use super::numbers::{Magnitude, Series};
use super::predictions::{Ranked, Rate};
use super::strings::incremented;

/// The store, and the text state of each slot.
#[derive(Clone, Default)]
pub struct Strings {
    store: Vec<Entry>,
    stored_bytes: usize,
    states: BTreeMap<usize, TextState>,
}

#[derive(Clone)]
struct Entry {
    bytes: Vec<u8>,
    follower: Option<usize>,
}

#[derive(Clone, Default)]
struct TextState {
    previous: Option<usize>,
    by_rank: Vec<usize>,
    repeats: Rate,
    follows: Rate,
    is_ascii: Rate,
    way: Ranked,
    rank: Magnitude,
    difference: Series,
    prefix: Series,
    suffix: Series,
    middle: Series,
}

impl Strings {
    pub fn read(&mut self, cx: &mut Context, slot: usize, is_bytes: bool) -> Outcome<Vec<u8>> {
        let (is_many, is_large) = (self.store.len() >= 65_536, self.stored_bytes >= 1 << 22);
        cx.input.note_if(is_many, "store full of entries");
        cx.input.note_if(is_large, "store full of bytes");
        if is_many || is_large {
            *self = Self::default();
        }
        let (text, store) = (self.states.entry(slot).or_default(), &mut self.store);
        let previous = text.previous;
        let follower = previous.and_then(|entry| store[entry].follower);
        let (guess, rate, mut way) = match text.follows < text.repeats {
            true => (follower, text.follows, "follower"),
            false => (previous, text.repeats, "same string"),
        };
        if !(guess.is_some() && rate.0 < 3072 && rate.ask(&mut cx.input)?) {
            way = ["FrontCoded", "Known", "Incremented"][text.way.among(3, &mut cx.input)?];
        }
        cx.input.note(way);
        let (entry, bytes) = match way {
            "follower" | "same string" => (guess, store[guess.unwrap()].bytes.clone()),
            "Known" => {
                let i = usize::try_from(text.rank.read(cx)?).or(Err("no such rank"))?;
                let entry = *text.by_rank.get(i).ok_or("no such rank")?;
                text.by_rank.swap(i, i / 2);
                (Some(entry), store[entry].bytes.clone())
            }
            _ => {
                let old = previous.map_or(&[][..], |entry| &store[entry].bytes);
                let bytes = match way {
                    "Incremented" => incremented(old, text.difference.read(cx, true, 0)? as i64)?,
                    _ => text.front_coded(cx, old, is_bytes)?,
                };
                let entry = (bytes.len() <= 4096).then_some(store.len());
                cx.input.note_if(entry.is_none(), "unstored string");
                if let Some(entry) = entry {
                    text.by_rank.push(entry);
                    self.stored_bytes += bytes.len();
                    store.push(Entry {
                        bytes: bytes.clone(),
                        follower: None,
                    });
                }
                (entry, bytes)
            }
        };
        text.repeats.learn(entry == previous);
        text.follows.learn(entry == follower);
        if let Some(previous) = previous {
            store[previous].follower = entry;
        }
        text.previous = entry;
        Ok(bytes)
    }
}

impl TextState {
    fn front_coded(&mut self, cx: &mut Context, old: &[u8], is_bytes: bool) -> Outcome<Vec<u8>> {
        let (p, q) = (self.prefix.count(cx)?, self.suffix.count(cx)?);
        ensure(p.saturating_add(q) <= old.len() as u64, "ends overlap")?;
        let n = self.middle.count(cx)?;
        let is_narrow = !is_bytes && self.is_ascii.predict(&mut cx.input)?;
        cx.input.note_if(!is_bytes && !is_narrow, "wide text");
        let mut bytes = old[..p as usize].to_vec();
        for _ in 0..n {
            bytes.push(cx.input.bits(if is_narrow { 7 } else { 8 })? as u8);
        }
        bytes.extend(&old[old.len() - q as usize..]);
        Ok(bytes)
    }
}
