//! Containers: handing their parts to a visitor, and checking that it took them all.

use core::ops::Range;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, IgnoredAny, Visitor};

use super::reader::{Head, Reader, Role};
use super::value::ValueDeserializer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Cursor, Elements, Key, Kind, SlotId};
use crate::error::Step;
use crate::{Error, ErrorKind, Result};

/// A container that the reader is inside.
struct Inside<'a, 'input> {
    reader: &'a mut Reader<'input>,
    depth: Depth,
    /// What [`Reader::open`] must be between its parts.
    open: usize,
    count: usize,
    has_ended: bool,
}

impl<'a, 'input> Inside<'a, 'input> {
    #[inline]
    fn new(value: ValueDeserializer<'a, 'input>) -> Result<Self> {
        Ok(Self {
            depth: value.depth.deeper()?,
            open: value.reader.open,
            reader: value.reader,
            count: 0,
            has_ended: false,
        })
    }

    #[inline(always)]
    fn part(&mut self) -> ValueDeserializer<'_, 'input> {
        ValueDeserializer::new(self.reader, self.depth)
    }

    #[inline]
    fn leave(&mut self, has_more: bool) -> Result<()> {
        if has_more {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        self.reader.open -= 1;
        Ok(())
    }
}

struct List<'a, 'input> {
    inside: Inside<'a, 'input>,
    elements: Elements,
    len: Option<u64>,
    is_hinted: bool,
}

impl List<'_, '_> {
    /// Moves to the next element, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let Inside {
            reader,
            open,
            count,
            has_ended,
            ..
        } = &mut self.inside;
        reader.expect_open(*open)?;
        *has_ended = match self.len {
            Some(len) => *count as u64 == len,
            None => *has_ended || !reader.has_more(self.elements)?,
        };
        if *has_ended {
            return Ok(false);
        }
        let slot = reader.model.element_slot(self.elements, *count as u64);
        *count += 1;
        reader
            .advance(slot, Role::Value)
            .map_err(|error| error.within(Step::Index(*count - 1)))?;
        Ok(true)
    }
}

impl<'de> de::SeqAccess<'de> for List<'_, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if !self.advance()? {
            return Ok(None);
        }
        let element = seed.deserialize(self.inside.part());
        element
            .map(Some)
            .map_err(|error| error.within(Step::Index(self.inside.count - 1)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let len = self.len.filter(|_| self.is_hinted)?;
        usize::try_from(len - self.inside.count as u64).ok()
    }
}

#[inline]
pub(super) fn visit_list<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    kind: Kind,
    visitor: V,
) -> Result<V::Value> {
    let (len, elements) = value.reader.list(kind)?;
    let mut list = List {
        is_hinted: len.is_some_and(|len| value.reader.allows_hint(len)),
        inside: Inside::new(value)?,
        elements,
        len,
    };
    let value = visitor.visit_seq(&mut list)?;
    let has_more = list.advance()?;
    list.inside.leave(has_more).map(|()| value)
}

struct Map<'a, 'input> {
    inside: Inside<'a, 'input>,
    cursor: Cursor,
    keys: Role,
    /// The latest key's field, if it is one.
    field: Option<SlotId>,
    awaits_value: bool,
}

impl<'a, 'input> Map<'a, 'input> {
    #[inline]
    fn new(value: ValueDeserializer<'a, 'input>, keys: Role) -> Result<Self> {
        Ok(Self {
            cursor: value.reader.map(),
            inside: Inside::new(value)?,
            keys,
            field: None,
            awaits_value: false,
        })
    }

    /// Moves to the next key, and says whether there was one.
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        let Inside {
            reader,
            open,
            count,
            has_ended,
            ..
        } = &mut self.inside;
        reader.expect_open(*open)?;
        if self.awaits_value {
            return Err(Error::new(ErrorKind::UnreadElements));
        }
        if !*has_ended {
            match reader.advance_to_key(&mut self.cursor, self.keys)? {
                Key::Field(slot) => self.field = Some(slot),
                Key::Other => self.field = None,
                Key::End => *has_ended = true,
            }
        }
        self.awaits_value = !*has_ended;
        *count += 1;
        Ok(self.awaits_value)
    }

    #[inline]
    fn value<T>(
        &mut self,
        read: impl FnOnce(ValueDeserializer<'_, 'input>) -> Result<T>,
    ) -> Result<T> {
        self.inside.reader.expect_open(self.inside.open)?;
        if !core::mem::take(&mut self.awaits_value) {
            return Err(Error::unpaired_entry());
        }
        let slot = (self.field).unwrap_or_else(|| self.inside.reader.model.value_slot(self.cursor));
        let value = self
            .inside
            .reader
            .advance(slot, Role::Value)
            .and_then(|()| read(self.inside.part()));
        value.map_err(|error| {
            error.within(
                self.inside
                    .reader
                    .model
                    .step_to(slot, self.inside.count - 1),
            )
        })
    }

    #[inline]
    fn finish(&mut self) -> Result<()> {
        let has_more = self.advance()?;
        self.inside.leave(has_more)
    }
}

