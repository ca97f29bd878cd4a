//! Sequences, arrays and tuples, whose `u8` elements are whole bytes.

use core::any::type_name;

use serde::{Serialize, ser};

use super::{Compound, Encoder, Probe, ValueSerializer};
use crate::codec::Output;
use crate::packed::nesting::Nesting;
use crate::{Error, Result};

/// Serde hands bytes over one at a time. Staging them, and counting the run only at its end, is
/// several times faster than writing each.
#[derive(Debug)]
pub struct List<'a, O, P> {
    compound: Compound<'a, O, P>,
    staged: usize,
}

/// Folds to a constant. A byte that it misses, such as one in a newtype, is written on its own.
#[inline(always)]
fn is_plain_byte<T: ?Sized>() -> bool {
    let name = type_name::<T>();
    name == type_name::<u8>() || name == type_name::<&u8>()
}

impl<'a, O: Output, P: Probe> List<'a, O, P> {
    #[inline(always)]
    pub(super) fn new(compound: Compound<'a, O, P>) -> Self {
        Self {
            compound,
            staged: 0,
        }
    }

    #[inline(always)]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        if self.compound.declared.is_none() {
            self.compound.encoder.writer.write_bit(true)?;
        } else if is_plain_byte::<T>() && !O::COUNTS_ONLY {
            value.serialize(ValueSerializer::new(self.compound.encoder, Nesting::GATHERING))?;
            let Encoder { writer, gathered, .. } = self.compound.encoder;
            if writer.stage_byte(self.staged, *gathered) {
                self.staged += 1;
                return Ok(());
            }
        }
        self.commit();
        self.compound.positional(true, value)
    }

    #[inline(always)]
    fn commit(&mut self) {
        if self.staged > 0 {
            self.compound.encoder.writer.commit_bytes(self.staged);
            self.compound.written += core::mem::take(&mut self.staged);
        }
    }
}

macro_rules! lists {
    ($($trait:ident)*) => {$(
        impl<O: Output, P: Probe> ser::$trait for List<'_, O, P> {
            type Ok = ();
            type Error = Error;

            #[inline(always)]
            fn serialize_element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
                self.element(value)
            }

            #[inline(always)]
            fn end(mut self) -> Result<()> {
                self.commit();
                self.compound.close()
            }
        }
    )*};
}

lists!(SerializeSeq SerializeTuple);
