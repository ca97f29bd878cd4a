//! Ends a list, a map or a whole message once a type is done with it, and deals with whatever the
//! type left unread.
//!
//! An error that a type raises after it has read a whole value leaves the place intact, so an outer
//! type may ignore it. Anything left unread fails the message.

use super::position::{Due, List, Map, Phase};
use super::reader::{Ending, OnMisfit, Reader};
use super::walk::ignore;
use crate::adaptive::depth::Depth;
use crate::{Error, Result};

impl Reader<'_> {
    /// Reads the whole message. The inner error is a misfit, under [`OnMisfit::ReadOn`] only.
    pub(super) fn run<T>(
        &mut self,
        read_root: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(Result<T>, Ending)> {
        let depth = self.depth;
        let value = self.begin_root().and_then(|()| read_root(self));
        let value = match self.due.is_read() {
            true => value,
            false => self.leave(value, |reader| Err(reader.abandon(depth, |_| Ok(())))),
        };
        let value = match value {
            Ok(value) => Ok(value),
            Err(error) => Err(self.misfit(error)?),
        };
        let ending = self.finish().map_err(|error| error.at(self.offset()))?;
        Ok((value, ending))
    }

    /// Returns the message's error as `Ok` if the stream can go on after it.
    #[cold]
    fn misfit(&self, error: Error) -> Result<Error> {
        let error = error.at(self.offset());
        match (self.on_misfit, self.due) {
            (OnMisfit::Stop, _) => Err(error),
            (_, Due::Lost(kind)) if kind == error.kind() => Err(error),
            (_, Due::Lost(kind)) => Err(Error::new(kind).at(self.offset())),
            _ => Ok(error),
        }
    }

    #[inline]
    pub(super) fn leave_list<T>(&mut self, list: List, outcome: Result<T>) -> Result<T> {
        if self.due.is_read() && list.count == list.len && !list.is_open {
            return outcome;
        }
        self.leave(outcome, move |reader| reader.end_list(list))
    }

    #[inline]
    pub(super) fn leave_map<T>(&mut self, map: &Map, outcome: Result<T>) -> Result<T> {
        if let Phase::End = map.phase {
            return outcome;
        }
        self.leave(outcome, |reader| reader.end_map(*map))
    }

    /// The type's own error comes first, with the offset at which it was raised.
    #[inline]
    fn leave<T>(
        &mut self,
        outcome: Result<T>,
        end: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<T> {
        let offset = self.offset();
        let ended = end(self);
        let value = outcome.map_err(|error| error.at(offset))?;
        ended.map(|()| value)
    }

    fn end_list(&mut self, mut list: List) -> Result<()> {
        if self.due.is_read() && !self.has_element(&mut list)? {
            return Ok(());
        }
        Err(self.abandon(list.depth, |reader| reader.walk_elements(list, &mut ignore)))
    }

    fn end_map(&mut self, mut map: Map) -> Result<()> {
        if matches!(map.phase, Phase::Between) && self.due.is_read() {
            self.advance(&mut map)?;
        }
        if let Phase::End = map.phase {
            return Ok(());
        }
        Err(self.abandon(map.depth, |reader| reader.walk_entries(map, &mut ignore)))
    }

    /// Gives up on a container whose parts are at `depth`. To read on, each container skips its own
    /// rest as the error passes, so no value is read twice.
    #[cold]
    fn abandon(&mut self, depth: Depth, skip_rest: impl FnOnce(&mut Self) -> Result<()>) -> Error {
        let error = self.out_of_step().at(self.offset());
        let skipped = match (self.due, self.on_misfit) {
            (Due::Lost(_), _) => return error,
            (_, OnMisfit::Stop) => return self.lose_place(error),
            (Due::Value(..), OnMisfit::ReadOn) => {
                self.depth = depth;
                self.walk(&mut ignore)
            }
            (_, OnMisfit::ReadOn) => {
                self.due = Due::Nothing;
                Ok(())
            }
        };
        if let Err(fault) = skipped.and_then(|()| skip_rest(self)) {
            return self.lose_place(fault);
        }
        self.due = Due::Abandoned;
        error
    }
}
