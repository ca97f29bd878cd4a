//! Reads one whole message. This is the entry point of both a `Decoder` and a `Dictionary`.

use serde::de::DeserializeSeed;

use super::reader::{Ending, OnMisfit, Reader};
use super::recovery::Container;
use super::state::Pending;
use crate::adaptive::model::Memory;
use crate::{Error, ErrorKind, Options, Result};

/// A callback that reads the message's top-level value. The value's type tag has been read already.
pub(in crate::adaptive) type ReadRoot<'r> = dyn FnMut(&mut Reader) -> Result<()> + 'r;

/// Calls `read` with a [`ReadRoot`] callback that deserializes with `seed`, and returns the
/// deserialized value. The callback hides the seed's type, so the code behind `read` is compiled
/// only once.
#[inline]
pub(in crate::adaptive) fn with_seed<'de, S: DeserializeSeed<'de>, R>(
    seed: S,
    read: impl FnOnce(&mut ReadRoot) -> Result<(Result<()>, R)>,
) -> Result<(Result<S::Value>, R)> {
    let (mut seed, mut value) = (Some(seed), None);
    let (outcome, rest) = read(&mut |reader| {
        value = seed
            .take()
            .map(|seed| seed.deserialize(reader))
            .transpose()?;
        Ok(())
    })?;
    Ok((
        outcome.map(|()| value.expect("the root has been read")),
        rest,
    ))
}

/// Reads one message, which starts after the first `header_len` bytes of `bytes`.
#[inline(always)]
pub(in crate::adaptive) fn read_message(
    memory: Memory<'_>,
    (bytes, header_len): (&[u8], usize),
    options: &Options,
    on_misfit: OnMisfit,
    read_root: &mut ReadRoot,
) -> Result<(Result<()>, Ending)> {
    let allowed = options.longest_slice().min(bytes.len() as u64) as usize;
    let message = bytes.get(header_len..allowed).unwrap_or_default();
    let outcome =
        Reader::new(memory, message, header_len, options, on_misfit).read_whole(read_root);
    outcome.map_err(|error| match error.kind() {
        ErrorKind::UnexpectedEnd | ErrorKind::WorkLimit if allowed < bytes.len() => {
            Error::new(ErrorKind::SizeLimit).at(allowed as u64)
        }
        _ => error,
    })
}

impl Reader<'_> {
    /// Reads the whole message. After an outer `Err`, no later message can be read. An inner `Err`
    /// means that a valid message did not match the Rust type, and occurs only under
    /// [`OnMisfit::ReadOn`].
    #[inline]
    fn read_whole(&mut self, read_root: &mut ReadRoot) -> Result<(Result<()>, Ending)> {
        let message = Container::Message(self.depth);
        let outcome = self.begin_root().and_then(|()| read_root(self));
        let outcome = match self.leave(message, outcome) {
            Ok(()) => Ok(()),
            Err(error) => Err(self.misfit(error)?),
        };
        let ending = self.finish().map_err(|error| error.at(self.offset()))?;
        Ok((outcome, ending))
    }

    /// Decides whether later messages can still be read after this message failed with `error`.
    /// Returns the error in `Ok` if they can, and in `Err` if they cannot.
    #[cold]
    fn misfit(&self, error: Error) -> Result<Error> {
        let error = error.at(self.offset());
        match (self.on_misfit, self.pending) {
            (OnMisfit::Stop, _) => Err(error),
            (_, Pending::Lost(kind)) if kind == error.kind() => Err(error),
            (_, Pending::Lost(kind)) => Err(Error::new(kind).at(self.offset())),
            _ => Ok(error),
        }
    }
}
