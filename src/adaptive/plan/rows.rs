//! Decides whether the sequences at one path are the rows of a table, and so are smaller as tuples.
//! Only sequences of 5 to 16 elements are considered.
//!
//! There are two *layouts*. The elements of a `Kind::Sequence` share one slot (the state that
//! predicts values), while a `Kind::Tuple` has a slot for each column. Both deserialize alike, so
//! the encoder may write either. See "Lists" in docs/adaptive.md.
//!
//! A row resembles the row above it. So now and then the encoder *watches* a *stretch*, a run of
//! consecutive lists in one slot. It estimates each element's bits in both layouts: predicted from
//! the element before it, and from the element above it. It switches layout only if the difference
//! is statistically significant, and enough lists may follow to repay training the new slots.

use alloc::{boxed::Box, vec, vec::Vec};
use core::iter::zip;
use core::mem::{discriminant, replace};
use core::ops::RangeInclusive;

use super::index::mix;
use super::lookup::text_hash;
use super::matcher::common_len;
use crate::adaptive::coding::{bit_len, zigzag};
use crate::adaptive::model::{LONGEST_POSITIONAL_SEQUENCE, LONGEST_POSITIONAL_TUPLE};
use crate::scaled::{BIT_PATTERN, Width};

const MOST_COLUMNS: usize = LONGEST_POSITIONAL_TUPLE as usize;
/// The lengths at which a sequence may be written as a tuple. Shorter sequences of a steady length
/// already get a slot for each position, and longer lists never do, even as tuples.
pub const ROW_LENS: RangeInclusive<usize> = LONGEST_POSITIONAL_SEQUENCE as usize + 1..=MOST_COLUMNS;
/// A cap on how many slots are considered for tuples, which bounds the memory. Any further slots
/// keep writing sequences.
const MOST_WATCHED: usize = 512;

/// A stretch of watched lists starts every `PERIOD` lists. Most stretches are short, enough to
/// notice an obvious change in the data. One in every `LONG_PERIOD` lists is long, to notice a
/// slight difference too.
const PERIOD: u32 = 256;
const LONG_PERIOD: u32 = 16 * PERIOD;
const SHORT_STRETCH: u32 = 4;
const LONG_STRETCH: u32 = 64;
/// A stretch is extended while its estimates favour switching layout, up to this many lists.
/// Dictionary training watches just one stretch per slot, until it switches or reaches this length.
const LONGEST_STRETCH: u32 = 512;

// Rough costs, in bits.
const CHANGE_OF_KIND: i64 = 3;
const CACHED_VALUE: i64 = 10;
const NEW_SLOT: i64 = 16;

/// How many bytes at each end of a string are compared to estimate its cost.
const FIRST_BYTES: usize = 64;
const LAST_BYTES: usize = 16;
const COMPARED: u32 = (FIRST_BYTES + LAST_BYTES) as u32;

/// A summary of a list's element, with just enough to estimate its cost.
#[derive(Clone, Copy, Default)]
pub enum Element {
    /// A null, or a container that holds nothing but nulls.
    #[default]
    Null,
    /// An integer or a boolean.
    Integer(u64),
    /// The decimal scale, and the digits as an integer: 21.5 is `Float(1, 215)`.
    Float(u8, u64),
    /// A hash, the length, the first bytes, and the last bytes in reverse order.
    Text(u64, u32, [u8; FIRST_BYTES], [u8; LAST_BYTES]),
    /// A container of several values. It is estimated at zero bits in both layouts, so a list of
    /// structs stays a sequence.
    Container,
}

impl Element {
    pub fn float(width: Width, bits: u64) -> Self {
        let shortest = width.shortest(bits);
        let (scale, integer) = shortest.unwrap_or((BIT_PATTERN, width.pattern_of(bits)));
        Self::Float(scale, integer)
    }

    pub fn text(text: &[u8]) -> Self {
        let (mut first, mut last) = ([0; FIRST_BYTES], [0; LAST_BYTES]);
        zip(&mut first, text).for_each(|(to, from)| *to = *from);
        zip(&mut last, text.iter().rev()).for_each(|(to, from)| *to = *from);
        Self::Text(text_hash(text), text.len() as u32, first, last)
    }

