//! Serializes maps, structs, and enum variants with contents. Such a variant is written as a map of
//! one entry.

use serde::{Serialize, ser};

use super::json_number::Number;
use super::key::KeySerializer;
use super::value::ValueSerializer;
use super::writer::Writer;
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Key, SlotId};
use crate::error::Step;
use crate::peek;
use crate::std_types::JSON_NUMBER;
use crate::{Error, Result};

pub struct Map<'w, 'a> {
    writer: &'w mut Writer<'a>,
    entry: Key,
    depth: Depth,
    /// How many keys and values have been written. It is odd between a key and its value.
    parts: usize,
}

impl<'w, 'a> Map<'w, 'a> {
    #[inline]
    pub(super) fn new(value: ValueSerializer<'w, 'a>) -> Result<Self> {
        Ok(Self {
            depth: value.depth.deeper()?,
            entry: value.writer.start_map(value.slot)?,
            writer: value.writer,
            parts: 0,
        })
    }

    /// Counts a key or a value, and returns the index of its entry. Fails unless keys and values
    /// alternate.
    #[inline]
    fn count(&mut self, is_value: bool) -> Result<usize> {
        if self.parts % 2 != usize::from(is_value) {
            return self.writer.note(Err(Error::unpaired_entry()));
        }
        self.parts += 1;
        Ok((self.parts - 1) / 2)
    }
}

impl ser::SerializeMap for Map<'_, '_> {
    type Ok = ();
    type Error = Error;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        let index = self.count(false)?;
        let outcome = key.serialize(KeySerializer::new(self.writer, &mut self.entry, self.depth));
        (self.writer).note(outcome.map_err(|error| error.within(Step::Key(index))))
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let index = self.count(true)?;
        let slot = self.writer.value_slot(self.entry);
        let outcome = value.serialize(ValueSerializer::new(self.writer, slot, self.depth));
        let outcome = outcome.map_err(|error| error.within(self.writer.step_to(self.entry, index)));
        self.writer.note(outcome)
    }

    fn end(mut self) -> Result<()> {
        self.count(false)?;
        self.writer.end_map(self.entry)
    }
}

pub struct Struct<'w, 'a> {
    writer: &'w mut Writer<'a>,
    /// How much deeper the fields may nest. In `State::Undecided` the struct has not been entered
    /// yet, so its own level has not been subtracted.
    depth: Depth,
    state: State,
}

enum State {
    Fields(Key),
    /// This is the struct in which serde_json's `arbitrary_precision` wraps a number's text.
    /// Nothing is written until that text arrives and shows whether it can be stored as a plain
    /// number.
    Undecided(SlotId),
    WrittenAsNumber,
}

impl<'w, 'a> Struct<'w, 'a> {
    #[inline]
    pub(super) fn new(value: ValueSerializer<'w, 'a>) -> Result<Self> {
        let map = Map::new(value)?;
        Ok(Self {
            writer: map.writer,
            depth: map.depth,
            state: State::Fields(map.entry),
        })
    }

    pub(super) fn json_number(value: ValueSerializer<'w, 'a>) -> Self {
        Self {
            writer: value.writer,
            depth: value.depth,
            state: State::Undecided(value.slot),
        }
    }

    /// Decides how to write serde_json's wrapper around a number's text: as the plain `number` if
    /// that is `Some`, and otherwise as an ordinary struct.
    #[cold]
    fn decide(&mut self, number: Option<Number>) -> Result<()> {
        let State::Undecided(slot) = self.state else {
            return self.writer.note(Err(Error::length_mismatch(1, 2)));
        };
        let value = ValueSerializer::new(self.writer, slot, self.depth);
        let decided = match number {
            Some(number) => number
                .serialize(value)
                .map(|()| (State::WrittenAsNumber, self.depth)),
            None => Self::fields_of(value),
        };
        (self.state, self.depth) = self.writer.note(decided)?;
        Ok(())
    }

    #[cold]
    fn field_of_number<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        self.decide(peek::text(value, Number::exactly).filter(|_| name == JSON_NUMBER))?;
        match self.state {
            State::Fields(_) => ser::SerializeStruct::serialize_field(self, name, value),
            _ => Ok(()),
        }
    }

    fn fields_of(value: ValueSerializer<'_, '_>) -> Result<(State, Depth)> {
        Struct::new(value).map(|fields| (fields.state, fields.depth))
    }

    #[inline]
    fn close(&mut self) -> Result<()> {
        if let State::Undecided(_) = self.state {
            self.decide(None)?;
        }
        match self.state {
            State::Fields(entry) => self.writer.end_map(entry),
            _ => Ok(()),
        }
    }
}

impl ser::SerializeStruct for Struct<'_, '_> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        let State::Fields(entry) = &mut self.state else {
            return self.field_of_number(name, value);
        };
        let outcome = (self.writer.field(entry, name)).and_then(|()| {
            value.serialize(ValueSerializer::new(self.writer, entry.slot, self.depth))
        });
        outcome.map_err(|error| self.writer.blame(name, error))
    }

    #[inline]
    fn end(mut self) -> Result<()> {
        self.close()
    }
}

/// Serializes an enum variant as a map of one entry, from its `name` to its `contents`.
pub struct Variant<T> {
    pub(super) contents: T,
    pub(super) name: &'static str,
    pub(super) entry: Key,
}

impl<T> Variant<T> {
    #[inline]
    pub(super) fn new<'w, 'a: 'w>(
        value: ValueSerializer<'w, 'a>,
        name: &'static str,
        open: impl FnOnce(ValueSerializer<'w, 'a>) -> Result<T>,
    ) -> Result<Self> {
        let mut map = Map::new(value)?;
        map.writer.field(&mut map.entry, name)?;
        Ok(Self {
            contents: open(ValueSerializer::new(map.writer, map.entry.slot, map.depth))?,
            name,
            entry: map.entry,
        })
    }
}

impl ser::SerializeStructVariant for Variant<Struct<'_, '_>> {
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

    fn end(mut self) -> Result<()> {
        self.contents.close()?;
        self.contents.writer.end_map(self.entry)
    }
}
