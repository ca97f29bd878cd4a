//! The kind of a value, which is the type tag that precedes it. See "A value in a slot" in
//! docs/adaptive.md.

use crate::adaptive::coding::Choices;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Map,
    Unsigned,
    Text,
    Null,
    Signed,
    Sequence,
    Double,
    Bool,
    Single,
    Tuple,
    Bytes,
    OpenSequence,
    /// A null inside one or more `Some`s. A `Some` around any other value is not written.
    SomeNull,
    WideUnsigned,
    WideSigned,
    /// Not a value's type: it announces that one of the slot's caches changes how it guesses (its
    /// mode). `Coder::code_kind` applies the change, and never returns this kind.
    Mode,
}

impl Choices<16> for Kind {
    #[rustfmt::skip]
    const ALL: [Self; 16] = {
        use Kind::*;
        [
            Map, Unsigned, Text, Null, Signed, Sequence, Double, Bool, Single, Tuple, Bytes,
            OpenSequence, SomeNull, WideUnsigned, WideSigned, Mode,
        ]
    };
}
