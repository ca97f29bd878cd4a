//! The limits that encoders and decoders enforce.

/// Limits on what is encoded and decoded. None of them changes a byte of the output.
///
/// The functions at the crate's root use the defaults. Each has a method of the same name here.
/// The adaptive format's types take them through `with_options`.
///
/// ```
/// use serde_elias::{ErrorKind, Options};
///
/// let bytes = serde_elias::to_bytes(&vec![vec![1u32]])?;
/// let shallow = Options::new().max_depth(1);
/// let error = shallow.from_bytes::<Vec<Vec<u32>>>(&bytes).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::DepthLimit);
/// # Ok::<(), serde_elias::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[must_use]
pub struct Options {
    pub(crate) max_depth: usize,
    pub(crate) max_zero_width_elements: u64,
    pub(crate) max_message_bytes: u64,
    pub(crate) max_decoded_bytes: u64,
    /// Set by [`Self::untrusted`]. It applies two limits more widely, when encoding and decoding:
    ///
    /// - `max_message_bytes` also holds for a message in a slice or a `Vec`. The slice itself may be
    ///   longer, if other messages follow in it.
    /// - `max_decoded_bytes` also holds for a packed message. See "How the limits count" in
    ///   docs/format.md.
    pub(crate) is_strict: bool,
}

impl Options {
    /// The default limits, for data that you trust. They stop endless work, but a small message can
    /// still ask for gigabytes: see [`untrusted`](Self::untrusted).
    pub const fn new() -> Self {
        Self {
            max_depth: 256,
            max_zero_width_elements: 1 << 20,
            max_message_bytes: 1 << 30,
            max_decoded_bytes: 1 << 30,
            is_strict: false,
        }
    }

    /// Limits for input from strangers: messages of up to 256 KiB and about 65,000 values.
    ///
    /// Under them no message takes more than 128 MB or a second to decode as `serde_json::Value`,
    /// strings, collections or structs of ordinary size. Unlike the defaults, they also apply
    /// [`max_message_bytes`](Self::max_message_bytes) to slices, and
    /// [`max_decoded_bytes`](Self::max_decoded_bytes) to the packed format. That stays so if
    /// you change a limit afterwards.
    ///
    /// ```
    /// use serde_elias::{ErrorKind, Options, adaptive};
    ///
    /// let bytes = adaptive::to_bytes(&vec![(); 1_000_000])?;
    /// let mut decoder = adaptive::Decoder::with_options(Options::untrusted());
    /// let error = decoder.decode::<serde_json::Value>(&bytes).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::DecodedSizeLimit);
    /// # Ok::<(), serde_elias::Error>(())
    /// ```
    pub const fn untrusted() -> Self {
        Self {
            max_depth: 256,
            max_zero_width_elements: 1 << 16,
            max_message_bytes: 256 << 10,
            max_decoded_bytes: 512 << 10,
            is_strict: true,
        }
    }

    /// How deep values may nest. The default is 256.
    ///
    /// Every container, `Some`, newtype and variant with contents is a level, and takes stack. In
    /// the adaptive format, a `Some` or a newtype is a quarter of one.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// How many more elements than bits a packed message may have. The default is 2²⁰.
    ///
    /// An element such as `()` takes no space, so without this a few bytes could demand any
    /// amount of work.
    pub const fn max_zero_width_elements(mut self, elements: u64) -> Self {
        self.max_zero_width_elements = elements;
        self
    }

    /// How long a packed message, or a record in a record file, may be on an `io::Read` or
    /// `io::Write`. The default is 1 GiB.
    ///
    /// It applies to a slice, whose length the caller already knows, only under
    /// [`untrusted`](Self::untrusted).
    pub const fn max_message_bytes(mut self, bytes: u64) -> Self {
        self.max_message_bytes = bytes;
        self
    }

    /// How much an adaptive message may decode to. The default is 1 GiB.
    ///
    /// Each value counts as 8 bytes, and so does each `Some` around a null. Each string and field
    /// name also counts its length. The decoded type can need a hundred times that in memory.
    ///
    /// Below the default, a decoder also counts 8 for each byte that is read as anything but a `u8`,
    /// and the text of a number that is read as a string key. Messages of version 1 count their
    /// `Some`s only below the default.
    ///
    /// It applies to the packed format's own values only under [`untrusted`](Self::untrusted).
    pub const fn max_decoded_bytes(mut self, bytes: u64) -> Self {
        self.max_decoded_bytes = bytes;
        self
    }

    /// How long a message in a slice or a `Vec` may be.
    #[cfg(feature = "adaptive")]
    pub(crate) fn longest_slice(&self) -> u64 {
        match self.is_strict {
            true => self.max_message_bytes,
            false => u64::MAX,
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