impl<'de> de::MapAccess<'de> for Map<'_, '_> {
    type Error = Error;

    #[inline]
    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        if !self.advance()? {
            return Ok(None);
        }
        match seed.deserialize(self.inside.part()) {
            // The error of a struct's key names the field already.
            Err(error) if self.keys == Role::Key => {
                Err(error.within(Step::Key(self.inside.count - 1)))
            }
            key => key.map(Some),
        }
    }

    #[inline]
    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value> {
        self.value(|value| seed.deserialize(value))
    }
}

#[inline]
pub(super) fn visit_map<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    keys: Role,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map::new(value, keys)?;
    let value = visitor.visit_map(&mut map)?;
    map.finish().map(|()| value)
}

/// A variant, whose name is the reader's head.
enum Variant<'a, 'map, 'input> {
    Bare(ValueDeserializer<'a, 'input>),
    WithContents(&'a mut Map<'map, 'input>),
}

#[inline]
pub(super) fn visit_bare_variant<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    visitor: V,
) -> Result<V::Value> {
    value.reader.role = Role::Name;
    visitor.visit_enum(Variant::Bare(value))
}

#[inline]
pub(super) fn visit_variant_with_contents<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    visitor: V,
) -> Result<V::Value> {
    let mut map = Map::new(value, Role::Name)?;
    if !map.advance()? {
        return Err(Error::new(ErrorKind::InvalidVariant));
    }
    let value = visitor.visit_enum(Variant::WithContents(&mut map))?;
    map.finish().map(|()| value)
}

impl<'input> Variant<'_, '_, 'input> {
    #[inline]
    fn contents<T>(
        self,
        read: impl FnOnce(ValueDeserializer<'_, 'input>) -> Result<T>,
    ) -> Result<T> {
        match self {
            Self::Bare(_) => Err(de::Error::invalid_type(
                de::Unexpected::UnitVariant,
                &"a variant with contents",
            )),
            Self::WithContents(map) => map.value(read),
        }
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_, '_, '_> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<T: DeserializeSeed<'de>>(mut self, seed: T) -> Result<(T::Value, Self)> {
        let name = match &mut self {
            Self::Bare(value) => ValueDeserializer::new(value.reader, value.depth),
            Self::WithContents(map) => map.inside.part(),
        };
        match seed.deserialize(name) {
            Ok(variant) => Ok((variant, self)),
            Err(error) => Err(error.rekind(ErrorKind::Custom, ErrorKind::InvalidVariant)),
        }
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_, '_, '_> {
    type Error = Error;

    /// Contents are skipped as unknown fields are, so that `#[serde(other)]` takes any variant.
    #[inline]
    fn unit_variant(self) -> Result<()> {
        match self {
            Self::Bare(_) => Ok(()),
            Self::WithContents(map) => map.value(|value| IgnoredAny::deserialize(value).map(drop)),
        }
    }

    #[inline]
    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.contents(|value| seed.deserialize(value))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.contents(|value| value.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.contents(|value| value.deserialize_struct("", fields, visitor))
    }
}

/// A byte string that is read as a list of integers.
struct ByteList<'a, 'input> {
    value: ValueDeserializer<'a, 'input>,
    range: Range<usize>,
    start: usize,
}

impl<'de> de::SeqAccess<'de> for ByteList<'_, '_> {
    type Error = Error;

    #[inline]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some(at) = self.range.next() else {
            return Ok(None);
        };
        let reader = &mut *self.value.reader;
        reader.set_head(
            Head::Unsigned(reader.model.text(at..at + 1)[0].into()),
            Role::Value,
        );
        let element = seed.deserialize(ValueDeserializer::new(reader, self.value.depth));
        element
            .map(Some)
            .map_err(|error| error.within(Step::Index(at - self.start)))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        Some(self.range.len())
    }
}

#[inline]
pub(super) fn visit_byte_list<'de, V: Visitor<'de>>(
    value: ValueDeserializer<'_, '_>,
    range: Range<usize>,
    visitor: V,
) -> Result<V::Value> {
    let mut list = ByteList {
        value,
        start: range.start,
        range,
    };
    let value = visitor.visit_seq(&mut list)?;
    if !list.range.is_empty() {
        return Err(Error::new(ErrorKind::UnreadElements));
    }
    Ok(value)
}
