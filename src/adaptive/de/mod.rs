//! Decoding: the state of a stream.

mod list;
mod map;
mod place;
mod reader;
mod text_key;
mod value;

use core::fmt;

use serde::de::DeserializeOwned;

use super::depth::Depth;
use super::header;
use super::model::{Model, ROOT};
use crate::{Error, ErrorKind, Options, Result};
use reader::Reader;
use value::ValueDeserializer;

/// Decodes the messages of an [`Encoder`](super::Encoder), in the order that it made them.
///
/// After a message fails, every later one fails with [`ErrorKind::Poisoned`].
pub struct Decoder {
    /// `None` during a message, and for good if that fails or panics.
    model: Option<Model>,
    options: Options,
    needs_header: bool,
}

impl Decoder {
    /// Starts a stream under the default limits.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// Starts a stream under the given limits.
    pub fn with_options(options: Options) -> Self {
        Self {
            model: Some(Model::new()),
            options,
            needs_header: true,
        }
    }

    /// Decodes the next message, which must fill `bytes`.
    pub fn decode<T: DeserializeOwned>(&mut self, bytes: &[u8]) -> Result<T> {
        let (value, rest) = self.take(bytes)?;
        if !rest.is_empty() {
            self.model = None;
            return Err(Error::new(ErrorKind::TrailingBytes).at((bytes.len() - rest.len()) as u64));
        }
        Ok(value)
    }

    /// Decodes the next message from the start of `bytes`, and returns it with the bytes after it.
    pub fn take<'a, T: DeserializeOwned>(&mut self, mut bytes: &'a [u8]) -> Result<(T, &'a [u8])> {
        let model = self
            .model
            .take()
            .ok_or_else(|| Error::new(ErrorKind::Poisoned))?;
        let mut header_len = 0;
        if core::mem::take(&mut self.needs_header) {
            bytes = header::strip(header::MESSAGES, bytes)?;
            header_len = header::MESSAGES.len() as u64;
        }
        let reader = Reader::new(model, bytes, &self.options);
        let mut reader = reader.map_err(|error| error.at(header_len))?;
        let root = ValueDeserializer::begin(&mut reader, ROOT, Depth::new(&self.options));
        let outcome = root
            .and_then(T::deserialize)
            .and_then(|value| Ok((value, reader.finish(bytes)?)));
        let decoded = outcome.map_err(|error| error.at(header_len + reader.lane.offset()))?;
        self.model = Some(reader.model);
        Ok(decoded)
    }

    /// For messages that come from a file with a header of its own.
    #[cfg(feature = "std")]
    pub(super) fn without_header(mut self) -> Self {
        self.needs_header = false;
        self
    }
}

impl Default for Decoder {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
