//! Ends a list, a map or a whole message once a type is done with it, and deals with whatever the
//! type left unread.
//!
//! An error that a type raises after it has read a whole value leaves the place intact, so an outer
//! type may ignore it. Anything left unread fails the message.

use super::reader::{OnMisfit, Reader};
use super::state::{List, Map, Pending, Phase};
use super::walk::ignore;
use crate::adaptive::depth::Depth;
use crate::{Error, Result};

/// A list, a map or the message, as far as a type has read it.
#[derive(Clone, Copy)]
pub(super) enum Container<'c> {
    List(&'c List),
    Map(&'c Map),
    Message(Depth),
}

impl Reader<'_> {
    /// Ends a container, of which a type has made `outcome`.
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

    /// The type's own error comes first, with the offset at which it was raised.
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
            // Its value is pending, and is skipped as any other.
            Phase::Field => map.phase = Phase::Between,
            Phase::Between | Phase::OtherKey => {}
        }
        Err(self.abandon(map.depth, |reader| reader.walk_entries(map, &mut ignore)))
    }

    /// Gives up on a container whose parts are at `depth`. To read on, each container skips its own
    /// rest as the error passes, so no value is read twice.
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
