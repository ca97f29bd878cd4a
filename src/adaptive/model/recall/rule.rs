//! The rules that an encoder can choose among.

use crate::{Error, Result};

/// The parts of a slot that each have a rule.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::adaptive::model) enum Part {
    Integers,
    Floats,
    Strings,
    Shapes,
}

impl Part {
    pub(in crate::adaptive::model) const ALL: [Self; 4] =
        [Self::Integers, Self::Floats, Self::Strings, Self::Shapes];

    pub(in crate::adaptive::model) fn is_of_texts(self) -> bool {
        self == Self::Strings || self == Self::Shapes
    }
}

/// How values are recalled. The encoder chooses it, and says so in the stream.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::adaptive::model) struct Rule(pub(super) u8);

impl Rule {
    /// Not at all. Only for numbers.
    pub(in crate::adaptive::model) const OFF: Self = Self(0);
    /// By rank alone.
    pub(super) const RANKS: Self = Self(1);
    /// Guess the previous value, or the one that followed it last time.
    pub(super) const RECENT: Self = Self(2);
    /// From here on: first guess what came last time after the scalar that is 0, 1, … back.
    pub(super) const FIRST_FIELD: u8 = 3;
    pub(super) const FIELDS: usize = 6;

    pub(in crate::adaptive::model) fn new(number: u64, part: Part) -> Result<Self> {
        let least = u64::from(part.is_of_texts());
        match (least..u64::from(Self::FIRST_FIELD) + Self::FIELDS as u64).contains(&number) {
            true => Ok(Self(number as u8)),
            false => Err(Error::malformed("a slot's rule is unknown")),
        }
    }

    pub(in crate::adaptive::model) fn number(self) -> u64 {
        self.0.into()
    }

    /// How far back the scalar is that it guesses from.
    #[inline]
    pub(super) fn field(self) -> Option<usize> {
        self.0.checked_sub(Self::FIRST_FIELD).map(usize::from)
    }
}
