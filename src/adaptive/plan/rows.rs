//! Decides whether a slot's sequences of 5 to 16 elements are the rows of a table.
//!
//! The elements of such a Sequence share one slot, while a Tuple has a slot for each column. A
//! decoder reads both alike, so the encoder may write either. See "Lists" in docs/adaptive.md.
//!
//! A row resembles the row above it. So now and then the encoder watches a stretch of lists, and
//! estimates each element's bits twice: from the element before it, and from the element above it.
//! It changes the layout only if the estimates differ by more than chance explains.

use alloc::{boxed::Box, vec, vec::Vec};
use core::mem::{discriminant, replace};
use core::ops::RangeInclusive;

use super::index::mix;
use super::lookup::text_hash;
use crate::adaptive::coding::{bit_len, zigzag};
use crate::scaled::{BIT_PATTERN, Width};

const MOST_COLUMNS: usize = 16;
/// The lengths of possible rows. Shorter sequences of a steady length already get a slot for each
/// position, and longer lists never do.
pub const ROW_LENS: RangeInclusive<usize> = 5..=MOST_COLUMNS;
/// The most slots that are ever watched, which bounds the memory. Any further slots keep writing
/// sequences.
const MOST_WATCHED: usize = 512;

/// A stretch starts every `PERIOD` lists. A short stretch soon notices a plain change in the data.
/// The first stretch of every `LONG_PERIOD` is long, to notice a slight difference too.
const PERIOD: u32 = 256;
const LONG_PERIOD: u32 = 16 * PERIOD;
const SHORT_STRETCH: u32 = 16;
const LONG_STRETCH: u32 = 128;
/// A short stretch ends after this many lists, if they agree with the current layout.
const FIRST_LOOK: u32 = 6;
/// A dictionary gets a single stretch, so that the rest of its samples train the chosen layout.
const TRAINING_STRETCH: u32 = 512;

// Rough costs, in bits.
const CHANGE_OF_KIND: i64 = 3;
const CHANGE_OF_LENGTH: i64 = 8;
const CACHED_VALUE: i64 = 10;
const LZ77_MATCH: i64 = 24;
const NEW_SLOT: i64 = 16;

/// A summary of a list's element, with just enough to estimate its cost.
#[derive(Clone, Copy, Default)]
pub enum Element {
    /// A null, or a container that holds nothing but nulls.
    #[default]
    Null,
    /// An integer or a boolean.
    Integer(u64),
    /// The scale, and the float as an integer at that scale.
    Float(u8, u64),
    /// A hash, the length, and the first and last eight bytes with the outermost byte at the top.
    Text(u64, u32, [u64; 2]),
    /// A container of several values. All of these look alike, so a list of structs stays in one
    /// slot.
    Container,
}

impl Element {
    pub fn float(width: Width, bits: u64) -> Self {
        let shortest = width.shortest(bits);
        let (scale, integer) = shortest.unwrap_or((BIT_PATTERN, width.pattern_of(bits)));
        Self::Float(scale, integer)
    }

    pub fn text(text: &[u8]) -> Self {
        let push = |end: u64, byte: &u8| end >> 8 | u64::from(*byte) << 56;
        let first = text.iter().take(8).rev().fold(0, push);
        let last = text[text.len().saturating_sub(8)..].iter().fold(0, push);
        Self::Text(text_hash(text), text.len() as u32, [first, last])
    }

    /// About the bits that this value takes if `guess` is predicted.
    fn bits_given(self, guess: Self) -> i64 {
        let gap = |a: u64, b: u64| bit_len(zigzag(a.wrapping_sub(b)));
        let raise = |n: u64, digits: u8| n.wrapping_mul(10u64.wrapping_pow(digits.into()));
        i64::from(match (self, guess) {
            (Self::Null | Self::Container, _) => 0,
            (Self::Integer(a), Self::Integer(b)) => gap(a, b),
            (Self::Float(s, a), Self::Float(t, b)) if s == t || s.max(t) < BIT_PATTERN => {
                gap(raise(a, s.max(t) - s), raise(b, s.max(t) - t))
            }
            (Self::Integer(a) | Self::Float(_, a), _) => gap(a, 0),
            (Self::Text(a, ..), Self::Text(b, ..)) if a == b => 0,
            (Self::Text(_, len, a), Self::Text(_, guessed_len, b)) => {
                let kept = (a[0] ^ b[0]).leading_zeros() / 8 + (a[1] ^ b[1]).leading_zeros() / 8;
                8 + gap(len.into(), guessed_len.into()) + 4 * len.min(24).saturating_sub(kept)
            }
            (Self::Text(_, len, _), _) => 12 + 4 * len.min(24),
        })
    }

