//! The limits that both directions enforce.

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
}

impl Options {
    /// The default limits.
    pub const fn new() -> Self {
        Self {
            max_depth: 256,
            max_zero_width_elements: 1 << 20,
            max_message_bytes: 1 << 30,
            max_decoded_bytes: 1 << 30,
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

    /// How long a packed message, or a block of adaptive records, may be on an `io::Read` or `io::Write`. The default is 1 GiB.
    ///
    /// It does not apply to a slice, whose length the caller already knows.
    pub const fn max_message_bytes(mut self, bytes: u64) -> Self {
        self.max_message_bytes = bytes;
        self
    }

    /// How much an adaptive message may decode to. The default is 1 GiB.
    ///
    /// Each value counts as 8 bytes, and each string and field name as its length besides. The
    /// memory that a type needs for that can be many times more.
    pub const fn max_decoded_bytes(mut self, bytes: u64) -> Self {
        self.max_decoded_bytes = bytes;
        self
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
