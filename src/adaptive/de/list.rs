//! Hands the elements of a list to a visitor.

use serde::de::{DeserializeSeed, SeqAccess, Visitor};

use super::reader::Reader;
use super::recovery::Container;
use super::state::List;
use crate::{Error, Result};

struct ListAccess<'r, 'a> {
    reader: &'r mut Reader<'a>,
    list: &'r mut List,
    is_hinted: bool,
}

#[inline]
pub(super) fn visit<'de, V: Visitor<'de>>(
    reader: &mut Reader<'_>,
    mut list: List,
    visitor: V,
) -> Result<V::Value> {
    let outcome = visitor.visit_seq(ListAccess {
        is_hinted: !list.is_open && reader.allows_hint(list.len),
        reader,
        list: &mut list,
    });
    reader.leave(Container::List(&list), outcome)
}

impl<'de> SeqAccess<'de> for ListAccess<'_, '_> {
    type Error = Error;

    // Not inlined, so that the code to deserialize an element type is generated once, however many
    // lists and structs contain that type.
    #[inline(never)]
    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        if !self.reader.has_element(self.list)? {
            return Ok(None);
        }
        let element = match self.reader.begin_element(self.list) {
            Ok(()) => seed.deserialize(&mut *self.reader),
            Err(error) => Err(error),
        };
        element
            .map(Some)
            .map_err(|error| error.within_index(self.list.count as usize - 1))
    }

    #[inline]
    fn size_hint(&self) -> Option<usize> {
        let left = usize::try_from(self.list.len - self.list.count);
        left.ok().filter(|_| self.is_hinted)
    }
}
