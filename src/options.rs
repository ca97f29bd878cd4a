//! The limits that encoders and decoders enforce.

/// Limits on what is encoded and decoded. None of them changes a byte of the output.
///
/// The crate's top-level functions, such as `from_bytes`, use the default limits. To use other
/// limits, call the method of the same name on an `Options`. The adaptive format's types take an
/// `Options` through `with_options`.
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
    /// The default limits, for data that you trust. They keep decoding from running forever, but a
    /// small message can still decode to gigabytes. For other data, use
    /// [`untrusted`](Self::untrusted).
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
    /// With these limits, decoding a message takes at most 128 MB and one second, if the target
    /// type is `serde_json::Value`, or is made of strings, collections and structs of ordinary
    /// size.
    ///
    /// Two limits also apply more widely than by default, even if you change their values
    /// afterwards: [`max_message_bytes`](Self::max_message_bytes) also covers slices, and
    /// [`max_decoded_bytes`](Self::max_decoded_bytes) also covers the packed format.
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
    /// Every container, `Some`, newtype and variant with contents counts as one level, since each
    /// uses stack space. In the adaptive format, a `Some` or a newtype counts as a quarter of a
    /// level.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// Limits the elements that take no bits, such as `()`, in a packed message. The default is
    /// 2²⁰.
    ///
    /// The message's sequences and maps may have one element for each bit of the message, plus this
    /// many. Without the limit, a few bytes could demand any amount of work.
    pub const fn max_zero_width_elements(mut self, elements: u64) -> Self {
        self.max_zero_width_elements = elements;
        self
    }

    /// The most bytes that a packed message, or a record in a record file, may have when it is read
    /// from an `io::Read` or written to an `io::Write`. The default is 1 GiB.
    ///
    /// A message in a slice is exempt, since the caller already knows its length, unless the
    /// options come from [`untrusted`](Self::untrusted).
    pub const fn max_message_bytes(mut self, bytes: u64) -> Self {
        self.max_message_bytes = bytes;
        self
    }

    /// The largest decoded size that a message in the adaptive format may have. The default is 1
    /// GiB.
    ///
    /// In that size, each value counts as 8 bytes, and so does each `Some` around a null, as in
    /// `Some(None)`. Each string and field name also counts its length. The decoded Rust value can
    /// take a hundred times as much memory.
    ///
    /// If the limit is set below the default, a decoder counts three more things:
    ///
    /// - 8 bytes for each byte of a byte string that is read as anything but a `u8`;
    /// - the text of a number or boolean key that is read as a string;
    /// - each `Some` around a null in version 1 of the format, which is otherwise not counted.
    ///
    /// In the packed format the limit covers only `described` fields, unless the options come from
    /// [`untrusted`](Self::untrusted).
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
