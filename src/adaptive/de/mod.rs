//! The decoder.
//!
//! | file | what it holds |
//! |---|---|
//! | `mod` | the public `Decoder` |
//! | `message` | the entry point, which reads one whole message |
//! | `value` | the `Deserializer`, which hands each value to a visitor |
//! | `list`, `map` | hand the contents of a container to a visitor |
//! | `text_key`, `other_key` | the deserializers for a map's key: a string, or any other value |
//! | `scalar` | picks the visitor's method for a null, a boolean or a number |
//! | `recovery` | ends a container, and skips what a type left unread after an error |
//! | `walk` | reads a value without a type, to skip it or to report its parts |
//! | `reader` | the non-generic core, which calls the model |
//! | `state` | how far the reader is in the current value, list and map |
//! | `tests` | tests of the private interface that record files use |

mod list;
mod map;
mod message;
mod other_key;
mod reader;
mod recovery;
mod scalar;
mod state;
#[cfg(all(test, feature = "std"))]
mod tests;
mod text_key;
mod value;
mod walk;

use core::{fmt, marker::PhantomData, mem};

use serde::de::{DeserializeOwned, DeserializeSeed};

use super::header;
use super::model::{Memory, Model};
use crate::{Error, ErrorKind, Options, Result};
pub(super) use message::{ReadRoot, read_message, with_seed};
pub(super) use reader::OnMisfit;
pub(super) use scalar::Scalar;
pub(super) use walk::{Event, Observer, ignore};

/// Decodes the messages of an [`Encoder`](super::Encoder), in the order that it made them.
///
/// After a message fails, every later one fails with [`ErrorKind::Poisoned`].
///
/// Under the default limits, a message may take tens of thousands of times its length in memory.
/// Give [`Options::untrusted`] to a decoder of input from strangers.
///
/// ```
/// use serde_elias::Options;
/// use serde_elias::adaptive::{Decoder, Encoder};
///
/// let mut encoder = Encoder::new();
/// let messages = [encoder.encode(&20.5)?, encoder.encode(&20.6)?];
///
/// let mut decoder = Decoder::with_options(Options::untrusted());
/// assert_eq!(decoder.decode::<f64>(&messages[0])?, 20.5);
/// assert_eq!(decoder.decode::<f64>(&messages[1])?, 20.6);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    model: Model,
    options: Options,
    needs_header: bool,
    is_poisoned: bool,
    decoded_size: u64,
}

impl Decoder {
    /// Creates a decoder with the default limits, which are meant for trusted data.
    pub fn new() -> Self {
        Self::with_options(Options::new())
    }

    /// Creates a decoder with the given limits, which apply to each message separately.
    pub fn with_options(options: Options) -> Self {
        Self {
            model: Model::new(),
            options,
            needs_header: true,
            is_poisoned: false,
            decoded_size: 0,
        }
    }

    /// Decodes the next message, which must fill `bytes`.
    ///
    /// A short message can decode to a huge value. [`Options::max_decoded_bytes`] bounds the time
    /// and the memory that decoding takes.
    pub fn decode<T: DeserializeOwned>(&mut self, bytes: &[u8]) -> Result<T> {
        self.decode_seed(PhantomData, bytes)
    }

