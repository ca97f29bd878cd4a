//! Containers: their parts in order, counted against the length that they declared.

use core::fmt;

use serde::{Serialize, ser};

use super::{Encoder, Probe, ValueSerializer};
use crate::codec::{BitWriter, Output};
use crate::error::Step;
use crate::markers::is_fixed_byte;
use crate::packed::nesting::Nesting;
use crate::{Error, ErrorKind, Result};

pub struct Compound<'a, O, P> {
    pub(super) encoder: &'a mut Encoder<O, P>,
    nesting: Nesting,
    pub(super) declared: Option<usize>,
    pub(super) written: usize,
    /// Whether a map's latest key still lacks its value.
    awaits_value: bool,
    /// Whether writing a field or element failed, leaving it half written. Even if `Serialize`
    /// ignores that error, ending the container must then fail.
    pub(super) failed: bool,
    variant: Option<&'static str>,
}

impl<O, P> fmt::Debug for Compound<'_, O, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compound").finish_non_exhaustive()
    }
}

impl<'a, O: Output, P: Probe> Compound<'a, O, P> {
    #[inline]
    pub(super) fn new(
        encoder: &'a mut Encoder<O, P>,
        nesting: Nesting,
        declared: Option<usize>,
    ) -> Self {
        Self {
            encoder,
            nesting,
            declared,
            written: 0,
            awaits_value: false,
            failed: false,
            variant: None,
        }
    }

    #[inline]
    pub(super) fn of_variant(mut self, name: &'static str) -> Self {
        self.variant = Some(name);
        let bits = self.encoder.bit_len();
        self.encoder.probe.enter(Step::Name(name), bits);
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn part<T: Serialize + ?Sized>(
        &mut self,
        step: Step<'static>,
        is_element: bool,
        value: &T,
    ) -> Result<()> {
        let encoder = &mut *self.encoder;
        encoder.probe.enter(step, encoder.writer.bit_len());
        if is_fixed_byte::<T>() {
            encoder.probe.part_of_fixed();
        }
        let nesting = self.nesting.for_element(is_element);
        if let Err(error) = value.serialize(ValueSerializer::new(encoder, nesting)) {
            self.failed = true;
            return Err(self.within(error, step));
        }
        encoder.probe.leave(encoder.writer.bit_len());
        Ok(())
    }

    #[inline]
    pub(super) fn positional<T: Serialize + ?Sized>(
        &mut self,
        is_element: bool,
        value: &T,
    ) -> Result<()> {
        self.written += 1;
        self.part(Step::Index(self.written - 1), is_element, value)
    }

    /// Calls `write` with the bit writer, for output that bypasses `part`, such as the bit before
    /// each element of a sequence of unknown length. Sets `failed` if it fails.
    #[inline]
    pub(super) fn write(
        &mut self,
        write: impl FnOnce(&mut BitWriter<O>) -> Result<()>,
    ) -> Result<()> {
        write(&mut self.encoder.writer).inspect_err(|_| self.failed = true)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within(&self, error: Error, step: Step<'static>) -> Error {
        self.within_variant(match step {
            Step::Name(name) => error.within_name(name),
            Step::Index(index) => error.within_index(index),
            _ => error.within(step),
        })
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn within_variant(&self, error: Error) -> Error {
        match self.variant {
            Some(name) => error.within_name(name),
            None => error,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn close(self) -> Result<()> {
        if self.variant.is_some() {
            self.encoder.probe.leave(self.encoder.writer.bit_len());
        }
        match self.declared {
            _ if self.failed => Err(Error::ignored_failure()),
            Some(declared) if declared == self.written => Ok(()),
            Some(declared) => {
                Err(self.within_variant(Error::length_mismatch(declared, self.written)))
            }
            None => {
                self.encoder.budget.spend_elements(self.written)?;
                self.encoder.writer.write_bit(false)
            }
        }
    }

    #[inline]
    fn expect_value(&mut self, expected: bool) -> Result<()> {
        if self.awaits_value != expected {
            self.failed = true;
            return Err(Error::unpaired_entry());
        }
        self.awaits_value = !expected;
        Ok(())
    }
}

macro_rules! tuples {
    ($($trait:ident)*) => {$(
        impl<O: Output, P: Probe> ser::$trait for Compound<'_, O, P> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.positional(false, value)
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

tuples!(SerializeTupleStruct SerializeTupleVariant);

macro_rules! structs {
    ($($trait:ident)*) => {$(
        impl<O: Output, P: Probe> ser::$trait for Compound<'_, O, P> {
            type Ok = ();
            type Error = Error;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn serialize_field<T: Serialize + ?Sized>(
                &mut self,
                name: &'static str,
                value: &T,
            ) -> Result<()> {
                self.written += 1;
                self.part(Step::Name(name), false, value)
            }

            fn skip_field(&mut self, name: &'static str) -> Result<()> {
                self.failed = true;
                Err(self.within(Error::new(ErrorKind::SkippedField), Step::Name(name)))
            }

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn end(self) -> Result<()> {
                self.close()
            }
        }
    )*};
}

structs!(SerializeStruct SerializeStructVariant);

impl<O: Output, P: Probe> ser::SerializeMap for Compound<'_, O, P> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.expect_value(false)?;
        self.part(Step::Key(self.written), false, key)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.expect_value(true)?;
        self.written += 1;
        self.part(Step::Value(self.written - 1), false, value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn end(mut self) -> Result<()> {
        self.expect_value(false)?;
        self.close()
    }
}
