//! Sequences and tuples: handing their elements to a visitor, and checking that it took them all.

use core::{marker::PhantomData, ops::Range};

use serde::de::{Deserialize, DeserializeSeed, SeqAccess, Visitor};

use super::place::{Head, Place};
use super::reader::Reader;
use super::value::ValueDeserializer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Elements, Kind};
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// An open sequence is one of no length that grows by an element at a time.
struct List<'a, 'input> {
    reader: &'a mut Reader<'input>,
    depth: Depth,
    /// What [`Reader::open`] must be between elements.
    open: usize,
    elements: Elements,
    count: u64,
    len: u64,
    may_grow: bool,
    is_hinted: bool,
}

impl List<'_, '_> {
    /// Says whether there is another element.
    #[inline(always)]
    fn has_more(&mut self) -> Result<bool> {
        self.reader.expect_open(self.open)?;
        Ok(self.count < self.len || (self.may_grow && self.grow()?))
    }

    #[inline(never)]
    fn grow(&mut self) -> Result<bool> {
        let Reader {
            model, lane, open, ..
        } = self.reader;
        self.may_grow = model
            .code_more(lane, self.elements, false)
            .inspect_err(|_| *open += 1)?;
        self.len += u64::from(self.may_grow);
        Ok(self.may_grow)
    }
}

/// Stands in for `&mut List`, for which serde's own forwarding would stop the inlining.
struct ListAccess<'l, 'a, 'input>(&'l mut List<'a, 'input>);

impl<'de> SeqAccess<'de> for ListAccess<'_, '_, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.next_element_seed(PhantomData)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let list = &mut *self.0;
        if !list.has_more()? {
            return Ok(None);
        }
        let slot = list
            .reader
            .model
            .element_slot(&mut list.elements, list.count);
        list.count += 1;
        list.reader.open += 1;
        let element = match ValueDeserializer::begin(list.reader, slot, list.depth) {
            Ok(value) => seed.deserialize(value),
            Err(error) => Err(error),
        };
        match element {
            Ok(element) => Ok(Some(element)),
            Err(error) => Err(error.within(Step::Index(list.count as usize - 1))),
        }
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        usize::try_from(self.0.len - self.0.count)
            .ok()
            .filter(|_| self.0.is_hinted)
    }
}

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    kind: Kind,
    visitor: V,
) -> Result<V::Value> {
    let (len, elements) = value.reader.list(value.place.slot(), kind)?;
    let mut list = List {
        depth: value.place.depth().deeper()?,
        open: value.reader.open,
        is_hinted: len.is_some_and(|len| value.reader.allows_hint(len)),
        reader: value.reader,
        elements,
        count: 0,
        len: len.unwrap_or(0),
        may_grow: len.is_none(),
    };
    let value = visitor.visit_seq(ListAccess(&mut list))?;
    if list.has_more()? {
        return Err(Error::new(ErrorKind::UnreadElements));
    }
    list.reader.open -= 1;
    Ok(value)
}

/// A byte string that is read as a list of integers.
struct Bytes<'a, 'input> {
    value: ValueDeserializer<'a, 'input>,
    start: usize,
    range: Range<usize>,
}

impl<'de> SeqAccess<'de> for Bytes<'_, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(at) = self.range.next() else {
            return Ok(None);
        };
        let byte = self.value.reader.model.text(at..at + 1)[0];
        let place = Place::new(Head::Byte(byte), 0, self.value.place.depth());
        let element = seed.deserialize(ValueDeserializer {
            reader: self.value.reader,
            place,
        });
        element
            .map(Some)
            .map_err(|error| error.within(Step::Index(at - self.start)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.range.len())
    }
}

#[inline(never)]
pub(super) fn visit_bytes<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    range: Range<usize>,
    visitor: V,
) -> Result<V::Value> {
    let mut bytes = Bytes {
        value,
        start: range.start,
        range,
    };
    let value = visitor.visit_seq(&mut bytes)?;
    if !bytes.range.is_empty() {
        return Err(Error::new(ErrorKind::UnreadElements));
    }
    Ok(value)
}
