//! Reads a whole value without deserializing it, and reports each of its parts to an observer. This
//! is used to skip values, to report sizes in `RecordReader::explain`, and to train dictionaries.

use super::reader::Reader;
use super::scalar::Scalar;
use super::state::{Keys, List, Map, Pending, Phase};
use crate::Result;
use crate::adaptive::model::Kind;
use crate::error::Step;

/// One part of a value. Events come in the order of the message.
#[derive(Clone, Copy)]
pub(in crate::adaptive) enum Event<'a> {
    Scalar(Scalar),
    /// The bytes of a text string, which have not been checked to be UTF-8.
    Text(&'a [u8]),
    Bytes(&'a [u8]),
    /// A list starts, with this kind and length. The length is `None` for `Kind::OpenSequence`.
    ListStart(Kind, Option<u64>),
    ListEnd,
    MapStart,
    /// The name of a field. Its value follows.
    Field(&'a str),
    /// A map key that is not a remembered field name. The events of the key follow, and then those
    /// of the entry's value.
    OtherKey,
    MapEnd,
}

/// A callback that receives each event, with the number of the message's bits read so far. It can
/// end the walk by returning an error.
///
/// The bits read since the previous event are the cost of this event. For [`Event::Field`] and
/// [`Event::OtherKey`], they include the type tag of the value that follows.
pub(in crate::adaptive) type Observer<'a> = dyn FnMut(Event<'_>, u64) -> Result<()> + 'a;

pub(in crate::adaptive) fn ignore(_: Event<'_>, _: u64) -> Result<()> {
    Ok(())
}

impl Reader<'_> {
    /// Reads the next value with everything nested in it, and reports each part to `observer`.
    pub(super) fn walk(&mut self, observer: &mut Observer<'_>) -> Result<()> {
        let outcome = self.walk_value(observer);
        outcome.map_err(|error| self.fail_for_good(error))
    }

    fn walk_value(&mut self, observer: &mut Observer<'_>) -> Result<()> {
        let event = match self.pending {
            Pending::Value(kind @ (Kind::Text | Kind::Bytes), slot) => {
                let word = self.string(slot, kind)?;
                match kind {
                    Kind::Text => Event::Text(self.coder.store.get(word)),
                    _ => Event::Bytes(self.coder.store.get(word)),
                }
            }
            Pending::Value(kind @ (Kind::Sequence | Kind::Tuple | Kind::OpenSequence), slot) => {
                let list = self.enter_list(slot, kind)?;
                let len = (!list.is_open).then_some(list.len);
                observer(Event::ListStart(kind, len), self.bit_offset())?;
                self.walk_elements(list, observer)?;
                Event::ListEnd
            }
            Pending::Value(Kind::Map, slot) => {
                let map = self.enter_map(slot, Keys::Names)?;
                observer(Event::MapStart, self.bit_offset())?;
                self.walk_entries(map, observer)?;
                Event::MapEnd
            }
            _ => Event::Scalar(self.scalar()?.ok_or_else(|| self.unread_error())?),
        };
        observer(event, self.bit_offset())
    }

    /// Reads the remaining elements of a list.
    pub(super) fn walk_elements(
        &mut self,
        mut list: List,
        observer: &mut Observer<'_>,
    ) -> Result<()> {
        while self.has_element(&mut list)? {
            let step = Step::Index(list.count as usize);
            let outcome = (self.begin_element(&mut list)).and_then(|()| self.walk_value(observer));
            outcome.map_err(|error| error.within(step))?;
        }
        Ok(())
    }

    /// Reads the remaining entries of a map. If the latest key's value is still unread, it starts
    /// with that.
    pub(super) fn walk_entries(&mut self, mut map: Map, observer: &mut Observer<'_>) -> Result<()> {
        loop {
            if let Phase::Field | Phase::OtherKey = map.phase {
                let outcome = (self.begin_value(&mut map)).and_then(|()| self.walk_value(observer));
                outcome.map_err(|error| self.blame_value(&map, error))?;
            }
            self.advance(&mut map)?;
            match map.phase {
                Phase::Field => observer(Event::Field(self.field_name(&map)), self.bit_offset())?,
                Phase::OtherKey => {
                    observer(Event::OtherKey, self.bit_offset())?;
                    let outcome = self.walk_value(observer);
                    outcome.map_err(|error| error.within(Step::Key(map.count - 1)))?;
                }
                Phase::Between | Phase::End => return Ok(()),
            }
        }
    }
}
