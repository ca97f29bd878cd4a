//! The packed decoder. This file has its state for one message, and the checks at the message's
//! end.
//!
//! - `value`: how each type of serde's data model is read.
//! - `scalar`: bits, bytes, numbers and lengths.
//! - `parts`: tuples, structs and maps.
//! - `sequence`: sequences, with a shortcut for bytes in `byte_list`.
//! - `variant`: enums.
//! - `described`: fields under the `described` adapter.
//! - `recovery`: whether decoding can go on after the type has ignored an error.
//! - `public`: the public `Deserializer`.

mod byte_list;
#[cfg(feature = "adaptive")]
mod described;
mod parts;
mod public;
mod recovery;
mod scalar;
mod sequence;
mod value;
mod variant;

use serde::de::{Deserialize, DeserializeSeed};

use super::budget::Budget;
use super::nesting::Nesting;
use crate::codec::{Reader, SHORTCUTS, SliceSource, Source};
use crate::std_types::is_standard_visitor;
use crate::{Error, ErrorKind, Options, Result};
pub use public::Deserializer;
use recovery::Mark;
use value::ValueDeserializer;

pub(super) struct Decoder<S> {
    pub(super) reader: Reader<S>,
    budget: Budget,
    sequence: sequence::Progress,
    /// Whether a `Deserialize` implementation has been handed a deserializer for a value, and has
    /// not yet called it. If it fails now, that value is left unread.
    is_offering: bool,
    /// Where the first *absent* value began: a value that the message ends before, such as a field
    /// that was added to the type later. `Mark::PRESENT` if there has been none.
    first_absent: Mark,
    /// The first error that left part of a value unread. The message fails with it, even if the
    /// type being decoded ignores it.
    fault: Option<Error>,
}

impl<'de> Decoder<SliceSource<'de>> {
    #[inline]
    pub(super) fn of_slice(bytes: &'de [u8], options: Options) -> Self {
        let max_bytes = options.is_strict.then_some(options.max_message_bytes);
        Self::new(SliceSource::limited(bytes, max_bytes), options)
    }

    /// Reads a message that must fill the slice.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn decode_slice<T: Deserialize<'de>>(&mut self) -> Result<T> {
        if !SHORTCUTS {
            return self.decode_all(core::marker::PhantomData);
        }
        // This is `decode_all`, arranged so that `outcome` is not copied on success. A copy would
        // stall the processor until the value's fields were all stored. The compiler avoids it only
        // if the `if` below calls no function, and does not borrow `outcome` as `is_err` would.
        let mut outcome = T::deserialize(self.root());
        #[expect(clippy::redundant_pattern_matching)]
        if matches!(outcome, Err(_))
            || !self.reader.holds_only_padding()
            || self.reader.source.has_more()
            || self.fault.is_some()
            || !self.budget.is_free()
        {
            outcome = self.conclude_slice(outcome);
        }
        outcome
    }

    #[cold]
    #[inline(never)]
    fn conclude_slice<T>(&mut self, outcome: Result<T>) -> Result<T> {
        self.conclude(outcome, Self::finish_input)
    }
}

impl<'de, S: Source<'de>> Decoder<S> {
    #[inline]
    pub(super) fn new(source: S, options: Options) -> Self {
        let mut reader = Reader::new(source);
        reader.refill_near_end();
        Self {
            reader,
            budget: Budget::new(options),
            sequence: sequence::Progress::new(Some(0), 0),
            is_offering: false,
            first_absent: Mark::PRESENT,
            fault: None,
        }
    }

    /// Gets ready for the next message of a stream.
    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn restart(&mut self) {
        self.budget.restart();
        self.first_absent = Mark::PRESENT;
        self.reader.refill();
    }

