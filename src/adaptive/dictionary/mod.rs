//! A model that has seen samples, for messages that each stand alone.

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
/// The most decoded size of all samples together, which bounds the work of loading it.
const MOST_DECODED: u64 = 1 << 25;
/// The depth is part of the format, whatever the default becomes.
const SAMPLES: Options = Options::new().max_depth(256);
const CHECKSUM_LEN: usize = 4;

/// Makes small messages that each decode alone, such as UDP packets and cache entries, several
/// times smaller. It is trained once, on samples, and both ends must have the same one.
///
/// Messages decode in any order and with any of them lost. Any value encodes, however unlike the
/// samples. Nothing changes a dictionary, so threads can share one.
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
/// **A dictionary contains its samples**, text and all. Guard it as you would them, and keep it for
/// as long as you keep its messages.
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
    /// A few thousand samples are enough for most data. It takes them one at a time, and if not all
    /// fit, it keeps a random few from the whole range. The same samples give the same bytes.
    pub fn train<I: IntoIterator<Item: Serialize>>(samples: I) -> Result<Self> {
        Self::train_within(samples, DEFAULT_BYTES)
    }

    /// Like [`train`](Self::train), with a limit of its own on [`as_bytes`](Self::as_bytes).
    ///
    /// # Errors
    ///
    /// If a sample that it picks does not encode, and [`ErrorKind::SizeLimit`] if there are
    /// samples and not one of them fits. Whatever `max_bytes` is, a sample is left out if its
    /// decoded size is over 2 MiB, or if it alone fills the model.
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

    /// Loads what [`as_bytes`](Self::as_bytes) gave, in this release or any earlier one.
    ///
    /// Any bytes are safe to load: the work is that of decoding 32 MiB at most.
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
        model.freeze();
        Ok(Self {
            indexes: Indexes::of_dictionary(&model),
            model,
            bytes: bytes.into(),
            id,
            options: Options::new(),
        })
    }

    /// Sets the limits for its messages. Give [`Options::untrusted`] for input from strangers.
    #[must_use]
    pub fn with_options(mut self, options: Options) -> Self {
        self.options = options;
        self
    }

    /// The dictionary as it is stored, with a version and a checksum.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Its checksum, to compare in a handshake or to store beside its messages.
    ///
    /// Each message starts with the low byte of it, `id() as u8`, by which a program can choose
    /// among dictionaries. Two dictionaries have the same byte one time in 256: before you use two
    /// side by side, check that theirs differ.
    pub fn id(&self) -> u32 {
        self.id
    }

    /// Encodes one message.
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
    /// Its time and memory are bounded by [`Options::max_decoded_bytes`], and may be far out of
    /// proportion to `bytes`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::WrongDictionary`] if its first byte is not this dictionary's. That notices 255
    /// of 256 other dictionaries. The messages of the last give another error, or a wrong value.
    pub fn decode<T: DeserializeOwned>(&self, bytes: &[u8]) -> Result<T> {
        self.decode_seed(PhantomData, bytes)
    }

    /// Like [`decode`](Self::decode), for a type that needs state to be read. Nothing is borrowed
    /// from `bytes`, whatever `'de` is.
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
