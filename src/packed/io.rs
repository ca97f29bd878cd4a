//! Packed messages on streams.

use core::{fmt, iter::FusedIterator, marker::PhantomData};
use std::io::{BufRead, Read, Write};

use serde::{Serialize, de::DeserializeOwned};

use super::DEFAULTS;
use super::de::Decoder;
use crate::codec::{Buffered, Exact, StreamOutput, StreamSource};
use crate::{Error, ErrorKind, Options, Result};

/// Writes `value` as one packed message. It does not flush `writer`.
///
/// A message under 8 KiB takes one `write_all`. A longer message is written as it grows, so a
/// failure can leave part of it written. Whole bytes, such as a long string, stay in memory until
/// the partly filled byte before them is full.
///
/// A value that takes no bytes, such as `()`, leaves no trace for [`messages`] to find.
///
/// ```
/// let mut file = Vec::new(); // or any other `Write`
/// serde_elias::to_writer(&mut file, &("hi", true))?;
/// assert_eq!(file, [0x6c, b'h', b'i']);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn to_writer<W: Write, T: Serialize + ?Sized>(writer: W, value: &T) -> Result<()> {
    DEFAULTS.to_writer(writer, value)
}

/// Reads one packed message, and not a byte more.
///
/// Outside long strings and collections it must ask for a byte at a time. So put a `BufReader`
/// around a file or socket, and keep it for the next message. For many small messages,
/// [`messages`] is several times faster.
///
/// By default a message may be 1 GiB long, and its value may take thousands of times its length in
/// memory. For input from strangers, call this on [`Options::untrusted`].
///
/// ```
/// let mut file = &[0x6c, b'h', b'i', 0xff][..]; // or any other `Read`
/// let (text, flag): (String, bool) = serde_elias::from_reader(&mut file)?;
/// assert_eq!((&text[..], flag, file), ("hi", true, &[0xff][..]));
/// # Ok::<(), serde_elias::Error>(())
/// ```
///
/// # Errors
///
/// [`ErrorKind::EndOfStream`] if the stream ends before the message, and
/// [`ErrorKind::UnexpectedEnd`] if it ends inside it. After any other failure, a timeout included,
/// the stream is no longer at the start of a message.
///
/// It reads ahead in a collection, assuming that if one element takes space then all do. A
/// `Deserialize` that keeps state between elements can break that assumption. If too much is read
/// as a result, the error is [`ErrorKind::TrailingBytes`]. [`messages`] makes no such assumption.
pub fn from_reader<R: Read, T: DeserializeOwned>(reader: R) -> Result<T> {
    DEFAULTS.from_reader(reader)
}

/// Reads packed messages until the stream ends.
///
/// Each message is returned as soon as its last byte arrives, and leaves `reader` at the first byte
/// of the next.
///
/// Each message may take as much memory as with [`from_reader`]. For input from strangers, call
/// this on [`Options::untrusted`].
///
/// ```
/// let mut stream = Vec::new();
/// serde_elias::to_writer(&mut stream, "one")?;
/// serde_elias::to_writer(&mut stream, "two")?;
///
/// let texts: Vec<String> = serde_elias::messages(&stream[..]).collect::<Result<_, _>>()?;
/// assert_eq!(texts, ["one", "two"]);
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub fn messages<R: BufRead, T: DeserializeOwned>(reader: R) -> Messages<R, T> {
    DEFAULTS.messages(reader)
}

/// The packed format on streams, under these limits.
impl Options {
    /// As [`to_writer`].
    pub fn to_writer<W: Write, T: Serialize + ?Sized>(&self, writer: W, value: &T) -> Result<()> {
        (self.encode(StreamOutput::new(writer, self.max_message_bytes), value)).map(drop)
    }

    /// As [`from_reader`].
    pub fn from_reader<R: Read, T: DeserializeOwned>(&self, reader: R) -> Result<T> {
        Decoder::new(
            StreamSource::new(Exact(reader), self.max_message_bytes),
            *self,
        )
        .decode_all(PhantomData)
    }

    /// As [`messages`].
    pub fn messages<R: BufRead, T: DeserializeOwned>(&self, reader: R) -> Messages<R, T> {
        Messages {
            decoder: Decoder::new(
                StreamSource::buffered(reader, self.max_message_bytes),
                *self,
            ),
            stopped: false,
            message: PhantomData,
        }
    }
}

/// The iterator of [`messages`]. It stops where the stream ends between messages, or after its
/// first error.
pub struct Messages<R, T> {
    decoder: Decoder<StreamSource<Buffered<R>>>,
    stopped: bool,
    message: PhantomData<fn() -> T>,
}

impl<R: BufRead, T: DeserializeOwned> Messages<R, T> {
    /// Returns the reader. Unless a message failed, it is at the first byte of the next message.
    pub fn into_inner(self) -> R {
        self.decoder.reader.source.into_inner()
    }

    #[inline]
    fn read(&mut self) -> Result<Option<T>> {
        if !self.decoder.reader.source.has_data()? {
            return Ok(None);
        }
        self.decoder.restart();
        let message = self.decoder.decode(PhantomData)?;
        if self.decoder.reader.offset() == 0 {
            return Err(Error::new(ErrorKind::EmptyMessage));
        }
        self.decoder.reader.source.end_message();
        Ok(Some(message))
    }
}

impl<R: BufRead, T: DeserializeOwned> Iterator for Messages<R, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        if self.stopped {
            return None;
        }
        let item = self.read().transpose();
        self.stopped = !matches!(item, Some(Ok(_)));
        item
    }
}

impl<R: BufRead, T: DeserializeOwned> FusedIterator for Messages<R, T> {}

impl<R, T> fmt::Debug for Messages<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Messages").finish_non_exhaustive()
    }
}
