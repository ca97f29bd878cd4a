//! Conversions from and to `io::Error`.

use std::io;

use super::{Error, ErrorKind};

impl Error {
    #[cold]
    #[inline(never)]
    pub(crate) fn io(source: io::Error) -> Self {
        let error = Self::detailed(ErrorKind::Io, format_args!("I/O failed: {source}"));
        Self(error.0.with_source(source))
    }
}

/// Lets `?` pass an [`Error`] out of a function that returns `io::Result`. The `Error` stays
/// inside, where `downcast` finds it.
///
/// | [`ErrorKind`] | `io::ErrorKind` |
/// |---|---|
/// | `Io` | that of the failed reader or writer |
/// | `EndOfStream`, `UnexpectedEnd` | `UnexpectedEof` |
/// | `BufferFull` | `WriteZero`, as from writing to a full slice |
/// | `SkippedField`, `UnknownMapLength`, `NotSelfDescribing`, `LengthMismatch`, `EmptyMessage` | `InvalidInput`, since the type is at fault |
/// | `Poisoned` | `Other` |
/// | any other | `InvalidData` |
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        use ErrorKind::*;
        let kind = match error.kind() {
            Io => (error.0.source()).map_or(io::ErrorKind::Other, Self::kind),
            EndOfStream | UnexpectedEnd => io::ErrorKind::UnexpectedEof,
            BufferFull => io::ErrorKind::WriteZero,
            SkippedField | UnknownMapLength | NotSelfDescribing | LengthMismatch | EmptyMessage => {
                io::ErrorKind::InvalidInput
            }
            Poisoned => io::ErrorKind::Other,
            _ => io::ErrorKind::InvalidData,
        };
        Self::new(kind, error)
    }
}
