//! The packed encoder. This file has its state for one message, and the checks of its limits.
//!
//! - `value`: how each type of serde's data model is written.
//! - `compound`: the parts of structs, variants, maps and other containers.
//! - `list`: sequences, arrays and tuples, with a shortcut for bytes.
//! - `display`: strings that come from a `Display` value.
//! - `described`: fields under the `described` adapter.
//! - `probe`: the hook through which `explain` watches the encoder.
//! - `public`: the public `Serializer`.

mod compound;
#[cfg(feature = "adaptive")]
mod described;
mod display;
mod list;
mod probe;
mod public;
mod value;

use serde::Serialize;

use super::INT;
use super::budget::Budget;
use super::nesting::Nesting;
use crate::codec::{BitWriter, Output, shared};
use crate::{Error, ErrorKind, Options, Result};
use compound::Compound;
use list::List;
pub(crate) use probe::Probe;
pub use public::Serializer;
use value::ValueSerializer;

pub struct Encoder<O, P> {
    writer: BitWriter<O>,
    budget: Budget,
    probe: P,
}

impl<O: Output, P: Probe> Encoder<O, P> {
    #[inline]
    pub(crate) fn new(output: O, options: Options, probe: P) -> Self {
        Self {
            writer: BitWriter::new(output),
            budget: Budget::new(options),
            probe,
        }
    }

    /// Writes a whole message.
    #[inline]
    pub(crate) fn encode<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        let outcome = value.serialize(self.root());
        self.conclude(outcome)
    }

    #[inline]
    fn conclude(&self, outcome: Result<()>) -> Result<()> {
        shared(|| (outcome.and_then(|()| self.check_limits())).map_err(|error| self.locate(error)))
    }

    #[inline]
    pub(crate) fn bit_len(&self) -> u64 {
        self.writer.bit_len()
    }

    #[inline]
    pub(crate) fn finish(self) -> Result<O> {
        self.writer.finish()
    }

    #[inline]
    fn root(&mut self) -> ValueSerializer<'_, O, P> {
        let nesting = Nesting::root(&self.budget.options);
        ValueSerializer::new(self, nesting)
    }

    #[inline]
    fn locate(&self, error: Error) -> Error {
        error.at(self.bit_len().div_ceil(8))
    }

    /// Writes the length of a sequence or map.
    #[inline]
    fn declare(&mut self, len: usize) -> Result<()> {
        self.budget.declare(len)?;
        // `check_limits` compares the element count with the message's size, but only after the
        // message is written. Iterating over a huge count could take years, so refuse that now.
        const PAST_ANY_MEMORY: u64 = 1 << 36;
        if len as u64 >= PAST_ANY_MEMORY
            && self.budget.bytes_needed_for(len as u64) > self.budget.options.max_message_bytes
        {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        self.writer.write(INT, len)
    }

    #[inline]
    fn check_limits(&self) -> Result<()> {
        let (len, options) = (self.bit_len().div_ceil(8), &self.budget.options);
        if options.is_strict && len > options.max_message_bytes {
            return Err(Error::new(ErrorKind::SizeLimit));
        }
        if !self.budget.is_paid_by(len) {
            return Err(Error::new(ErrorKind::WorkLimit));
        }
        Ok(())
    }
}

#[cfg(feature = "alloc")]
impl<P> Encoder<crate::codec::Counter, P> {
    pub(crate) fn into_probe(self) -> P {
        self.probe
    }
}
