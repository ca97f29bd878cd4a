//! Adds up the bits of records by field.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec, vec::Vec};

use crate::ReportRow;
use crate::adaptive::de::Event;

// What lies past these counts for the place around it, which bounds the report for any file.
const MOST_PLACES: usize = 1 << 15;
const MOST_DEPTH: usize = 16;
/// A map with more string keys than this that do not recur, or longer ones, is keyed by data.
const MOST_LONE_KEYS: usize = 64;
const LONGEST_LONE_KEY: usize = 64;

const ROOT: usize = 0;

#[derive(Default)]
struct Place {
    parent: usize,
    /// What it adds to its parent's path.
    step: String,
    /// Whether its key has never come as a field.
    is_lone: bool,
    count: u64,
    bits: u64,
    named: BTreeMap<String, usize>,
    elements: Option<usize>,
    entries: Option<usize>,
}

/// A container that has not ended.
struct Open {
    place: usize,
    next: Next,
}

enum Next {
    Element,
    Key,
    Value(usize),
}

pub(super) struct Tally {
    /// Each after its parent.
    places: Vec<Place>,
    open: Vec<Open>,
    /// The bits of the record that are in a place already.
    counted: u64,
}

impl Tally {
    pub(super) fn new() -> Self {
        Self {
            places: vec![Place::default()],
            open: Vec::new(),
            counted: 0,
        }
    }

    pub(super) fn start_record(&mut self) {
        self.open.clear();
        self.counted = 0;
    }

    pub(super) fn observe(&mut self, event: Event<'_>, bits_so_far: u64) {
        let (around, next) = match self.open.last() {
            Some(open) => (open.place, &open.next),
            None => (ROOT, &Next::Value(ROOT)),
        };
        let place = match (event, next) {
            (Event::OtherKey, _) => return self.expect(Next::Key),
            (Event::ListEnd | Event::MapEnd, _) => self.open.pop().map_or(ROOT, |open| open.place),
            (Event::Field(_), _) | (_, Next::Key) => {
                let place = self.keyed(around, event);
                self.expect(Next::Value(place));
                place
            }
            (_, &Next::Value(place)) => self.count(place),
            (_, Next::Element) => {
                let place = self.unnamed(around, "[]", |place| &mut place.elements);
                self.count(place)
            }
        };
        if matches!(event, Event::ListStart(..) | Event::MapStart) {
            let next = Next::Element;
            self.open.push(Open { place, next });
        }
        self.places[place].bits += bits_so_far - self.counted;
        self.counted = bits_so_far;
    }

    fn count(&mut self, place: usize) -> usize {
        self.places[place].count += 1;
        place
    }

    fn expect(&mut self, next: Next) {
        if let Some(open) = self.open.last_mut() {
            open.next = next;
        }
    }

    fn keyed(&mut self, map: usize, key: Event<'_>) -> usize {
        let (name, is_lone) = match key {
            Event::Field(name) => (Some(name), false),
            Event::Text(text) if text.len() <= LONGEST_LONE_KEY => {
                (core::str::from_utf8(text).ok(), true)
            }
            _ => (None, true),
        };
        let named = &self.places[map].named;
        let place = match name.map(|name| (name, named.get(name))) {
            Some((_, Some(&place))) => place,
            Some((name, None)) if !is_lone || named.len() < MOST_LONE_KEYS => {
                let Some(place) = self.add(map, &format!(".{name}")) else {
                    return map;
                };
                self.places[map].named.insert(name.into(), place);
                self.places[place].is_lone = true;
                place
            }
            _ => return self.unnamed(map, ".*", |place| &mut place.entries),
        };
        self.places[place].is_lone &= is_lone;
        place
    }

    fn unnamed(
        &mut self,
        parent: usize,
        step: &str,
        child: fn(&mut Place) -> &mut Option<usize>,
    ) -> usize {
        let place = (*child(&mut self.places[parent])).or_else(|| self.add(parent, step));
        *child(&mut self.places[parent]) = place;
        place.unwrap_or(parent)
    }

    fn add(&mut self, parent: usize, step: &str) -> Option<usize> {
        (self.places.len() < MOST_PLACES && self.open.len() <= MOST_DEPTH).then(|| {
            self.places.push(Place {
                parent,
                step: step.into(),
                ..Place::default()
            });
            self.places.len() - 1
        })
    }

    pub(super) fn into_rows(self) -> Vec<ReportRow> {
        let mut rows: Vec<ReportRow> = Vec::new();
        let (mut row_of_place, mut row_of_step) = (Vec::new(), BTreeMap::new());
        for place in &self.places {
            let parent = row_of_place.get(place.parent).copied();
            let is_data = place.is_lone && self.places[place.parent].entries.is_some();
            let step = if is_data { ".*" } else { &place.step };
            let row = *row_of_step.entry((parent, step)).or_insert_with(|| {
                let path = match parent {
                    None | Some(ROOT) => step.strip_prefix('.').unwrap_or(step).into(),
                    Some(parent) => format!("{}{step}", rows[parent].path),
                };
                rows.push(ReportRow {
                    path,
                    count: 0,
                    bits: 0,
                    hint: None,
                });
                rows.len() - 1
            });
            rows[row].count += place.count;
            rows[row].bits += place.bits;
            row_of_place.push(row);
        }
        rows.retain(|row| row.count > 0);
        rows
    }
}