    /// Estimates how many bits this value takes when the prediction is `guess`.
    fn bits_given(self, guess: Self) -> i64 {
        let gap = |a: u64, b: u64| bit_len(zigzag(a.wrapping_sub(b)));
        i64::from(match (self, guess) {
            (Self::Null | Self::Container, _) => 0,
            (Self::Integer(a), Self::Integer(b)) => gap(a, b),
            (Self::Float(s, a), Self::Float(t, b)) if s == t => gap(a, b),
            (Self::Integer(a) | Self::Float(_, a), _) => gap(a, 0),
            (Self::Text(a, ..), Self::Text(b, ..)) if a == b => 0,
            // The strings differ, but not in their first `FIRST_BYTES`, so the cost is a guess.
            (Self::Text(_, _, a, _), Self::Text(_, _, b, _)) if a == b => 32,
            (Self::Text(_, len, a, a_end), Self::Text(_, guessed_len, b, b_end)) => {
                let kept = common_len(&a, &b) + common_len(&a_end, &b_end);
                let changed = len.min(COMPARED).saturating_sub(kept as u32);
                8 + gap(len.into(), guessed_len.into()) + 4 * changed
            }
            (Self::Text(_, len, ..), _) => 12 + 4 * len.min(COMPARED),
        })
    }

    /// This value's index in [`Stretch::cache`], and a 16-bit hash (tag) to recognize it there.
    fn cache_key(self) -> Option<(usize, u16)> {
        let (Self::Integer(value) | Self::Float(_, value) | Self::Text(value, ..)) = self else {
            return None;
        };
        let hash = mix(1, value) as u32;
        Some((hash as usize % CACHE_LEN, (hash >> 16) as u16))
    }
}

/// A simplified slot for estimating costs. It predicts the previous value or a linear trend.
#[derive(Clone, Copy, Default)]
struct MockSlot {
    previous: Element,
    trend: Element,
    was_null: bool,
}

impl MockSlot {
    /// Learns `element`. Returns the estimated bits for its type tag, and for its value.
    fn code(&mut self, element: Element) -> (i64, i64) {
        use Element::{Float, Integer, Null};
        let is_null = matches!(element, Null);
        let keeps_kind = replace(&mut self.was_null, is_null) == is_null
            && (is_null || discriminant(&element) == discriminant(&self.previous));
        // Take the cheaper guess: the previous value, or its linear extrapolation (`trend`). The
        // latter costs 2 bits more, since the real format cannot switch guesses for each value.
        let bits = (element.bits_given(self.previous)).min(element.bits_given(self.trend) + 2);
        if !is_null {
            let next = |a: u64, b: u64| a.wrapping_mul(2).wrapping_sub(b);
            self.trend = match (element, replace(&mut self.previous, element)) {
                (Integer(a), Integer(b)) => Integer(next(a, b)),
                (Float(s, a), Float(t, b)) if s == t => Float(s, next(a, b)),
                _ => element,
            };
        }
        (if keeps_kind { 0 } else { CHANGE_OF_KIND }, bits)
    }
}

const CACHE_LEN: usize = 512;

#[derive(Clone, Copy, Default)]
struct MockEntry {
    tag: u16,
    /// A bit set of the columns that have held the value.
    columns: u16,
    /// The `tag` of the value that last followed this value.
    follower: u16,
    /// The latest list that held the value, as a count of the stretch's lists.
    list: u16,
}

/// Statistics of the bits that each element of a column would save if the column had its own slot.
#[derive(Clone, Copy, Default)]
struct Saving {
    count: i64,
    sum: i64,
    squares: i64,
}

impl Saving {
    /// The part of `sum` that noise does not explain: `sum` moved toward zero by about 2.5 standard
    /// deviations (soft thresholding).
    fn beyond_chance(self) -> i64 {
        let variance = self.squares - self.sum.pow(2) / (self.count + 1);
        self.sum.signum() * (self.sum.abs() - (6 * variance).isqrt()).max(0)
    }
}

