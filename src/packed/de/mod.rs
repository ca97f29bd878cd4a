//! Decoding: the state of one message.

mod byte_run;
#[cfg(feature = "adaptive")]
mod described;
mod parts;
mod place;
mod public;
mod sequence;
mod value;
mod variant;

use serde::de::DeserializeSeed;

use super::budget::Budget;
use super::nesting::Nesting;
use super::{INT, UNKNOWN_LENGTH};
use crate::codec::{Code, Integer, Reader, SliceSource, Source};
use crate::std_types::is_standard_visitor;
use crate::{Error, ErrorKind, Options, Result};
pub use public::Deserializer;
use value::ValueDeserializer;

pub(super) struct Decoder<S> {
    pub(super) reader: Reader<S>,
    budget: Budget,
    sequence: sequence::Progress,
    /// Whether the type has yet to ask for the value that it was last offered.
    is_offering: bool,
    /// The failure that cost the decoder its place.
    fault: Option<Error>,
}

impl<'de> Decoder<SliceSource<'de>> {
    #[inline]
    pub(super) fn of_slice(bytes: &'de [u8], options: Options) -> Self {
        let max_bytes = options.is_strict.then_some(options.max_message_bytes);
        Self::new(SliceSource::limited(bytes, max_bytes), options)
    }
}

impl<'de, S: Source<'de>> Decoder<S> {
    #[inline]
    pub(super) fn new(source: S, options: Options) -> Self {
        let mut reader = Reader::new(source);
        reader.refill();
        Self {
            reader,
            budget: Budget::new(options),
            sequence: sequence::Progress::new(Some(0), 0),
            is_offering: false,
            fault: None,
        }
    }

    /// Gets ready for the next message of a stream.
    #[cfg(feature = "std")]
    #[inline]
    pub(super) fn restart(&mut self) {
        self.budget.restart();
        self.reader.refill();
    }

    /// Reads a whole message, and leaves the source just past it.
    #[inline]
    pub(super) fn decode<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.decode_ending(seed, Self::finish)
    }

    /// Reads a whole message that is all of the input.
    #[inline]
    pub(super) fn decode_all<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        self.decode_ending(seed, Self::finish_input)
    }

    #[inline]
    fn decode_ending<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
        finish: fn(&mut Self) -> Result<()>,
    ) -> Result<T::Value> {
        // The value stays in its `Result`. Unpacking and repacking it stalls on the stores.
        let outcome = seed.deserialize(self.root());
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
        self.check_place()?;
        self.reader.finish().map_err(|error| self.locate(error))?;
        // Until now, what follows the message in the input could have paid for its elements.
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

    #[inline]
    fn read_bit(&mut self) -> Result<bool> {
        self.reader.read_bit().map_err(|error| self.lost(error))
    }

    /// Out of line and a word wide, so that reading a `u8` that is a number stays easy to inline.
    #[inline(never)]
    fn read_byte(&mut self) -> Result<usize> {
        self.reader
            .read_byte()
            .map(usize::from)
            .map_err(|error| self.lost(error))
    }

    /// Reads a number on which the extent of its value depends. One out of range is a `misfit`.
    #[inline]
    fn read_header<T: Integer>(&mut self, code: Code, misfit: ErrorKind) -> Result<T> {
        let number = self.reader.read(code);
        number.map_err(|error| self.lost(error.rekind(ErrorKind::OutOfRange, misfit)))
    }

    /// Reads the length of a string or a map.
    #[inline]
    fn read_len(&mut self) -> Result<usize> {
        self.read_header(INT, ErrorKind::InvalidLength)
    }

    /// Reads the length of a sequence, which may be unknown.
    #[inline]
    fn read_seq_len(&mut self) -> Result<Option<usize>> {
        let len: i64 = self.read_header(INT, ErrorKind::InvalidLength)?;
        match usize::try_from(len) {
            Ok(len) => self.declare(len).map(Some),
            Err(_) if len == UNKNOWN_LENGTH => Ok(None),
            Err(_) => Err(self.lost(Error::new(ErrorKind::InvalidLength))),
        }
    }

    #[inline]
    fn declare(&mut self, len: usize) -> Result<usize> {
        self.budget.declare(len).map_err(|error| self.lost(error))?;
        if !self.input_covers_declared() {
            self.demand_declared().map_err(|error| self.lost(error))?;
        }
        Ok(len)
    }

    /// Whether the input is known to have a bit for every element declared so far.
    #[inline]
    fn input_covers_declared(&self) -> bool {
        self.budget.declared() / 8 < self.reader.source.known_len()
    }

    /// Where a collection's elements start, if they are all of one type and the source cares.
    #[inline]
    fn start_of_uniform<V>(&self) -> u64 {
        if S::WANTS_PROMISES && is_standard_visitor::<V>() {
            self.reader.bit_offset()
        } else {
            u64::MAX
        }
    }

    /// Once one such element has taken a bit, so will each that remains. A stream that cannot
    /// take bytes back may read that far ahead. Only a `Deserialize` that keeps state between
    /// elements can belie that, and [`Self::finish_input`] notices if it cost a byte.
    #[inline]
    fn promise_elements(&mut self, start: u64, remaining: usize) {
        if S::WANTS_PROMISES && self.reader.bit_offset() > start {
            let end = self.reader.bit_offset().saturating_add(remaining as u64);
            self.reader.source.promise(end / 8);
        }
    }

    /// Visitors allocate what they are told, so all hints together stay within the input's bits.
    #[inline]
    fn hint(&self, remaining: usize) -> Option<usize> {
        self.input_covers_declared().then_some(remaining)
    }

    /// A valid message is long enough for its elements, so a stream may be read that far ahead.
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