    /// The index and the tag of this value in [`Stretch::cache`].
    fn cache_key(self) -> Option<(usize, u16)> {
        let (Self::Integer(value) | Self::Float(_, value) | Self::Text(value, ..)) = self else {
            return None;
        };
        let hash = mix(1, value) as u32;
        Some((hash as usize % CACHE_LEN, (hash >> 16) as u16))
    }
}

/// A rough imitation of a slot, which guesses the previous value or a linear trend.
#[derive(Clone, Copy, Default)]
struct MockSlot {
    previous: Element,
    trend: Element,
    was_null: bool,
}

impl MockSlot {
    /// Learns `element`. Returns the estimated bits for its kind, and for its value.
    fn code(&mut self, element: Element) -> (i64, i64) {
        use Element::{Float, Integer, Null};
        let is_null = matches!(element, Null);
        let keeps_kind = replace(&mut self.was_null, is_null) == is_null
            && (is_null || discriminant(&element) == discriminant(&self.previous));
        // A real slot cannot pick its predictor anew for each value, so the trend has a handicap.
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
    /// A bit for each column that has held the value.
    columns: u16,
    /// The tag of the value that came next.
    follower: u16,
}

/// The bits that the elements of a column would have saved in a slot of their own.
#[derive(Clone, Copy, Default)]
struct Saving {
    count: i64,
    sum: i64,
    squares: i64,
}

impl Saving {
    /// The sum, moved toward zero by about 2.5 standard deviations (soft thresholding).
    fn beyond_chance(self) -> i64 {
        let variance = self.squares - self.sum.pow(2) / (self.count + 1);
        self.sum.signum() * (self.sum.abs() - (6 * variance).isqrt()).max(0)
    }
}

/// The estimates for one stretch of a slot's lists.
#[derive(Clone, Default)]
struct Stretch {
    one_slot: MockSlot,
    columns: [MockSlot; MOST_COLUMNS],
    /// A direct-mapped table of recent values, which imitates the caches of both layouts.
    cache: Vec<MockEntry>,
    /// For each column, the saving with each of two guesses: from the column's own earlier values,
    /// and from the element to its left.
    savings: [[Saving; 2]; MOST_COLUMNS],
    /// A bit for each column that has had an element.
    started: u16,
    /// The bits that columns would cost besides their values: to train new slots, and to code
    /// changes of length.
    overhead: i64,
    one_slot_bits: i64,
}

impl Stretch {
    fn add(&mut self, column: usize, element: Element) {
        let (before, bit) = (self.one_slot.previous, 1 << column);
        let (shared_kind, mut shared) = self.one_slot.code(element);
        let (own_kind, mut own) = self.columns[column].code(element);
        if let Some((index, tag)) = element.cache_key() {
            let follows = (before.cache_key())
                .is_some_and(|(before, _)| replace(&mut self.cache[before].follower, tag) == tag);
            let entry = &mut self.cache[index];
            if replace(&mut entry.tag, tag) != tag {
                (entry.columns, entry.follower) = (0, 0);
            }
            shared = shared.min(match entry.columns {
                _ if follows => 0,
                0 => shared,
                // In a cache that all columns share, this value would compete with the other
                // columns' values.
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
        // A column's slot can predict a number from the number to its left, but needs an LZ77 match
        // to reuse text from there.
        let is_text = matches!(element, Element::Text(..));
        let by_neighbour = element.bits_given(before) + if is_text { LZ77_MATCH } else { 0 };
        self.one_slot_bits += shared_kind + shared;
        for (saving, bits) in self.savings[column].iter_mut().zip([own, by_neighbour]) {
            let saved = shared_kind + shared - own_kind - bits;
            saving.count += 1;
            saving.sum += saved;
            saving.squares += saved * saved;
        }
    }

    /// The bits that a slot for each column would have saved, if each column used its better guess.
    fn saving(&self) -> i64 {
        let best = |&[a, b]: &[Saving; 2]| if a.sum >= b.sum { a } else { b }.beyond_chance();
        let len = self.started.count_ones() as usize;
        self.savings.iter().take(len).map(best).sum()
    }

    /// Whether to write tuples from now on. A change in either direction must clear a margin, so
    /// that the layout does not flip back and forth.
    fn favours_rows(&self, has_rows: bool) -> bool {
        match has_rows {
            true => self.saving() > -NEW_SLOT / 2 * i64::from(self.started.count_ones()),
            false => self.saving() > self.overhead + self.one_slot_bits / 64,
        }
    }
}

/// The index of a watched slot in [`RowWatcher::stretches`].
pub type WatchId = u16;

/// What the encoder notes about one slot's sequences.
#[derive(Clone, Copy, Default)]
pub struct RowNotes {
    pub has_rows: bool,
    /// How many sequences with a length in [`ROW_LENS`] the slot has held.
    lists: u32,
    watch: Option<WatchId>,
}

#[derive(Clone, Default)]
pub struct RowWatcher {
    /// The estimates for each watched slot, or `None` while the slot is between stretches.
    stretches: Vec<Option<Box<Stretch>>>,
    /// Whether the writer is to call [`Self::see`] for the next value that is not a null.
    pub wants_value: bool,
    /// What has been seen of the element that is being written.
    element: Element,
}

impl RowWatcher {
    /// Counts a sequence, and updates `notes.has_rows`. Returns an id if it is to be watched.
    pub fn start_list(
        &mut self,
        notes: &mut RowNotes,
        keeps_len: bool,
        is_training: bool,
    ) -> Option<WatchId> {
        notes.lists = notes.lists.wrapping_add(1);
        // Many slots hold only one list, so the first is not watched.
        let count = notes.lists.checked_sub(2)?;
        let (watched, len) = match count % LONG_PERIOD {
            _ if is_training => (count, TRAINING_STRETCH),
            ..PERIOD => (count % PERIOD, LONG_STRETCH),
            _ => (count % PERIOD, SHORT_STRETCH),
        };
        if watched > len {
            return None;
        }
        if notes.watch.is_none() && self.stretches.len() < MOST_WATCHED {
            notes.watch = Some(self.stretches.len() as WatchId);
            self.stretches.push(None);
        }
        let kept = &mut self.stretches[usize::from(notes.watch?)];
        if watched == 0 {
            let cache = vec![MockEntry::default(); CACHE_LEN];
            *kept = Some(Box::new(Stretch {
                cache,
                ..Stretch::default()
            }));
        }
        let stretch = kept.as_mut()?;
        stretch.overhead += if keeps_len { 0 } else { CHANGE_OF_LENGTH };
        // Rows are costly while they share a slot, so check for them before the stretch ends.
        let is_early_look = !notes.has_rows && (watched % 8 == 0 || (count < 32 && watched > 3));
        if watched == len || is_early_look {
            notes.has_rows = stretch.favours_rows(notes.has_rows);
        }
        let is_as_before = len == SHORT_STRETCH
            && watched == FIRST_LOOK
            && (stretch.saving() > 0) == notes.has_rows;
        if watched == len || is_as_before {
            *kept = None;
        }
        kept.as_ref().and(notes.watch)
    }

    /// Records a value of the current element. An element that holds a single value, such as a
    /// newtype variant, is treated as that value.
    pub fn see(&mut self, value: Element) {
        self.wants_value = matches!(self.element, Element::Null);
        self.element = if self.wants_value {
            value
        } else {
            Element::Container
        };
    }

    /// Finishes the element before `position`. Call it before each element of a watched list, and
    /// once more at the list's end.
    #[cold]
    pub fn move_to(&mut self, watch: WatchId, position: usize, is_end: bool) {
        if let (Some(stretch), 1..) = (&mut self.stretches[usize::from(watch)], position) {
            stretch.add(position - 1, self.element);
        }
        // The list that ends may itself be an element of a watched list.
        self.element = if is_end {
            Element::Container
        } else {
            Element::Null
        };
        self.wants_value = !is_end;
    }
}