    /// Reads a whole message, and leaves the source just past it.
    #[inline]
    pub(super) fn decode<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let outcome = seed.deserialize(self.root());
        self.conclude(outcome, Self::finish)
    }

    /// Reads a message that must be all of the input.
    #[inline]
    pub(super) fn decode_all<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let outcome = seed.deserialize(self.root());
        self.conclude(outcome, Self::finish_input)
    }

    #[inline]
    fn conclude<T>(
        &mut self,
        outcome: Result<T>,
        finish: fn(&mut Self) -> Result<()>,
    ) -> Result<T> {
        // The value stays in its `Result`, since unpacking and repacking it would be a slow copy.
        match outcome {
            Ok(_) => finish(self)?,
            Err(error) => return Err(self.report(error)),
        }
        outcome
    }

    #[inline]
    fn root(&mut self) -> ValueDeserializer<'_, S> {
        let nesting = Nesting::root(&self.budget.options);
        ValueDeserializer::new(self, nesting)
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        error.at(self.reader.offset())
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        self.check_fault()?;
        self.reader.finish().map_err(|error| self.locate(error))?;
        // Each element of a sequence or map needs a bit. `declare` checked that against the whole
        // input, which may hold more than this message, so check again with the message's length.
        if !self.budget.is_paid_by(self.reader.offset()) {
            return Err(self.locate(Error::new(ErrorKind::WorkLimit)));
        }
        Ok(())
    }

    #[inline]
    fn finish_input(&mut self) -> Result<()> {
        self.finish()?;
        let source = &self.reader.source;
        if source.has_more() {
            return Err(trailing_bytes(S::WANTS_PROMISES).at(source.offset()));
        }
        Ok(())
    }

    /// Counts the length of a sequence or map against the limits, before a visitor allocates for
    /// it.
    #[inline]
    fn declare(&mut self, len: usize) -> Result<usize> {
        self.budget.declare(len).map_err(|error| self.lost(error))?;
        if !self.input_covers_declared() {
            self.demand_declared().map_err(|error| self.lost(error))?;
        }
        Ok(len)
    }

    /// Whether the input is known to have at least one bit for each element of the sequences and
    /// maps whose lengths have been read so far.
    #[inline]
    fn input_covers_declared(&self) -> bool {
        self.budget.declared() / 8 < self.reader.source.known_len()
    }

    /// The `start` to pass to [`Self::promise_elements`] for a collection that begins here: the
    /// current bit offset. It is `u64::MAX`, which turns reading ahead off, unless the source needs
    /// such calls and `V` is known to read elements that are all of one type.
    #[inline]
    fn start_of_uniform<V>(&self) -> u64 {
        if S::WANTS_PROMISES && is_standard_visitor::<V>() {
            self.reader.bit_offset()
        } else {
            u64::MAX
        }
    }

    /// Tells a stream that cannot take bytes back how far it may read ahead.
    ///
    /// Elements of one type either all take space, or none does. So once the reader is past
    /// `start`, each remaining element will take at least one bit. Only a `Deserialize` that keeps
    /// state between elements can break this rule, and [`Self::finish_input`] notices if a byte too
    /// many was read.
    #[inline]
    fn promise_elements(&mut self, start: u64, remaining: usize) {
        if S::WANTS_PROMISES && self.reader.bit_offset() > start {
            let end = self.reader.bit_offset().saturating_add(remaining as u64);
            self.reader.source.promise(end / 8);
        }
    }

    /// The size hint for a collection. Visitors allocate as much as it says, so it is `None` if the
    /// collections so far claim more elements than the input is known to have bits.
    #[inline]
    fn hint(&self, remaining: usize) -> Option<usize> {
        self.input_covers_declared().then_some(remaining)
    }

    /// Fails unless the input is long enough for all the elements that its sequences and maps have
    /// claimed so far. It may read a stream that far ahead, since a valid message is that long.
    #[cold]
    #[inline]
    fn demand_declared(&mut self) -> Result<()> {
        let needed = self.budget.bytes_needed_for(self.budget.declared());
        let source = &mut self.reader.source;
        if needed > source.known_len() {
            source.demand(needed)?;
        }
        if needed > source.known_len() {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        Ok(())
    }
}

#[cold]
fn trailing_bytes(was_read_ahead: bool) -> Error {
    if !was_read_ahead {
        return Error::new(ErrorKind::TrailingBytes);
    }
    Error::detailed(
        ErrorKind::TrailingBytes,
        format_args!(
            "bytes past the message were taken from the reader, because only some elements of a \
             collection take any space: read this type with `messages`"
        ),
    )
}
