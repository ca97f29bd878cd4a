//! Adds up the encoder's bits by place.

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};

use serde::{Serialize, Serializer};

use super::ReportRow;
use crate::decimal::{self, Decimal};
use crate::elementwise::{Adapted, Field};
use crate::error::Step;
use crate::packed::Probe;
use crate::{diffs, serialized_bits};

/// A longer tuple is taken for an array, whose elements share a row.
const LONGEST_TUPLE: usize = 8;

#[derive(Default)]
struct Place {
    path: String,
    /// The places of its parts, by their step; `None` stands for all elements.
    parts: BTreeMap<Option<Step<'static>>, usize>,
    count: u64,
    bits: u64,
    saved_by_decimal: i64,
    saved_by_fixed: i64,
    saved_by_diffs: i64,
}

/// A value that is being written.
#[derive(Default)]
struct Open {
    place: usize,
    start: u64,
    /// The bits that belong to the rows of its parts.
    bits_of_parts: u64,
    /// Its elements, while it is a list that `diffs` could take.
    integers: Option<Vec<i128>>,
    /// Its value, if it is a bare integer.
    integer: Option<i128>,
    /// Whether it is a sequence or array, whose elements share a row.
    is_list: bool,
    /// Whether it is inside a newtype.
    is_wrapped: bool,
    /// Whether it is, or is inside, a value that `diffs` or `decimal` has already rewritten.
    is_adapted: bool,
    /// Whether its bits go to its container's row.
    is_merged: bool,
}

pub(super) struct Tally {
    places: Vec<Place>,
    current: Open,
    outer: Vec<Open>,
}

impl Tally {
    pub(super) fn new() -> Self {
        Self {
            places: vec![Place::default()],
            current: Open::default(),
            outer: Vec::new(),
        }
    }

    pub(super) fn into_rows(mut self, total_bits: u64) -> Vec<ReportRow> {
        let root = core::mem::take(&mut self.current);
        self.record(root, total_bits);

        let mut rows = Vec::new();
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            let place = core::mem::take(&mut self.places[index]);
            let mut parts: Vec<usize> = place.parts.into_values().collect();
            parts.sort_unstable_by(|a, b| b.cmp(a));
            // A field takes one adapter, so `fixed` on the elements competes with `diffs`.
            let by_fixed: i64 = parts
                .iter()
                .map(|&part| self.places[part].saved_by_fixed)
                .sum();
            let hint = if place.saved_by_diffs > by_fixed.max(0) {
                parts
                    .iter()
                    .for_each(|&part| self.places[part].saved_by_fixed = 0);
                Some(("diffs", place.saved_by_diffs as u64))
            } else if place.saved_by_decimal > place.saved_by_fixed.max(0) {
                Some(("decimal", place.saved_by_decimal as u64))
            } else {
                (place.saved_by_fixed > 0).then_some(("fixed", place.saved_by_fixed as u64))
            };
            if place.bits > 0 || hint.is_some() {
                rows.push(ReportRow {
                    path: place.path,
                    count: place.count,
                    bits: place.bits,
                    hint,
                });
            }
            pending.extend(parts);
        }
        rows
    }

    fn place_of_part(&mut self, step: Option<Step<'static>>) -> usize {
        let fresh = self.places.len();
        let container = &mut self.places[self.current.place];
        let index = *container.parts.entry(step).or_insert(fresh);
        if index == fresh {
            let outer = &container.path;
            let path = match step {
                Some(Step::Name(name)) if outer.is_empty() => name.into(),
                Some(Step::Name(name)) => format!("{outer}.{name}"),
                Some(Step::Index(index)) => format!("{outer}[{index}]"),
                Some(Step::Key(_)) => format!("{outer}[].key"),
                Some(Step::Value(_)) => format!("{outer}[].value"),
                None => format!("{outer}[]"),
            };
            self.places.push(Place {
                path,
                ..Place::default()
            });
        }
        index
    }

    fn record(&mut self, value: Open, end: u64) {
        let place = &mut self.places[value.place];
        let bits = end - value.start;
        place.count += 1;
        place.bits += bits - value.bits_of_parts;
        if let Some(Ok(adapted)) = value.integers.map(|list| serialized_bits(&AsDiffs(list))) {
            place.saved_by_diffs += bits as i64 - adapted as i64;
        }
    }
}

impl Probe for Tally {
    fn list(&mut self, tuple_len: Option<usize>, bits: u64) {
        self.current.is_list = tuple_len.is_none_or(|len| len > LONGEST_TUPLE);
        // `diffs` does not reach into an option, whose bit would lie before the list.
        let is_bare = bits == self.current.start && !self.current.is_adapted;
        self.current.integers = (self.current.is_list && is_bare).then(Vec::new);
    }

    fn enter(&mut self, step: Step<'static>, bits: u64) {
        let is_adapted = self.current.is_adapted;
        let place = match step {
            _ if is_adapted => self.current.place,
            Step::Index(_) if self.current.is_list => self.place_of_part(None),
            Step::Key(_) => self.place_of_part(Some(Step::Key(0))),
            Step::Value(_) => self.place_of_part(Some(Step::Value(0))),
            _ => self.place_of_part(Some(step)),
        };
        let part = Open {
            place,
            start: bits,
            is_adapted,
            is_merged: is_adapted,
            ..Open::default()
        };
        self.outer.push(core::mem::replace(&mut self.current, part));
    }

    fn leave(&mut self, bits: u64) {
        let Some(container) = self.outer.pop() else {
            return;
        };
        let part = core::mem::replace(&mut self.current, container);
        match (part.integer, &mut self.current.integers) {
            (Some(integer), Some(integers)) => integers.push(integer),
            (_, integers) => *integers = None,
        }
        if !part.is_merged {
            self.current.bits_of_parts += bits - part.start;
            self.record(part, bits);
        }
    }

    fn newtype(&mut self, name: &'static str) {
        self.current.is_adapted |= [diffs::NAME, decimal::NAME].contains(&name);
        self.current.is_wrapped = true;
    }

    fn byte(&mut self, byte: u8) {
        self.current.is_merged = true;
        self.current.integer = (!self.current.is_wrapped).then_some(byte.into());
    }

    fn integer(&mut self, value: i128, width: u32, start: u64, end: u64) {
        if !self.current.is_adapted {
            self.places[self.current.place].saved_by_fixed +=
                (end - start) as i64 - i64::from(width);
            // Inside an option or a newtype it is no element that `diffs` could take.
            let is_bare = start == self.current.start && !self.current.is_wrapped;
            self.current.integer = is_bare.then_some(value);
        }
    }

    fn float<T: Field<Decimal>>(&mut self, value: T) {
        if let (false, Ok(adapted)) = (
            self.current.is_adapted,
            serialized_bits(&Adapted::new(&value)),
        ) {
            self.places[self.current.place].saved_by_decimal +=
                8 * size_of::<T>() as i64 - adapted as i64;
        }
    }
}

struct AsDiffs(Vec<i128>);

impl Serialize for AsDiffs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        diffs::serialize(&self.0, serializer)
    }
}
