//! Sequences and tuples: handing their elements to a visitor, and checking that it took them all.

use core::{marker::PhantomData, ops::Range};

use serde::de::{Deserialize, DeserializeSeed, Expected, SeqAccess, Visitor};

use super::place::{Head, Place};
use super::reader::{Loaded, Reader};
use super::value::{ValueDeserializer, invalid_type};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Elements, Kind, Model};
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// A list that the reader is inside. An open sequence is one that grows by an element at a time.
pub(super) struct List<'a, 'input> {
    reader: &'a mut Reader<'input>,
    depth: Depth,
    /// What [`Reader::open`] must be between elements.
    open: usize,
    elements: Elements,
    /// For a byte string that is read as a list: where it starts among the model's strings.
    bytes_start: Option<usize>,
    count: u64,
    len: u64,
    may_grow: bool,
    is_hinted: bool,
}

impl<'a, 'input> List<'a, 'input> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn enter(
        value: ValueDeserializer<'a, 'input>,
        expected: &dyn Expected,
    ) -> Result<Self> {
        let ValueDeserializer { reader, place } = value;
        let Head::Kind(kind @ (Kind::Sequence | Kind::Tuple | Kind::OpenSequence)) = place.head()
        else {
            let range = bytes_of(reader, place, expected)?;
            return Ok(Self::of_bytes(ValueDeserializer { reader, place }, range));
        };
        let (len, elements) = reader.list(place.slot(), kind)?;
        Ok(Self {
            depth: place.depth().deeper()?,
            open: reader.open,
            is_hinted: len.is_some_and(|len| reader.allows_hint(len)),
            reader,
            elements,
            bytes_start: None,
            count: 0,
            len: len.unwrap_or(0),
            may_grow: len.is_none(),
        })
    }

    /// Enters a byte string that has been read.
    #[inline]
    pub(super) fn of_bytes(value: ValueDeserializer<'a, 'input>, range: Range<usize>) -> Self {
        value.reader.open += 1;
        Self {
            depth: value.place.depth(),
            open: value.reader.open,
            is_hinted: value.reader.allows_hint(range.len() as u64),
            reader: value.reader,
            elements: Model::open_sequence(value.place.slot()),
            bytes_start: Some(range.start),
            count: 0,
            len: range.len() as u64,
            may_grow: false,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn visit<'de, V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        let value = visitor.visit_seq(Inlined(&mut self))?;
        self.leave().map(|()| value)
    }

    #[inline]
    pub(super) fn leave(&mut self) -> Result<()> {
        if self.has_more()? {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        self.reader.open -= 1;
        Ok(())
    }

    #[inline(always)]
    fn has_more(&mut self) -> Result<bool> {
        self.reader.expect_open(self.open)?;
        Ok(self.count < self.len || (self.may_grow && self.grow()?))
    }

    #[cold]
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

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next<'de, T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if !self.has_more()? {
            return Ok(None);
        }
        let (reader, index) = (&mut *self.reader, self.count);
        self.count += 1;
        let value = if let Some(start) = self.bytes_start {
            let at = start + index as usize;
            let place = Place::new(Head::Byte(reader.model.text(at..at + 1)[0]), 0, self.depth);
            Ok(ValueDeserializer { reader, place })
        } else {
            let slot = reader.model.element_slot(&mut self.elements, index);
            reader.open += 1;
            ValueDeserializer::begin(reader, slot, self.depth)
        };
        let element = match value {
            Ok(value) => seed.deserialize(value),
            Err(error) => Err(error),
        };
        element
            .map(Some)
            .map_err(|error| error.within(Step::Index(index as usize)))
    }
}

#[cold]
#[inline(never)]
fn bytes_of(
    reader: &mut Reader<'_>,
    place: Place,
    expected: &dyn Expected,
) -> Result<Range<usize>> {
    match reader.load(place)? {
        Loaded::Bytes(range) => Ok(range),
        found => Err(invalid_type(&found, expected)),
    }
}

impl<'de> SeqAccess<'de> for List<'_, '_> {
    type Error = Error;

    #[inline(never)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.next(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        usize::try_from(self.len - self.count)
            .ok()
            .filter(|_| self.is_hinted)
    }
}

/// Stands in for `&mut List`, for which serde's own forwarding would stop the inlining.
struct Inlined<'l, 'a, 'input>(&'l mut List<'a, 'input>);

impl<'de> SeqAccess<'de> for Inlined<'_, '_, '_> {
    type Error = Error;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_element<T: Deserialize<'de>>(&mut self) -> Result<Option<T>> {
        self.0.next(PhantomData)
    }

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        self.0.next(seed)
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        self.0.size_hint()
    }
}
