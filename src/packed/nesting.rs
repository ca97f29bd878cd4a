//! What a value needs to know about the containers around it.

use crate::{Error, ErrorKind, Options, Result};

/// Three facts about a value, in one `usize`: how many more levels of containers may be entered,
/// [`Self::is_element`] and [`Self::is_announced`].
///
/// It is passed down by value, so nothing has to be undone on leaving a container. As a single
/// integer it travels in a register, beside the reference to the encoder or decoder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nesting(usize);

const IS_ELEMENT: usize = 1;
const IS_ANNOUNCED: usize = 2;
const LEVEL: usize = 4;

impl Nesting {
    #[inline]
    pub(super) fn root(options: &Options) -> Self {
        Self(options.max_depth.saturating_mul(LEVEL) & !(LEVEL - 1))
    }

    /// How many more levels of containers may be entered before `max_depth` is exceeded.
    #[cfg(feature = "adaptive")]
    pub(super) fn levels_left(self) -> usize {
        self.0 / LEVEL
    }

    /// Whether the value is directly an element of a sequence, array or tuple.
    #[inline]
    pub(super) fn is_element(self) -> bool {
        self.0 & IS_ELEMENT != 0
    }

    /// Whether a length or a `Some` has said that this value follows. If so, the message may not
    /// end before it, as it may before a field that was added to the type later.
    #[inline]
    pub(super) fn is_announced(self) -> bool {
        self.0 & IS_ANNOUNCED != 0
    }

    #[inline]
    pub(super) fn announced(self, is_announced: bool) -> Self {
        Self(self.0 & !IS_ANNOUNCED | if is_announced { IS_ANNOUNCED } else { 0 })
    }

    /// Enters a newtype, which uses one level of depth. Its content inherits [`Self::is_element`].
    #[inline]
    pub(super) fn newtype(self) -> Result<Self> {
        match self.0.checked_sub(LEVEL) {
            Some(inner) => Ok(Self(inner)),
            None => Err(Error::new(ErrorKind::DepthLimit)),
        }
    }

    /// Enters a container other than a newtype, which uses one level of depth and clears
    /// [`Self::is_element`].
    #[inline]
    pub(super) fn deeper(self) -> Result<Self> {
        Ok(self.newtype()?.for_element(false))
    }

    #[inline]
    pub(super) fn for_element(self, is_element: bool) -> Self {
        Self(self.0 & !IS_ELEMENT | usize::from(is_element))
    }
}

#[cfg(test)]
mod tests {
    use super::{Nesting, Options};

    fn root(max_depth: usize) -> Nesting {
        Nesting::root(&Options::new().max_depth(max_depth))
    }

    #[test]
    fn only_a_newtype_keeps_its_content_an_element() {
        let element = root(5).for_element(true);
        assert!(element.newtype().unwrap().is_element());
        assert!(!element.deeper().unwrap().is_element());
        assert!(!root(usize::MAX).is_element());
    }

    #[test]
    fn being_an_element_is_worth_no_level() {
        let last = root(1).deeper().unwrap().for_element(true);
        assert!(last.deeper().is_err() && last.newtype().is_err());
    }
}
