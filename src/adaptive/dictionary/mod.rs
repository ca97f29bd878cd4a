//! Dictionaries: a model that is trained once on samples, and then codes messages that each decode
//! alone. See docs/dictionary-format.md.
//!
//! | file | what it holds |
//! |---|---|
//! | `mod` | the public type, which loads a dictionary and codes its messages |
//! | `training` | picks the samples, and writes them as one stream |
//! | `transcribe` | re-encodes a stored sample into that stream |

mod training;
mod transcribe;

use alloc::vec::Vec;
use core::{fmt, marker::PhantomData};

use serde::Serialize;
use serde::de::{DeserializeOwned, DeserializeSeed};

use super::de::{OnMisfit, ReadRoot, ignore, read_message, with_seed};
use super::depth::Depth;
use super::model::{Memory, Model, State};
use super::plan::{Indexes, Plans};
use super::ser::{Buffers, ValueSerializer, WriteRoot, write_message};
use super::{Decoder, header};
use crate::{Error, ErrorKind, Options, Result};

const DEFAULT_BYTES: usize = 110 << 10;
/// The cap on the total decoded size of the samples, which bounds the work of loading a dictionary.
const MOST_DECODED: u64 = 1 << 25;
/// The limits for decoding the samples in a stored dictionary. The format specifies the depth of
/// 256, so it must not follow a change in the default `max_depth`.
const SAMPLES: Options = Options::new().max_depth(256);
const CHECKSUM_LEN: usize = 4;

/// A model that is trained once on sample values, and then compresses small, independent messages,
/// such as UDP packets and cache entries. It makes them several times smaller. The sender and the
/// receiver must have the same dictionary.
///
/// Messages can be decoded in any order, even if some are lost. Any value can be encoded, however
/// unlike the samples it is. A dictionary is immutable, so threads can share it.
///
/// ```
/// use serde_elias::adaptive::Dictionary;
///
/// let reading = |n: u32| (format!("hall-{}", n % 12), 1_760_000_000 + n * 7 % 1000, n % 5 == 0);
/// let stored = Dictionary::train((0..1000).map(reading))?.as_bytes().to_vec();
///
/// let dictionary = Dictionary::from_bytes(&stored)?;
/// let bytes = dictionary.encode(&reading(5000))?;
/// assert!(bytes.len() <= 4);
/// assert_eq!(dictionary.decode::<(String, u32, bool)>(&bytes)?, reading(5000));
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// **A dictionary contains its samples**, including their text, so it is as confidential as they
/// are. Keep it for as long as you keep messages that were encoded with it.
#[derive(Clone)]
pub struct Dictionary {
    model: Model,
    indexes: Indexes,
    bytes: Vec<u8>,
    id: u32,
    options: Options,
}

impl Dictionary {
    /// Trains a dictionary of at most 110 KiB.
    ///
    /// A few thousand samples are enough for most data. They are read one at a time. If not all of
    /// them fit, a pseudo-random subset is kept, drawn evenly from all of them. The same samples
    /// always give the same dictionary.
    pub fn train<I: IntoIterator<Item: Serialize>>(samples: I) -> Result<Self> {
        Self::train_within(samples, DEFAULT_BYTES)
    }

    /// Like [`train`](Self::train), but [`as_bytes`](Self::as_bytes) will be at most `max_bytes`
    /// long.
    ///
    /// ```
    /// use serde_elias::adaptive::Dictionary;
    ///
    /// let samples = (0..1000).map(|n| format!("sensor {} is ready", n * n % 997));
    /// assert!(Dictionary::train_within(samples, 500)?.as_bytes().len() <= 500);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if a sample that is picked for the dictionary cannot be encoded. Fails with
    /// [`ErrorKind::SizeLimit`] if there are samples but none fits. Whatever `max_bytes` is, a
    /// sample is left out if it decodes to over 2 MiB, or if it alone has more fields or distinct
    /// values than a dictionary can hold.
    pub fn train_within<I: IntoIterator<Item: Serialize>>(
        samples: I,
        max_bytes: usize,
    ) -> Result<Self> {
        let mut pool = training::Pool::new(max_bytes);
        for sample in samples {
            pool.offer(&sample)?;
        }
        let mut bytes = pool.into_stream()?;
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        Self::from_bytes(&bytes)
    }