    /// Decodes the next message from the start of `bytes`, and returns it with the bytes after it.
    ///
    /// Time and memory are bounded as for [`decode`](Self::decode).
    ///
    /// ```
    /// use serde_elias::adaptive::{self, Decoder};
    ///
    /// let mut bytes = adaptive::to_bytes(&7)?;
    /// bytes.extend(b"more");
    /// assert_eq!(Decoder::new().take::<u8>(&bytes)?, (7, &b"more"[..]));
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn take<'a, T: DeserializeOwned>(&mut self, bytes: &'a [u8]) -> Result<(T, &'a [u8])> {
        self.take_seed(PhantomData, bytes)
    }

    /// Like [`decode`](Self::decode), but deserializes with a [`DeserializeSeed`], which can carry
    /// state. The value never borrows from `bytes`.
    ///
    /// ```
    /// use serde::de::{Deserialize, DeserializeSeed, Deserializer};
    /// use serde_elias::adaptive::{self, Decoder};
    ///
    /// struct Scaled(f64);
    ///
    /// impl<'de> DeserializeSeed<'de> for Scaled {
    ///     type Value = f64;
    ///
    ///     fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<f64, D::Error> {
    ///         Ok(f64::deserialize(deserializer)? * self.0)
    ///     }
    /// }
    ///
    /// let bytes = adaptive::to_bytes(&21)?;
    /// assert_eq!(Decoder::new().decode_seed(Scaled(2.0), &bytes)?, 42.0);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn decode_seed<'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        bytes: &[u8],
    ) -> Result<S::Value> {
        let (value, rest) = self.take_seed(seed, bytes)?;
        if !rest.is_empty() {
            self.is_poisoned = true;
            return Err(Error::new(ErrorKind::TrailingBytes).at((bytes.len() - rest.len()) as u64));
        }
        Ok(value)
    }

    /// Like [`take`](Self::take), but deserializes with a [`DeserializeSeed`], which can carry
    /// state.
    pub fn take_seed<'a, 'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        bytes: &'a [u8],
    ) -> Result<(S::Value, &'a [u8])> {
        let (value, rest) = with_seed(seed, |root| self.read(bytes, OnMisfit::Stop, root))?;
        Ok((value?, rest))
    }

    /// Like [`Self::take_seed`], but if a valid message does not match the Rust type, skips the
    /// rest of that message and returns an inner `Err`. The decoder then stays usable. An outer
    /// `Err` poisons it.
    #[cfg(feature = "std")]
    pub(crate) fn take_or_skip<'a, 'de, S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
        bytes: &'a [u8],
    ) -> Result<(Result<S::Value>, &'a [u8])> {
        with_seed(seed, |root| self.read(bytes, OnMisfit::ReadOn, root))
    }

    /// Reads the next message without deserializing it, and reports each value, key and container
    /// to `observer`. Returns the bytes after the message.
    pub(super) fn walk<'a>(
        &mut self,
        bytes: &'a [u8],
        observer: &mut Observer<'_>,
    ) -> Result<&'a [u8]> {
        let (outcome, rest) =
            self.read(bytes, OnMisfit::Stop, &mut |reader| reader.walk(observer))?;
        outcome.map(|()| rest)
    }

    /// The size of the latest complete message, as counted for the `max_decoded_bytes` limit.
    pub(crate) fn decoded_size(&self) -> u64 {
        self.decoded_size
    }

    /// Makes the decoder expect no header before the first message. This is for messages inside a
    /// file, whose own header gave the format's `version`.
    pub(super) fn without_header(mut self, version: u8) -> Self {
        self.begin(version);
        self
    }

    pub(super) fn set_options(&mut self, options: Options) {
        self.options = options;
    }

    pub(super) fn into_model(self) -> Model {
        self.model
    }

    fn begin(&mut self, version: u8) {
        self.needs_header = false;
        if version == 1 {
            self.model.use_version_1();
        }
    }

    fn read<'a>(
        &mut self,
        bytes: &'a [u8],
        on_misfit: OnMisfit,
        read_root: &mut ReadRoot,
    ) -> Result<(Result<()>, &'a [u8])> {
        // Poison the decoder now and clear that on success, so that a panic also leaves it
        // poisoned.
        if mem::replace(&mut self.is_poisoned, true) {
            return Err(Error::new(ErrorKind::Poisoned));
        }
        let mut header_len = 0;
        if self.needs_header {
            self.begin(header::version_of(header::MESSAGES, bytes)?);
            header_len = header::MESSAGES.len();
        }
        self.model.restart_if_full();
        let memory = Memory::Stream(&mut self.model);
        let input = (bytes, header_len);
        let (value, ending) = read_message(memory, input, &self.options, on_misfit, read_root)?;
        (self.is_poisoned, self.decoded_size) = (false, ending.decoded_size);
        Ok((value, &bytes[ending.len..]))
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
