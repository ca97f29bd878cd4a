//! Ends a list, a map or a message when its `Deserialize` impl returns, and recovers from errors.
//!
//! A type may ignore an error from a type nested in it. If the failed value was read to its end,
//! the reader is still in sync with the stream, and decoding goes on. If anything was left unread,
//! the message fails. For a record file, the rest of the message is then skipped, so that the next
//! record can still be read.

use super::reader::{OnMisfit, Reader};
use super::state::{List, Map, Pending, Phase};
use super::walk::ignore;
use crate::adaptive::depth::Depth;
use crate::{Error, Result};

/// A list, a map or the whole message, with how much of it has been read.
#[derive(Clone, Copy)]
pub(super) enum Container<'c> {
    List(&'c List),
    Map(&'c Map),
    Message(Depth),
}

impl Reader<'_> {
    /// Ends a container, given the `outcome` that its visitor returned. Fails if the visitor left
    /// part of it unread.
    #[inline(always)]
    pub(super) fn leave<T>(&mut self, container: Container, outcome: Result<T>) -> Result<T> {
        match outcome {
            Ok(value) if self.is_past(container) => Ok(value),
            Ok(value) => self.end_early(container).map(|()| value),
            Err(error) => Err(self.end_after(container, error)),
        }
    }

    #[inline(always)]
    fn is_past(&self, container: Container) -> bool {
        match container {
            Container::List(list) => {
                self.pending.is_read() && list.count == list.len && !list.is_open
            }
            Container::Map(map) => map.phase == Phase::End,
            Container::Message(_) => self.pending.is_read(),
        }
    }

    /// Ends a container whose visitor has failed. It returns the visitor's error, even if ending
    /// the container fails too.
    #[cold]
    #[inline(never)]
    fn end_after(&mut self, container: Container, error: Error) -> Error {
        let error = error.at(self.offset());
        if !self.is_past(container) {
            drop(self.end_early(container));
        }
        error
    }

    #[inline(never)]
    fn end_early(&mut self, container: Container) -> Result<()> {
        match container {
            Container::List(list) => self.end_list(*list),
            Container::Map(map) => self.end_map(*map),
            Container::Message(depth) => Err(self.abandon(depth, |_| Ok(()))),
        }
    }

    fn end_list(&mut self, mut list: List) -> Result<()> {
        if self.pending.is_read() && !self.has_element(&mut list)? {
            return Ok(());
        }
        Err(self.abandon(list.depth, |reader| reader.walk_elements(list, &mut ignore)))
    }

    fn end_map(&mut self, mut map: Map) -> Result<()> {
        if matches!(map.phase, Phase::Between) && self.pending.is_read() {
            self.advance(&mut map)?;
        }
        match map.phase {
            Phase::End => return Ok(()),
            // The field's value has been started, and `abandon` will skip it. So `walk_entries`
            // must begin at the next key.
            Phase::Field => map.phase = Phase::Between,
            Phase::Between | Phase::OtherKey => {}
        }
        Err(self.abandon(map.depth, |reader| reader.walk_entries(map, &mut ignore)))
    }

    /// Returns the error for a container that was not read to its end. `depth` is how much deeper
    /// its contents may nest.
    ///
    /// Under [`OnMisfit::ReadOn`], it first skips the value that has been started, if any, and
    /// calls `skip_rest` to skip the remaining contents. Each enclosing container does the same as
    /// the error propagates.
    #[cold]
    fn abandon(&mut self, depth: Depth, skip_rest: impl FnOnce(&mut Self) -> Result<()>) -> Error {
        let error = self.unread_error().at(self.offset());
        let skipped = match (self.pending, self.on_misfit) {
            (Pending::Lost(_), _) => return error,
            (_, OnMisfit::Stop) => return self.fail_for_good(error),
            (Pending::Value(..), OnMisfit::ReadOn) => {
                self.depth = depth;
                self.walk(&mut ignore)
            }
            (_, OnMisfit::ReadOn) => {
                self.pending = Pending::Nothing;
                Ok(())
            }
        };
        if let Err(fault) = skipped.and_then(|()| skip_rest(self)) {
            return self.fail_for_good(fault);
        }
        self.pending = Pending::Abandoned;
        error
    }
}
