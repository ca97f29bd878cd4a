//! The names of the rules that the reference decoder notes, and that the golden files use.
//!
//! "letters halved" is left out: it takes many kilobytes, and "classes halved" is the same step.

use crate::reference::KINDS;

#[rustfmt::skip]
const OF_STREAMS: &[&str] = &[
    "weights halved", "habit turned", "filler",
    "zero not asked", "wide spread", "long high part", "class", "escaped class", "classes halved",
    "long rest", "code given up", "from zero", "from previous", "from step", "from neighbour",
    "0 back", "1 back", "2 back", "3 back", "4 back", "5 back", "cells grown", "cells lost",
    "recall put out of use", "scaled", "finest scale", "bit pattern",
    "counted", "new shape", "older example", "steady run", "padded run", "new pad",
    "prefix", "suffix", "aligned copy", "far copy", "distance kept", "overlapping copy",
    "copy to the end", "raw bytes", "raw letters", "narrow letters", "first code", "shared code", "own code",
    "escaped letter", "several pieces",
    "Other", "new name", "namesake", "shared slot", "last field",
    "no code left", "most cells of a recall", "most cells of a model", "number not added",
    "crowded by entries", "crowded by bytes", "overflow slot", "model replaced",
];

pub fn of_streams() -> Vec<String> {
    let ways = [
        "steady",
        "same",
        "follower",
        "by field",
        "rank",
        "rank alone",
    ];
    let recalls = ["integers", "floats", "strings", "shapes"];
    let recalled = recalls.map(|recall| ways.map(|way| format!("{recall}: {way}")));
    let others = KINDS.iter().chain(OF_STREAMS).map(|&rule| rule.into());
    others.chain(recalled.concat()).collect()
}

#[rustfmt::skip]
pub const OF_DICTIONARIES: &[&str] = &[
    "fixed slot", "fixed shape", "settled rank code", "latest without an entry", "class", "filler",
    "strings: rank", "integers: by field", "own code", "shared code",
    "copy of elements", "copy of keys", "copy of values", "copy below a copy",
    "copy of a copy's field", "copy of a shared slot", "copy of the overflow slot",
    "copy for a missing child", "copy for a first map", "copy for a new field",
    "namesake in the dictionary", "copy from the dictionary", "copy from the message",
];