/// The estimated costs of both layouts, over a run of consecutive lists in one slot.
#[derive(Clone, Default)]
struct Stretch {
    one_slot: MockSlot,
    columns: [MockSlot; MOST_COLUMNS],
    /// A direct-mapped table of recent values, which imitates the caches of both layouts.
    cache: Vec<MockEntry>,
    /// For each column, the bits that its own slot would save under each of two predictions: from
    /// the column's earlier values, and from the element to the left.
    savings: [[Saving; 2]; MOST_COLUMNS],
    /// A bit set of the columns that have had an element.
    started: u16,
    /// The bits that it would cost to create a slot for each column and write its first value.
    overhead: i64,
    one_slot_bits: i64,
    lists: u32,
    /// A vote on whether the columns draw on the same values: +1 for each number or string that
    /// another column has held, and -1 for any other number or string.
    shared_values: i32,
    /// Whether a list has repeated a value after a different value, as `[a, b, a]` does.
    has_scattered_repeats: bool,
}

impl Stretch {
    fn add(&mut self, column: usize, element: Element) {
        let (before, bit) = (self.one_slot.previous, 1 << column);
        let (shared_kind, mut shared) = self.one_slot.code(element);
        let (own_kind, mut own) = self.columns[column].code(element);
        if let Some((index, tag)) = element.cache_key() {
            let before = before.cache_key();
            let follows = before
                .is_some_and(|(before, _)| replace(&mut self.cache[before].follower, tag) == tag);
            let (entry, list) = (&mut self.cache[index], self.lists as u16);
            if replace(&mut entry.tag, tag) != tag {
                (entry.columns, entry.follower, entry.list) = (0, 0, 0);
            }
            let is_repeat = replace(&mut entry.list, list) == list;
            self.has_scattered_repeats |= is_repeat && before != Some((index, tag));
            self.shared_values += if entry.columns & !bit == 0 { -1 } else { 1 };
            shared = shared.min(match entry.columns {
                _ if follows => 0,
                0 => shared,
                // Only this column has held the value. In a cache that all columns share, it would
                // cost more bits, as it competes with the other columns' values.
                columns if columns == bit => CACHED_VALUE + 8,
                _ => CACHED_VALUE,
            });
            if entry.columns & bit != 0 {
                own = own.min(if follows { 0 } else { CACHED_VALUE });
            }
            entry.columns |= bit;
        }
        if self.started & bit == 0 {
            self.started |= bit;
            return self.overhead += NEW_SLOT + own;
        }
        let by_neighbour = match element {
            // Only numbers can be predicted from the element to the left.
            Element::Text(..) => own,
            _ => element.bits_given(before),
        };
        self.one_slot_bits += shared_kind + shared;
        for (saving, bits) in self.savings[column].iter_mut().zip([own, by_neighbour]) {
            let saved = shared_kind + shared - own_kind - bits;
            saving.count += 1;
            saving.sum += saved;
            saving.squares += saved * saved;
        }
    }

    /// The bits that switching layout would have saved in this stretch, if each column used the
    /// better of its two predictions. Returns zero if a switch to tuples is ruled out.
    fn gain(&self, notes: &RowNotes) -> i64 {
        let best = |&[a, b]: &[Saving; 2]| if a.sum >= b.sum { a } else { b }.beyond_chance();
        let len = self.started.count_ones() as usize;
        let saving: i64 = self.savings.iter().take(len).map(best).sum();
        if notes.has_rows {
            return -saving;
        }
        let gain = saving - self.one_slot_bits / 64;
        // Columns that share their values, with no scattered repeats in a list, suggest sets or
        // sorted lists. As tuples, each column would have to learn the same values again.
        let are_sets = self.shared_values > 0 && !self.has_scattered_repeats;
        // New slots cost `overhead`, and training them can cost as much as the lists so far (at
        // most `PERIOD` of them). The remaining lists must save that much. To avoid dividing by
        // `self.lists`, both sides of the comparison are scaled by it.
        let training = self.overhead * i64::from(self.lists)
            + self.one_slot_bits * i64::from(notes.lists.min(PERIOD));
        let remaining = notes.expected.checked_sub(notes.lists);
        let ends_soon = remaining.is_some_and(|lists| gain * i64::from(lists) < training);
        if are_sets || ends_soon { 0 } else { gain }
    }

    /// Whether `gain` is enough to change the layout. Each direction has a margin, so that the
    /// layout does not flip back and forth.
    fn clears_margin(&self, gain: i64, has_rows: bool) -> bool {
        match has_rows {
            true => self.lists > 16 && gain > NEW_SLOT / 2 * i64::from(self.started.count_ones()),
            false => gain > self.overhead,
        }
    }
}

