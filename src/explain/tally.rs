//! Watches the encoder, and adds up its bits for each path, such as `orders[].price`.

use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};

use serde::{Serialize, Serializer};

use crate::error::Step;
use crate::markers::{DECIMAL, DIFFS};
use crate::packed::Probe;
use crate::{ReportRow, decimal, diffs, serialized_bits};

/// Serde serializes arrays as tuples, so the two can only be told apart by guessing. A tuple longer
/// than this is treated as an array: its elements share one row of the report.
const LONGEST_TUPLE: usize = 8;

/// The running totals for all the values at one path, such as `orders[].price`.
#[derive(Default)]
struct Row {
    path: String,
    /// The rows of this row's children: maps a field name, tuple index or other `Step` to an index
    /// in `Tally::rows`. The key `None` is for the one row that all of a list's elements share.
    parts: BTreeMap<Option<Step<'static>>, usize>,
    count: u64,
    bits: u64,
    saved_by_decimal: i64,
    saved_by_fixed: i64,
    saved_by_diffs: i64,
}

/// A value that the encoder has started to write, and has not finished yet.
#[derive(Default)]
struct Open {
    /// The index of the value's row in `Tally::rows`.
    row: usize,
    /// The bit offset in the message at which the value starts.
    start: u64,
    /// How many of the value's bits are already counted in the rows of its fields or elements.
    bits_of_parts: u64,
    /// The value's elements so far, if it is a list of integers that the `diffs` adapter could be
    /// used on.
    integers: Option<Vec<i128>>,
    /// The value itself, if it is an integer with no `Option` or newtype around it.
    integer: Option<i128>,
    /// Whether the value is a sequence or an array, whose elements all share one row of the report.
    is_list: bool,
    /// Whether the value is inside a newtype, or is a byte of an integer that the `fixed` adapter
    /// wrote. The `diffs` adapter cannot be used on a list of such values.
    is_wrapped: bool,
    /// Whether the `diffs` or `decimal` adapter already applies to the value, so that it needs no
    /// hint.
    is_adapted: bool,
    /// Whether the value's bits are counted in its container's row, instead of in a row of its own.
    is_merged: bool,
}

pub(super) struct Tally {
    rows: Vec<Row>,
    current: Open,
    outer: Vec<Open>,
}

impl Tally {
    pub(super) fn new() -> Self {
        Self {
            rows: vec![Row::default()],
            current: Open::default(),
            outer: Vec::new(),
        }
    }

    pub(super) fn into_rows(mut self, total_bits: u64) -> Vec<ReportRow> {
        let root = core::mem::take(&mut self.current);
        self.record(root, total_bits);

        let mut report = Vec::new();
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            let row = core::mem::take(&mut self.rows[index]);
            let mut parts: Vec<usize> = row.parts.into_values().collect();
            parts.sort_unstable_by(|a, b| b.cmp(a));
            // A field can have only one adapter. So suggest `diffs` for a list only if it saves
            // more than `fixed` would save on the list's elements.
            let by_fixed: i64 = parts
                .iter()
                .map(|&part| self.rows[part].saved_by_fixed)
                .sum();
            let hint = if row.saved_by_diffs > by_fixed.max(0) {
                parts
                    .iter()
                    .for_each(|&part| self.rows[part].saved_by_fixed = 0);
                Some(("diffs", row.saved_by_diffs as u64))
            } else if row.saved_by_decimal > row.saved_by_fixed.max(0) {
                Some(("decimal", row.saved_by_decimal as u64))
            } else {
                (row.saved_by_fixed > 0).then_some(("fixed", row.saved_by_fixed as u64))
            };
            if row.bits > 0 || hint.is_some() {
                report.push(ReportRow {
                    path: row.path,
                    count: row.count,
                    bits: row.bits,
                    hint,
                });
            }
            pending.extend(parts);
        }
        report
    }

    fn row_of_part(&mut self, step: Option<Step<'static>>) -> usize {
        let fresh = self.rows.len();
        let container = &mut self.rows[self.current.row];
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
            self.rows.push(Row {
                path,
                ..Row::default()
            });
        }
        index
    }

    fn record(&mut self, value: Open, end: u64) {
        let row = &mut self.rows[value.row];
        let bits = end - value.start;
        row.count += 1;
        row.bits += bits - value.bits_of_parts;
        if let Some(Ok(adapted)) = value.integers.map(|list| serialized_bits(&AsDiffs(list))) {
            row.saved_by_diffs += bits as i64 - adapted as i64;
        }
    }
}

impl Probe for Tally {
    fn list(&mut self, tuple_len: Option<usize>, bits: u64) {
        self.current.is_list = tuple_len.is_none_or(|len| len > LONGEST_TUPLE);
        // If the value wrote bits before the list began, they are an `Option`'s tag. The `diffs`
        // adapter cannot be used on a list inside an `Option`.
        let is_bare = bits == self.current.start && !self.current.is_adapted;
        self.current.integers = (self.current.is_list && is_bare).then(Vec::new);
    }

    fn enter(&mut self, step: Step<'static>, bits: u64) {
        let is_adapted = self.current.is_adapted;
        let row = match step {
            _ if is_adapted => self.current.row,
            Step::Index(_) if self.current.is_list => self.row_of_part(None),
            Step::Key(_) => self.row_of_part(Some(Step::Key(0))),
            Step::Value(_) => self.row_of_part(Some(Step::Value(0))),
            _ => self.row_of_part(Some(step)),
        };
        let part = Open {
            row,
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
        self.current.is_adapted |= [DIFFS, DECIMAL].contains(&name);
        self.current.is_wrapped = true;
    }

    fn part_of_fixed(&mut self) {
        self.current.is_wrapped = true;
    }

    fn byte(&mut self, byte: u8) {
        self.current.is_merged = true;
        self.current.integer = (!self.current.is_wrapped).then_some(byte.into());
    }

    fn integer(&mut self, value: i128, width: u32, start: u64, end: u64) {
        if !self.current.is_adapted {
            self.rows[self.current.row].saved_by_fixed += (end - start) as i64 - i64::from(width);
            // The `diffs` adapter needs bare integers, with no `Option` or newtype around them.
            let is_bare = start == self.current.start && !self.current.is_wrapped;
            self.current.integer = is_bare.then_some(value);
        }
    }

    fn float<T: Serialize>(&mut self, value: T) {
        if let (false, Ok(adapted)) = (self.current.is_adapted, serialized_bits(&AsDecimal(value)))
        {
            self.rows[self.current.row].saved_by_decimal +=
                8 * size_of::<T>() as i64 - adapted as i64;
        }
    }
}

struct AsDecimal<T>(T);

impl<T: Serialize> Serialize for AsDecimal<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        decimal::serialize(&self.0, serializer)
    }
}

struct AsDiffs(Vec<i128>);

impl Serialize for AsDiffs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        diffs::serialize(&self.0, serializer)
    }
}
