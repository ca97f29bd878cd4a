//! Sequences and tuples. One that turns out to hold only `u8`s is written as a byte string.

use core::mem;

use serde::{Serialize, ser};

use super::map::Variant;
use super::{GATHERED, ValueSerializer, Writer};
use crate::adaptive::depth::Depth;
use crate::adaptive::model::{Elements, Kind, Model, SlotId};
use crate::error::Step;
use crate::std_types::is_plain_byte;
use crate::{Error, Result};

pub(super) struct List<'a> {
    writer: &'a mut Writer,
    slot: SlotId,
    depth: Depth,
    kind: Kind,
    declared: Option<usize>,
    count: usize,
    /// `None` until the list's kind is written.
    elements: Option<Elements>,
}

impl<'a> List<'a> {
    #[inline]
    pub(super) fn new(
        value: ValueSerializer<'a>,
        kind: Kind,
        declared: Option<usize>,
    ) -> Result<Self> {
        Ok(Self {
            depth: value.depth.deeper()?,
            slot: value.writer.arrive(value.slot)?,
            writer: value.writer,
            kind,
            declared,
            count: 0,
            elements: None,
        })
    }

    #[inline]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if is_plain_byte::<T>() && self.elements.is_none() {
            self.count += 1;
            return value.serialize(ValueSerializer::new(self.writer, GATHERED, self.depth));
        }
        let outcome = self.next_slot().and_then(|slot| {
            let outcome = value.serialize(ValueSerializer::new(self.writer, slot, self.depth));
            outcome.map_err(|error| error.within(Step::Index(self.count - 1)))
        });
        self.writer.note(outcome)
    }

    /// Writes the list's kind and length, and as integers any bytes gathered so far.
    fn start(&mut self) -> Result<Elements> {
        let Writer { model, lane, .. } = &mut *self.writer;
        model.code_kind(lane, self.slot, self.kind)?;
        let elements = match self.declared {
            Some(len) => model.code_len(lane, self.slot, self.kind, len as u64)?.1,
            None => Model::open_sequence(self.slot),
        };
        self.elements = Some(elements);
        if self.count > 0 {
            self.write_gathered_as_integers()?;
        }
        Ok(elements)
    }

    #[inline(never)]
    fn write_gathered_as_integers(&mut self) -> Result<()> {
        self.count = 0;
        let mut bytes = mem::take(&mut self.writer.gathered);
        for byte in bytes.drain(..) {
            let slot = self.next_slot_carefully()?;
            self.writer.integer(slot, byte.into())?;
        }
        self.writer.gathered = bytes;
        Ok(())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next_slot(&mut self) -> Result<SlotId> {
        match &mut self.elements {
            Some(elements) if self.declared.is_some_and(|len| self.count < len) => {
                self.count += 1;
                Ok(self
                    .writer
                    .model
                    .element_slot(elements, self.count as u64 - 1))
            }
            _ => self.next_slot_carefully(),
        }
    }

    #[inline(never)]
    fn next_slot_carefully(&mut self) -> Result<SlotId> {
        let mut elements = self.elements.map_or_else(|| self.start(), Ok)?;
        let Writer { model, lane, .. } = &mut *self.writer;
        match self.declared {
            Some(len) if len <= self.count => {
                return Err(Error::length_mismatch(len, self.count + 1));
            }
            Some(_) => {}
            None => _ = model.code_more(lane, elements, true)?,
        }
        self.count += 1;
        Ok(model.element_slot(&mut elements, self.count as u64 - 1))
    }

    #[inline]
    fn close(&mut self) -> Result<()> {
        match self.declared {
            Some(len) if len != self.count => Err(Error::length_mismatch(len, self.count)),
            Some(_) if self.elements.is_some() => Ok(()),
            _ => self.write_end(),
        }
    }

    fn write_end(&mut self) -> Result<()> {
        if self.elements.is_none() && self.count > 0 {
            let mut bytes = mem::take(&mut self.writer.gathered);
            self.writer.string(self.slot, Kind::Bytes, &bytes)?;
            bytes.clear();
            self.writer.gathered = bytes;
            return Ok(());
        }
        let elements = self.elements.map_or_else(|| self.start(), Ok)?;
        if self.declared.is_none() {
            self.writer
                .model
                .code_more(&mut self.writer.lane, elements, false)?;
        }
        Ok(())
    }
}

macro_rules! lists {
    ($($trait:ident::$method:ident)*) => {$(
        impl ser::$trait for List<'_> {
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

impl ser::SerializeTupleVariant for Variant<List<'_>> {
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
        self.contents.writer.end_map(self.cursor)
    }
}