/// The index of a watched slot in [`RowWatcher::stretches`].
pub type WatchId = u16;

/// The state for deciding whether one slot's sequences are the rows of a table.
#[derive(Clone, Copy, Default)]
pub struct RowNotes {
    pub has_rows: bool,
    /// How many sequences with a length in [`ROW_LENS`] the slot has held.
    lists: u32,
    /// How many lists the slot is expected to hold: the length of the last list that started, in
    /// any slot, before this slot's first list. That is usually the outer list, which holds the
    /// rows.
    expected: u32,
    watch: Option<WatchId>,
}

#[derive(Clone, Default)]
pub struct RowWatcher {
    /// The estimates for each watched slot, or `None` while none of its lists are being examined.
    stretches: Vec<Option<Box<Stretch>>>,
    /// Whether the writer must pass the next non-null value to [`Self::see`].
    pub wants_value: bool,
    /// The length of the latest list in any slot, or zero if it did not state one.
    pub latest_len: usize,
    /// If set, no slot switches between sequences and tuples any more.
    pub is_settled: bool,
    /// A summary of the list element that is being written, from its values so far.
    element: Element,
}

impl RowWatcher {
    /// Counts a sequence, and may switch `notes.has_rows`. Returns an id for `move_to` if this
    /// sequence's elements are to be watched.
    pub fn start_list(&mut self, notes: &mut RowNotes, is_training: bool) -> Option<WatchId> {
        if notes.lists == 0 && !is_training {
            notes.expected = self.latest_len as u32;
        }
        notes.lists = notes.lists.wrapping_add(1);
        // Many slots hold only one list, so the first is not watched.
        let count = notes.lists.checked_sub(2)?;
        if count == 0 && notes.watch.is_none() && self.stretches.len() < MOST_WATCHED {
            notes.watch = Some(self.stretches.len() as WatchId);
            self.stretches.push(None);
        }
        let kept = &mut self.stretches[usize::from(notes.watch?)];
        if kept.is_none() && count % PERIOD == 0 && (count == 0 || !is_training) {
            let cache = vec![MockEntry::default(); CACHE_LEN];
            *kept = Some(Box::new(Stretch {
                cache,
                ..Stretch::default()
            }));
        }
        let stretch = kept.as_mut()?;
        let watched = stretch.lists;
        stretch.lists += 1;
        // Compare the layouts after every list at first, since an early switch costs least. Later,
        // compare every `SHORT_STRETCH` lists.
        if watched >= SHORT_STRETCH && (count < 32 || watched % SHORT_STRETCH == 0) {
            let gain = stretch.gain(notes);
            // Early on, put off a switch that gains under 1/12 of the bits. Waiting loses little,
            // and a short stream then never pays for new slots.
            let waits = count < PERIOD && !is_training && 12 * gain < stretch.one_slot_bits;
            let changes = !waits && stretch.clears_margin(gain, notes.has_rows);
            notes.has_rows ^= changes;
            let is_long_enough = !is_training && count % LONG_PERIOD >= LONG_STRETCH;
            if changes || watched >= LONGEST_STRETCH || (gain <= 0 && is_long_enough) {
                *kept = None;
            }
        }
        kept.as_ref().and(notes.watch)
    }

    /// Records a value inside the current list element. An element that holds a single value, such
    /// as a newtype variant, is treated as that value. A second value makes it a `Container`.
    pub fn see(&mut self, value: Element) {
        self.wants_value = matches!(self.element, Element::Null);
        self.element = if self.wants_value {
            value
        } else {
            Element::Container
        };
    }

    /// Adds the element before `position` to the estimates. Call it before each element of a
    /// watched list, and once more at the list's end.
    #[cold]
    pub fn move_to(&mut self, watch: WatchId, position: usize, is_end: bool) {
        if let (Some(stretch), 1..) = (&mut self.stretches[usize::from(watch)], position) {
            stretch.add(position - 1, self.element);
        }
        // A list that ends may be an element of an outer watched list, where it is a `Container`.
        self.element = if is_end {
            Element::Container
        } else {
            Element::Null
        };
        self.wants_value = !is_end;
    }
}
