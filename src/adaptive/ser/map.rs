//! Maps and structs, and variants with contents, which are maps of one entry.

use serde::{Serialize, ser};

use super::{KEY, ValueSerializer, Writer};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::Cursor;
use crate::error::Step;
use crate::{Error, Result};

pub(super) struct Map<'a> {
    writer: &'a mut Writer,
    cursor: Cursor,
    depth: Depth,
    /// Keys and values, so odd while a key lacks its value.
    parts: usize,
}

impl<'a> Map<'a> {
    #[inline]
    pub(super) fn new(value: ValueSerializer<'a>) -> Result<Self> {
        Ok(Self {
            depth: value.depth.deeper()?,
            cursor: value.writer.start_map(value.slot)?,
            writer: value.writer,
            parts: 0,
        })
    }

    /// Counts a key or a value, and returns the index of its entry.
    #[inline]
    fn count(&mut self, is_value: bool) -> Result<usize> {
        if self.parts % 2 != usize::from(is_value) {
            return self.writer.note(Err(Error::unpaired_entry()));
        }
        self.parts += 1;
        Ok((self.parts - 1) / 2)
    }
}

impl ser::SerializeMap for Map<'_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let index = self.count(false)?;
        self.writer.keyed = Some(self.cursor);
        let outcome = key.serialize(ValueSerializer::new(self.writer, KEY, self.depth));
        self.cursor = (self.writer.keyed.take())
            .unwrap_or_else(|| self.writer.model.after_other_key(self.cursor));
        self.writer
            .note(outcome.map_err(|error| error.within(Step::Key(index))))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.count(true)?;
        let slot = self.writer.model.value_slot(self.cursor);
        let outcome = value.serialize(ValueSerializer::new(self.writer, slot, self.depth));
        let outcome =
            outcome.map_err(|error| error.within(self.writer.model.step_to(self.cursor, index)));
        self.writer.note(outcome)
    }

    fn end(mut self) -> Result<()> {
        self.count(false)?;
        self.writer.end_map(self.cursor)
    }
}

impl ser::SerializeStruct for Map<'_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let slot = self.writer.field(&mut self.cursor, name);
        let outcome = slot
            .and_then(|slot| value.serialize(ValueSerializer::new(self.writer, slot, self.depth)));
        self.writer
            .note(outcome.map_err(|error| error.within_name(name)))
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.writer.end_map(self.cursor)
    }
}

/// The contents of a variant, and the map around them.
pub(super) struct Variant<T> {
    pub(super) contents: T,
    pub(super) name: &'static str,
    pub(super) cursor: Cursor,
}

impl<T> Variant<T> {
    #[inline]
    pub(super) fn new<'a>(
        value: ValueSerializer<'a>,
        name: &'static str,
        open: impl FnOnce(ValueSerializer<'a>) -> Result<T>,
    ) -> Result<Self> {
        let Map {
            writer,
            mut cursor,
            depth,
            ..
        } = Map::new(value)?;
        let slot = writer.field(&mut cursor, name)?;
        let contents = open(ValueSerializer::new(writer, slot, depth))?;
        Ok(Self {
            contents,
            name,
            cursor,
        })
    }
}

impl ser::SerializeStructVariant for Variant<Map<'_>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let outcome = ser::SerializeStruct::serialize_field(&mut self.contents, name, value);
        outcome.map_err(|error| error.within_name(self.name))
    }

    fn end(self) -> Result<()> {
        self.contents.writer.end_map(self.contents.cursor)?;
        self.contents.writer.end_map(self.cursor)
    }
}
