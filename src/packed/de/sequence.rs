//! Sequences, of known or unknown length.

use core::mem;

use serde::de::{self, DeserializeSeed, Visitor};

use super::{Decoder, ValueDeserializer};
use crate::codec::Source;
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// How far the innermost sequence has come. One of unknown length grows at each 1 bit.
#[derive(Default)]
pub(super) struct Progress {
    len: usize,
    remaining: usize,
    uniform_from: u64,
    may_grow: bool,
    failed: bool,
}

/// A sequence. Its progress lives in the decoder, so that the visitor gets the decoder's reference
/// by value. Only then does the compiler know that storing an element leaves the decoder alone,
/// and keep the reader in registers.
struct Sequence<'a, S>(ValueDeserializer<'a, S>);

#[cold]
#[inline(never)]
fn grow<'de, S: Source<'de>>(decoder: &mut Decoder<S>) -> Result<usize> {
    // A failure ends the sequence, or a visitor that skips bad elements would never stop.
    decoder.sequence.may_grow = false;
    let grown = (decoder.reader.read_bit()).map_err(|error| decoder.lost(error))?;
    decoder.sequence.may_grow = grown;
    decoder.sequence.len += usize::from(grown);
    Ok(grown.into())
}

impl<'de, S: Source<'de>> de::SeqAccess<'de> for Sequence<'_, S> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let decoder = &mut *self.0.decoder;
        if decoder.sequence.remaining > 0 {
            decoder.promise_elements(decoder.sequence.uniform_from, decoder.sequence.remaining);
            decoder.sequence.remaining -= 1;
        } else if !decoder.sequence.may_grow || grow(decoder)? == 0 {
            return Ok(None);
        }
        let element = self.0.part(true, |element| seed.deserialize(element));
        element
            .inspect_err(|_| self.0.decoder.sequence.failed = true)
            .map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn size_hint(&self) -> Option<usize> {
        let decoder = &self.0.decoder;
        decoder
            .hint(decoder.sequence.remaining)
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
    let progress = Progress {
        len: len.unwrap_or(0),
        remaining: len.unwrap_or(0),
        uniform_from: decoder.start_of_uniform::<V>(),
        may_grow: len.is_none(),
        failed: false,
    };
    let outer = mem::replace(&mut decoder.sequence, progress);
    let value = visitor.visit_seq(Sequence(ValueDeserializer::new(decoder, nesting)));
    let progress = mem::replace(&mut decoder.sequence, outer);
    decoder.reader.source.withdraw_promises();
    match value {
        Ok(_) if progress.remaining > 0 || progress.may_grow => {
            expect_end(decoder, progress.remaining).and(value)
        }
        Ok(_) => value,
        Err(error) => Err(blame(decoder, progress, error)),
    }
}

/// For a visitor that stopped without being told that the sequence was over.
#[cold]
fn expect_end<'de, S: Source<'de>>(decoder: &mut Decoder<S>, remaining: usize) -> Result<()> {
    if remaining > 0 || (decoder.reader.read_bit()).map_err(|error| decoder.lost(error))? {
        return Err(decoder.lost(Error::new(ErrorKind::UnreadElements)));
    }
    Ok(())
}

/// Names the element that failed, if one did.
#[cold]
fn blame<'de, S: Source<'de>>(decoder: &mut Decoder<S>, progress: Progress, error: Error) -> Error {
    if progress.remaining > 0 || progress.may_grow {
        decoder.lose_place(&error);
    }
    if progress.failed {
        error.within(Step::Index(progress.len - progress.remaining - 1))
    } else {
        error
    }
}
