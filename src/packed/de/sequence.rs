//! Sequences, of known or unknown length.

use core::mem;

use serde::de::{self, DeserializeSeed, Visitor};

use super::parts::Count;
use super::{Decoder, ValueDeserializer};
use crate::codec::Source;
use crate::{Error, Result};

/// The progress through the innermost sequence that is being read. If its length is unknown,
/// `count` starts at zero and grows by one for each 1 bit, which precedes each element.
pub(super) struct Progress {
    count: Count,
    /// The bit offset at which the elements start, for reading ahead in a stream. See
    /// `Decoder::start_of_uniform`.
    uniform_from: u64,
    may_grow: bool,
}

impl Progress {
    #[inline]
    pub(super) fn new(len: Option<usize>, uniform_from: u64) -> Self {
        Self {
            count: Count::new(len.unwrap_or(0)),
            uniform_from,
            may_grow: len.is_none(),
        }
    }

    /// Whether the sequence's length says that more elements follow the one that is being read.
    #[inline]
    pub(super) fn has_more(&self) -> bool {
        self.count.remaining > 0
    }
}

/// The `SeqAccess` for a sequence. Its `Progress` is kept in the decoder, so that this struct can
/// hold the `&mut Decoder` directly and be passed by value. Only then can the compiler tell that
/// storing an element does not change the decoder, and keep the reader in registers.
struct Sequence<'a, S>(ValueDeserializer<'a, S>);

#[inline]
fn read_more_bit<'de, S: Source<'de>>(decoder: &mut Decoder<S>) -> Result<bool> {
    (decoder.reader.read_bit()).map_err(|error| decoder.lost(error))
}

/// For a sequence of unknown length: reads the bit that says whether another element follows, and
/// if so, adds that element to the count.
#[cold]
#[inline(never)]
fn grow<'de, S: Source<'de>>(decoder: &mut Decoder<S>) -> Result<bool> {
    // Clear this first, so that an error below ends the sequence. Otherwise a visitor that skips
    // bad elements would never stop.
    decoder.sequence.may_grow = false;
    let grown = read_more_bit(decoder)?;
    if grown {
        let spent = decoder.budget.spend_elements(1);
        spent.map_err(|error| decoder.lost(error))?;
        decoder.sequence.may_grow = true;
        decoder.sequence.count.len += 1;
    }
    Ok(grown)
}

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Sequence<'_, S> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let decoder = &mut *self.0.decoder;
        let remaining = decoder.sequence.count.remaining;
        if remaining > 0 {
            decoder.promise_elements(decoder.sequence.uniform_from, remaining);
            decoder.sequence.count.remaining -= 1;
        } else if !decoder.sequence.may_grow || !grow(decoder)? {
            return Ok(None);
        }
        let element = seed.deserialize(self.0.offer(true));
        // This is a `match` because `map` and `map_err` compile to a slow copy of array elements.
        match element {
            Ok(element) => Ok(Some(element)),
            Err(error) => {
                self.0.decoder.sequence.count.failed = true;
                Err(self.0.part_failed(error))
            }
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let decoder = &self.0.decoder;
        decoder
            .hint(decoder.sequence.count.remaining)
            .filter(|_| !decoder.sequence.may_grow)
    }
}

#[inline]
pub(super) fn visit<'de, S: Source<'de>, V: Visitor<'de>>(
    container: ValueDeserializer<'_, S>,
    len: Option<usize>,
    visitor: V,
) -> Result<V::Value> {
    let ValueDeserializer { decoder, nesting } = container;
    let progress = Progress::new(len, decoder.start_of_uniform::<V>());
    let outer = mem::replace(&mut decoder.sequence, progress);
    let value = visitor.visit_seq(Sequence(ValueDeserializer::new(decoder, nesting)));
    let Progress {
        count, may_grow, ..
    } = mem::replace(&mut decoder.sequence, outer);
    decoder.reader.source.withdraw_promises();
    match value {
        Ok(_) if count.remaining > 0 || (may_grow && read_more_bit(decoder)?) => {
            Err(decoder.left_unread())
        }
        // The message ended inside this sequence's last element, but the enclosing sequence still
        // expects more elements.
        Ok(_) if decoder.has_absent_value() && decoder.sequence.has_more() => {
            Err(decoder.ended_early())
        }
        Ok(_) => value,
        Err(error) => {
            let error = if may_grow || count.remaining > 0 {
                decoder.lost(error)
            } else {
                error
            };
            Err(count.blame(error, Error::within_index))
        }
    }
}
