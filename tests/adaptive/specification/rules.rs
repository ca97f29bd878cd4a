//! The names of the rules that the reference decoder notes, and that the golden files use.
//!
//! "literals halved" is left out: it takes many kilobytes, and "buckets halved" is the same step.

use crate::reference::KINDS;

#[rustfmt::skip]
const OF_STREAMS: &[&str] = &[
    "counts halved", "flag turned", "filler",
    "zero not asked", "wide spread", "Rice escape", "bucket", "escaped bucket", "buckets halved",
    "long interval", "code given up", "from zero", "from previous", "from step", "from neighbour",
    "0 back", "1 back", "2 back", "3 back", "4 back", "5 back", "cells grown", "cells lost",
    "cache turned off", "scaled", "finest scale", "bit pattern",
    "incremented", "new template", "older example", "steady hole", "padded hole", "new pad",
    "prefix", "suffix", "aligned match", "far match", "distance kept", "overlapping match",
    "match to the end", "raw bytes", "raw literals", "narrow literals", "first code", "common code", "own code",
    "escaped literal", "several pieces",
    "Other", "new name", "namesake", "shared slot", "last field",
    "no code left", "most cells of a cache", "most cells of a model", "number not added",
    "tables full of entries", "tables full of bytes", "overflow slot", "model replaced",
];

pub fn of_streams() -> Vec<String> {
    let ways = [
        "steady",
        "same",
        "follower",
        "by context",
        "rank",
        "rank alone",
    ];
    let caches = ["integers", "floats", "strings", "templates"];
    let cached = caches.map(|cache| ways.map(|way| format!("{cache}: {way}")));
    let others = KINDS.iter().chain(OF_STREAMS).map(|&rule| rule.into());
    others.chain(cached.concat()).collect()
}

#[rustfmt::skip]
pub const OF_DICTIONARIES: &[&str] = &[
    "fixed slot", "fixed template", "frozen rank code", "latest without an entry", "bucket", "filler",
    "strings: rank", "integers: by context", "own code", "common code",
    "copy of elements", "copy of keys", "copy of values", "copy below a copy",
    "copy of a copy's field", "copy of a shared slot", "copy of the overflow slot",
    "copy for a missing child", "copy for a first map", "copy for a new field",
    "namesake in the dictionary", "match from the dictionary", "match from the message",
];
