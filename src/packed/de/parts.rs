//! Tuples, structs and maps: handing a visitor their parts, and checking that it took them all.
//!
//! A part that fails only sets a flag. Its name or position is added to the error's path after the
//! visitor has returned, so that the code to do so is not repeated in every field.

use core::marker::PhantomData;

use serde::de::{self, Deserialize, DeserializeSeed, Visitor};

use super::ValueDeserializer;
use crate::codec::Source;
use crate::error::Step;
use crate::{Error, Result};

/// A visitor's progress through a known number of fields, elements or map entries.
#[derive(Clone, Copy)]
pub(super) struct Count {
    pub(super) len: usize,
    pub(super) remaining: usize,
    pub(super) failed: bool,
}

impl Count {
    #[inline]
    pub(super) fn new(len: usize) -> Self {
        Self {
            len,
            remaining: len,
            failed: false,
        }
    }

    /// Takes the error that a visitor returned. If a part had failed, calls `name` with that part's
    /// position, to add it to the error's path.
    #[inline]
    pub(super) fn blame(self, error: Error, name: impl FnOnce(Error, usize) -> Error) -> Error {
        if self.failed {
            name(error, self.len - self.remaining - 1)
        } else {
            error
        }
    }
}

/// The fields, elements or entries of a container, as a visitor reads them. The visitor gets this
/// by value. A `&mut` would go through serde's `impl SeqAccess for &mut A`, which the compiler does
/// not always inline.
struct Parts<'a, S, const ARE_ELEMENTS: bool> {
    container: ValueDeserializer<'a, S>,
    count: &'a mut Count,
}

impl<'a, 'de, S: Source<'de>, const ARE_ELEMENTS: bool> Parts<'a, S, ARE_ELEMENTS> {
    #[inline]
    fn new(
        container: &'a mut ValueDeserializer<'_, S>,
        count: &'a mut Count,
        are_announced: bool,
    ) -> Self {
        let nesting = container.nesting.announced(are_announced);
        let container = ValueDeserializer::new(container.decoder, nesting);
        Self { container, count }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let part = seed.deserialize(self.container.offer(ARE_ELEMENTS));
        part.map_err(|error| {
            self.count.failed = true;
            self.container.part_failed(error)
        })
    }
}

impl<'de, S: Source<'de>, const ARE_ELEMENTS: bool> de::SeqAccess<'de>
    for Parts<'_, S, ARE_ELEMENTS>
{
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if self.count.remaining == 0 {
            return Ok(None);
        }
        self.count.remaining -= 1;
        self.read(seed).map(Some)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.count.remaining)
    }
}

#[inline]
pub(super) fn visit_tuple<'de, S: Source<'de>, V: Visitor<'de>, const HAS_ELEMENTS: bool>(
    mut container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut count = Count::new(len);
    let (start, is_announced) = (container.decoder.mark(false), container.is_announced());
    let parts = Parts::<S, HAS_ELEMENTS>::new(&mut container, &mut count, false);
    let value = visitor.visit_seq(parts);
    let decoder = container.decoder;
    match value {
        Ok(_) if count.remaining > 0 => Err(decoder.left_unread()),
        Ok(_) if decoder.is_missing(start, is_announced) => Err(decoder.ended_early()),
        Ok(value) => Ok(value),
        Err(error) => {
            let error = decoder.lost_if_cut(error, start, is_announced, count);
            Err(count.blame(error, Error::within_index))
        }
    }
}

/// Reads a struct. The visitor may read fewer values than `fields` has names, because serde's
/// derive also lists every `alias` there. But a visitor that has ignored a field's error may stop
/// early only if the message has ended.
#[inline]
pub(super) fn visit_struct<'de, S: Source<'de>, V: Visitor<'de>>(
    mut container: ValueDeserializer<'_, S>,
    fields: &'static [&'static str],
    visitor: V,
) -> Result<V::Value> {
    let mut count = Count::new(fields.len());
    let (start, is_announced) = (container.decoder.mark(false), container.is_announced());
    let name = |error, index| within_nth(error, fields, index);
    let parts = Parts::<S, false>::new(&mut container, &mut count, false);
    let value = visitor.visit_seq(parts);
    let decoder = container.decoder;
    match value {
        Ok(_) if count.failed && count.remaining > 0 && !decoder.has_absent_value() => {
            Err(decoder.left_unread())
        }
        Ok(_) if decoder.is_missing(start, is_announced) => Err(decoder.ended_early()),
        Ok(value) => Ok(value),
        Err(error) => {
            let error = decoder.lost_if_cut(error, start, is_announced, count);
            Err(count.blame(error, name))
        }
    }
}

#[cold]
#[inline(never)]
pub(super) fn within_nth(error: Error, names: &[&str], index: usize) -> Error {
    error.within(
        names
            .get(index)
            .map_or(Step::Index(index), |name| Step::Name(name)),
    )
}

struct Map<'a, S> {
    entries: Parts<'a, S, false>,
    /// The bit offset at which the entries start, for reading ahead in a stream. See
    /// `Decoder::start_of_uniform`.
    uniform_from: u64,
    awaits_value: bool,
    /// `Step::Key` or `Step::Value`, whichever was read last. It is used to build an error's path.
    step: fn(usize) -> Step<'static>,
}

impl<'de, S: Source<'de>> de::MapAccess<'de> for Map<'_, S> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        let Parts { container, count } = &mut self.entries;
        if self.awaits_value {
            // The visitor wants a key, but has not read the last key's value. Fail and end the map,
            // or else a visitor that skips bad entries would never stop.
            (self.awaits_value, count.remaining) = (false, 0);
            return Err(container.decoder.left_unread());
        }
        if count.remaining > 0 && container.decoder.has_absent_value() {
            count.remaining = 0;
            return Err(container.decoder.ended_early());
        }
        (container.decoder).promise_elements(self.uniform_from, count.remaining);
        (self.awaits_value, self.step) = (count.remaining > 0, Step::Key);
        de::SeqAccess::next_element_seed(&mut self.entries, seed)
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        if !self.awaits_value {
            return Err(Error::unpaired_entry());
        }
        (self.awaits_value, self.step) = (false, Step::Value);
        let decoder = &mut *self.entries.container.decoder;
        if decoder.has_absent_value() {
            return Err(decoder.ended_early());
        }
        self.entries.read(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let Parts { container, count } = &self.entries;
        container.decoder.hint(count.remaining)
    }
}

#[inline]
pub(super) fn visit_map<'de, S: Source<'de>, V: Visitor<'de>>(
    mut container: ValueDeserializer<'_, S>,
    len: usize,
    visitor: V,
) -> Result<V::Value> {
    let mut count = Count::new(len);
    let mut map = Map {
        uniform_from: container.decoder.start_of_uniform::<V>(),
        entries: Parts::new(&mut container, &mut count, true),
        awaits_value: false,
        step: Step::Key,
    };
    let value = visitor.visit_map(&mut map);
    let (awaits_value, step, decoder) = (map.awaits_value, map.step, container.decoder);
    decoder.reader.source.withdraw_promises();
    match value {
        Ok(_) if awaits_value || count.remaining > 0 => Err(decoder.left_unread()),
        Ok(value) => Ok(value),
        Err(error) => {
            let error = if awaits_value || count.remaining > 0 {
                decoder.lost(error)
            } else {
                error
            };
            Err(count.blame(error, |error, index| error.within(step(index))))
        }
    }
}
