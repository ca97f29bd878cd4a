//! The one error type of the crate.
//!
//! - `kind`: the kinds of error.
//! - `boxed`: an error's contents on the heap, with its message and path.
//! - `inline`: an error's contents where there is no allocator.
//! - `io`: conversions from and to `io::Error`.

#[cfg(feature = "std")]
mod io;
mod kind;

#[cfg(feature = "alloc")]
#[path = "boxed.rs"]
mod storage;
#[cfg(not(feature = "alloc"))]
#[path = "inline.rs"]
mod storage;

use core::fmt::{self, Debug, Display};

pub use kind::ErrorKind;
use storage::Storage;

/// A result whose error is this crate's [`Error`].
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// A failure to encode or decode: its cause, its offset and the path to the value.
///
/// It is one pointer wide. Without the `alloc` feature it keeps only the kind and the offset.
///
/// ```
/// use serde_elias::ErrorKind;
///
/// let bytes = serde_elias::to_bytes(&[1, 300])?;
/// let error = serde_elias::from_bytes::<[i8; 2]>(&bytes).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::OutOfRange);
/// assert_eq!(error.to_string(), "300 is out of range for i8, in `[1]`, at byte 3");
/// # Ok::<(), serde_elias::Error>(())
/// ```
pub struct Error(Storage);

/// One step of the path from a message's root to a value.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Step<'a> {
    /// A field or a variant.
    Name(&'a str),
    /// An element of a sequence or tuple.
    Index(usize),
    /// The key of a map's nth entry.
    Key(usize),
    /// The value of a map's nth entry.
    Value(usize),
}

impl Error {
    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind()
    }

    /// How many bytes of the message had been read or written when the error was found.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset()
    }

    /// Where the value sits in the message, such as `orders[3].price`; `None` at the root.
    pub fn path(&self) -> Option<&str> {
        self.0.path()
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn new(kind: ErrorKind) -> Self {
        Self(Storage::new(kind))
    }

    /// An error whose message says more than its kind does.
    // With no allocator, the message is dropped. Inlining lets the compiler drop its arguments too,
    // and their formatting code, even without link-time optimisation.
    #[cfg_attr(feature = "alloc", cold, inline(never))]
    #[cfg_attr(not(feature = "alloc"), inline(always))]
    pub(crate) fn detailed(kind: ErrorKind, message: fmt::Arguments<'_>) -> Self {
        Self(Self::new(kind).0.with_message(message))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn length_mismatch(declared: usize, written: usize) -> Self {
        Self::detailed(
            ErrorKind::LengthMismatch,
            format_args!("a container declared {declared} elements but wrote {written}"),
        )
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn unpaired_entry() -> Self {
        Self::detailed(
            ErrorKind::LengthMismatch,
            format_args!("a map's keys and values do not take turns"),
        )
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn ignored_failure() -> Self {
        Self::detailed(
            ErrorKind::Custom,
            format_args!("the type carried on after one of its parts had failed"),
        )
    }

    #[cfg(feature = "adaptive")]
    #[cold]
    #[inline(never)]
    pub(crate) fn malformed(fault: &str) -> Self {
        Self::detailed(
            ErrorKind::Malformed,
            format_args!("{}: {fault}", ErrorKind::Malformed),
        )
    }

    #[cfg(feature = "adaptive")]
    #[cold]
    pub(crate) fn too_wide() -> Self {
        Self::malformed("a number is wider than 64 bits")
    }

    #[cold]
    pub(crate) fn of_display(_: fmt::Error) -> Self {
        Self::detailed(
            ErrorKind::Custom,
            format_args!("a `Display` implementation failed"),
        )
    }

    /// Copies the error without its path, and puts `preface` before its message.
    #[cold]
    pub(crate) fn echo(&self, preface: &str) -> Self {
        let mut echo = match self.0.message() {
            Some(message) => Self::detailed(self.kind(), format_args!("{preface}{message}")),
            None => Self::detailed(self.kind(), format_args!("{preface}{}", self.kind())),
        };
        if let Some(offset) = self.offset() {
            echo = echo.at(offset);
        }
        #[cfg(feature = "std")]
        if let Some(source) = self.0.source() {
            echo.0 = echo.0.with_source(source.kind().into());
        }
        echo
    }

    /// If the error's kind is `general`, replaces it with the more specific `kind`. The message
    /// stays.
    #[cold]
    #[inline(never)]
    pub(crate) fn rekind(mut self, general: ErrorKind, kind: ErrorKind) -> Self {
        if self.kind() == general {
            self.0.set_kind(kind);
        }
        self
    }

    /// Sets the error's offset, unless it already has one.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(mut self, offset: u64) -> Self {
        if self.offset().is_none() {
            self.0.set_offset(offset);
        }
        self
    }

    /// Adds `start` to the offset, for an error in a stream that is embedded `start` bytes into a
    /// message.
    #[cfg(feature = "adaptive")]
    #[cold]
    pub(crate) fn after(mut self, start: u64) -> Self {
        self.0.set_offset(start + self.offset().unwrap_or(0));
        self
    }

    /// Puts `step` at the front of the error's path. Each enclosing container calls this as it
    /// returns the error, so the path is built from the inside out.
    #[cold]
    #[inline(never)]
    pub(crate) fn within(mut self, step: Step<'_>) -> Self {
        self.0.prepend(step);
        self
    }

    /// [`Self::within`] for a `Step::Name`. Every struct field has a call to this, so building the
    /// `Step` here instead of at each call saves code.
    #[cold]
    #[inline(never)]
    pub(crate) fn within_name(self, name: &str) -> Self {
        self.within(Step::Name(name))
    }

    /// [`Self::within`] for a `Step::Index`. The `Step` is built here, so that a loop over elements
    /// need not build one for each.
    #[cold]
    #[inline(never)]
    pub(crate) fn within_index(self, index: usize) -> Self {
        self.within(Step::Index(index))
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.message() {
            Some(message) => f.write_str(message)?,
            None => Display::fmt(&self.kind(), f)?,
        }
        if let Some(path) = self.path() {
            // Shorten a very long path, as from a `DepthLimit` error, so that the rest stays
            // readable.
            const SHOWN_CHARS: usize = 160;
            match path.char_indices().nth(SHOWN_CHARS) {
                Some((cut, _)) => write!(f, ", in `{}…`", &path[..cut])?,
                None => write!(f, ", in `{path}`")?,
            }
        }
        match self.offset() {
            Some(offset) => write!(f, ", at byte {offset}"),
            None => Ok(()),
        }
    }
}

impl Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Error({:?}: {self})", self.kind())
    }
}

// An `Error` may hold an `io::Error`, so it would not get these traits automatically, nor would a
// type that holds it. The `io::Error` is never modified, so a panic cannot leave it half changed.
impl core::panic::UnwindSafe for Error {}
impl core::panic::RefUnwindSafe for Error {}

impl core::error::Error for Error {
    #[cfg(feature = "std")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        Some(self.0.source()?)
    }
}

impl serde::ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::detailed(ErrorKind::Custom, format_args!("{message}"))
    }
}

impl serde::de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        serde::ser::Error::custom(message)
    }
}
