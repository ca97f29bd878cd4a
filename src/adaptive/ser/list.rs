//! Serializes sequences and tuples. A list that turns out to hold only `u8`s is written as a byte
//! string.

use serde::{Serialize, ser};

use super::map::Variant;
use super::value::ValueSerializer;
use super::writer::{OpenList, Writer};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Kind, SlotId};
use crate::error::Step;
use crate::peek;
use crate::std_types::is_plain_byte;
use crate::{Error, Result};

pub struct List<'w, 'a> {
    writer: &'w mut Writer<'a>,
    slot: SlotId,
    depth: Depth,
    kind: Kind,
    declared: Option<usize>,
    count: usize,
    /// The writer's state for this list, or `None` while nothing of the list has been written. As
    /// long as every element is a `u8`, the elements are only buffered, in case the list is a byte
    /// string.
    elements: Option<OpenList>,
    /// Elements below this index take the fast path of `next_slot`. It is the `declared` length
    /// once that has been written. It stays zero if the length is unknown, or if the encoder is
    /// sampling this list to choose its layout.
    plain_len: usize,
}

impl<'w, 'a> List<'w, 'a> {
    #[inline]
    pub(super) fn new(
        value: ValueSerializer<'w, 'a>,
        kind: Kind,
        declared: Option<usize>,
    ) -> Result<Self> {
        Ok(Self {
            depth: value.depth.deeper()?,
            slot: value.slot,
            writer: value.writer,
            kind,
            declared,
            count: 0,
            elements: None,
            plain_len: 0,
        })
    }

    #[inline]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if is_plain_byte::<T>() && self.elements.is_none() {
            if let Some(byte) = peek::byte(value) {
                self.count += 1;
                self.writer.hold_byte(byte);
                return Ok(());
            }
        }
        let outcome = self.next_slot().and_then(|slot| {
            let outcome = value.serialize(ValueSerializer::new(self.writer, slot, self.depth));
            outcome.map_err(|error| error.within(Step::Index(self.count - 1)))
        });
        self.writer.note(outcome)
    }

    /// Writes the list's type tag and length. Any `u8` elements that were buffered in the hope of a
    /// byte string are then written as ordinary integers.
    #[inline(always)]
    fn start(&mut self) -> Result<&mut OpenList> {
        let elements = self
            .writer
            .start_list(self.slot, self.kind, self.declared)?;
        if !elements.is_watched() {
            self.plain_len = self.declared.unwrap_or(0);
        }
        let elements = self.elements.insert(elements);
        if self.count > 0 {
            self.writer.release_bytes(|writer, bytes| {
                bytes.iter().enumerate().try_for_each(|(index, &byte)| {
                    let slot = announce(writer, elements, self.declared, index)?;
                    writer.integer(slot, byte.into())
                })
            })?;
        }
        Ok(elements)
    }

    #[inline(always)]
    fn next_slot(&mut self) -> Result<SlotId> {
        match &mut self.elements {
            Some(elements) if self.count < self.plain_len => {
                self.count += 1;
                Ok(self.writer.unwatched_slot(elements, self.count - 1))
            }
            _ => self.announce_next(),
        }
    }

    /// The slow path of [`Self::next_slot`].
    fn announce_next(&mut self) -> Result<SlotId> {
        if self.elements.is_none() {
            self.start()?;
        }
        let elements = self.elements.as_mut().expect("the list has started");
        self.count += 1;
        announce(self.writer, elements, self.declared, self.count - 1)
    }

    #[inline]
    fn close(&mut self) -> Result<()> {
        match self.count == self.plain_len && self.count > 0 {
            true => Ok(()),
            false => self.write_end(),
        }
    }

    fn write_end(&mut self) -> Result<()> {
        if let Some(len) = self.declared.filter(|&len| len != self.count) {
            return Err(Error::length_mismatch(len, self.count));
        }
        if self.elements.is_none() && self.count > 0 {
            return (self.writer)
                .release_bytes(|writer, bytes| writer.string(self.slot, Kind::Bytes, bytes));
        }
        let elements = self.elements.map_or_else(|| self.start().copied(), Ok)?;
        match self.declared {
            Some(len) => self.writer.end_list(elements, len),
            None => self.writer.more(elements, false),
        }
        Ok(())
    }
}

/// Returns the slot in which to write the element at `index`. If the list has a `declared` length,
/// it first checks `index` against that. Otherwise it writes a flag that says another element
/// follows.
#[inline(always)]
fn announce(
    writer: &mut Writer<'_>,
    elements: &mut OpenList,
    declared: Option<usize>,
    index: usize,
) -> Result<SlotId> {
    match declared {
        Some(len) if len <= index => return Err(Error::length_mismatch(len, index + 1)),
        Some(_) => {}
        None => writer.more(*elements, true),
    }
    Ok(writer.element_slot(elements, index))
}

macro_rules! lists {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for List<'_, '_> {
            type Ok = ();
            type Error = Error;

            #[inline]
            fn $method<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[inline]
            fn end(mut self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

lists! {
    SerializeSeq::serialize_element
    SerializeTuple::serialize_element
    SerializeTupleStruct::serialize_field
}

impl ser::SerializeTupleVariant for Variant<List<'_, '_>> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        (self.contents.element(value)).map_err(|error| error.within_name(self.name))
    }

    fn end(mut self) -> Result<()> {
        self.contents
            .close()
            .map_err(|error| error.within_name(self.name))?;
        self.contents.writer.end_map(self.entry)
    }
}
