//! The kinds of value.

use super::choice::Symbols;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::adaptive) enum Kind {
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
    /// No value, but a new rule for the slot. It never leaves the model.
    Rule,
}

impl Symbols<16> for Kind {
    const ALL: [Self; 16] = [
        Self::Map,
        Self::Unsigned,
        Self::Text,
        Self::Null,
        Self::Signed,
        Self::Sequence,
        Self::Double,
        Self::Bool,
        Self::Single,
        Self::Tuple,
        Self::Bytes,
        Self::OpenSequence,
        Self::SomeNull,
        Self::WideUnsigned,
        Self::WideSigned,
        Self::Rule,
    ];
}
