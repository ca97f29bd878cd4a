//! The kind that starts each value. See "A value in a slot" in docs/adaptive.md.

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
    /// Null inside one `Some` or more. Around anything else, `Some` is not written.
    SomeNull,
    WideUnsigned,
    WideSigned,
    /// No value, but a new mode for one of the slot's caches. It never leaves the model.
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