    /// Loads a dictionary from bytes that [`as_bytes`](Self::as_bytes) returned, in this release or
    /// an earlier one.
    ///
    /// Untrusted bytes are safe to load: loading decodes at most 32 MiB of samples.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let version = header::version_of(header::DICTIONARY, bytes)?;
        let Some((mut samples, checksum)) = bytes[header::DICTIONARY.len()..].split_last_chunk()
        else {
            return Err(Error::new(ErrorKind::UnexpectedEnd));
        };
        let (id, end) = (u32::from_le_bytes(*checksum), bytes.len() - CHECKSUM_LEN);
        if id != crc32fast::hash(&bytes[..end]) {
            return Err(Error::detailed(
                ErrorKind::ChecksumMismatch,
                format_args!("the dictionary's checksum fails: it is damaged or cut short"),
            ));
        }
        let (mut decoder, mut size_left) = (Decoder::new().without_header(version), MOST_DECODED);
        while !samples.is_empty() {
            decoder.set_options(SAMPLES.max_decoded_bytes(size_left));
            samples = decoder.walk(samples, &mut ignore)?;
            size_left -= decoder.decoded_size();
        }
        let mut model = decoder.into_model();
        model.end_training();
        Ok(Self {
            indexes: Indexes::of_dictionary(&model),
            model,
            bytes: bytes.into(),
            id,
            options: Options::new(),
        })
    }

    /// Sets the limits for the dictionary's messages. Use [`Options::untrusted`] for input from
    /// strangers.
    #[must_use]
    pub fn with_options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// The dictionary's stored form, which includes a version and a checksum.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The dictionary's checksum, to compare in a handshake or to store beside its messages.
    ///
    /// Each message starts with the id's low byte, `id() as u8`, so a program can tell which of
    /// several dictionaries to use. Two dictionaries have the same low byte by a chance of 1 in
    /// 256, so check that yours differ before you rely on that byte.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Encodes one message.
    ///
    /// ```
    /// use serde_elias::adaptive::Dictionary;
    ///
    /// let dictionary = Dictionary::train(["open", "closed", "open"])?;
    /// let bytes = dictionary.encode("closed")?;
    /// assert_eq!(dictionary.decode::<String>(&bytes)?, "closed");
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub fn encode<T: Serialize + ?Sized>(&self, value: &T) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.append_to_vec(&mut bytes, value)?;
        Ok(bytes)
    }

    /// Encodes one message at the end of `buffer`. A failure appends nothing.
    pub fn append_to_vec<T: Serialize + ?Sized>(
        &self,
        buffer: &mut Vec<u8>,
        value: &T,
    ) -> Result<()> {
        self.append_with(buffer, &mut |writer, root| {
            value.serialize(ValueSerializer::new(
                writer,
                root,
                Depth::new(&self.options),
            ))
        })
    }

    fn append_with(&self, buffer: &mut Vec<u8>, write_root: &mut WriteRoot) -> Result<()> {
        let (mut state, mut plans, mut buffers) =
            (State::EMPTY, Plans::default(), Buffers::default());
        let memory = Memory::Dictionary(&self.model, &mut state);
        let (planner, out) = (
            plans.planner(Some(&self.indexes)),
            (buffer, &[self.id as u8][..]),
        );
        write_message(
            (memory, planner),
            &mut buffers,
            &self.options,
            out,
            write_root,
        )
        .map(drop)
    }

    /// Decodes one message, which must fill `bytes`.
    ///
    /// A short message can decode to a huge value. [`Options::max_decoded_bytes`] bounds the time
    /// and the memory that decoding takes.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDictionary`] if the message's first byte is not the low byte of this
    /// dictionary's [`id`](Self::id). By a chance of 1 in 256, a message from another dictionary
    /// passes that check, and then gives a different error or a wrong value.
    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        self.decode_seed(PhantomData, bytes)
    }

    /// Like [`decode`](Self::decode), but deserializes with a [`DeserializeSeed`], which can carry
    /// state. The value never borrows from `bytes`.
    pub fn decode_seed<'de, S: DeserializeSeed<'de>>(
        &self,
        seed: S,
        bytes: &[u8],
    ) -> Result<S::Value> {
        with_seed(seed, |read_root| {
            self.read(bytes, read_root).map(|()| (Ok(()), ()))
        })?
        .0
    }

    fn read(&self, bytes: &[u8], read_root: &mut ReadRoot) -> Result<()> {
        match bytes.first() {
            Some(&tag) if tag == self.id as u8 => {}
            Some(_) => return Err(Error::new(ErrorKind::WrongDictionary).at(0)),
            None => return Err(Error::new(ErrorKind::UnexpectedEnd).at(0)),
        }
        let mut state = State::EMPTY;
        let memory = Memory::Dictionary(&self.model, &mut state);
        let (outcome, ending) =
            read_message(memory, (bytes, 1), &self.options, OnMisfit::Stop, read_root)?;
        match ending.len == bytes.len() {
            true => outcome,
            false => Err(Error::new(ErrorKind::TrailingBytes).at(ending.len as u64)),
        }
    }
}

impl fmt::Debug for Dictionary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Dictionary").field("id", &self.id)).finish_non_exhaustive()
    }
}
