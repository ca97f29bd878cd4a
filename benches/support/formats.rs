//! Our formats and their peers, behind one interface.

use serde::{Serialize, de::DeserializeOwned};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Packed,
    Bincode1,
    Bincode2,
    Postcard,
    Bitcode,
}

impl Format {
    pub const ALL: [Self; 5] = [
        Self::Packed,
        Self::Bincode1,
        Self::Bincode2,
        Self::Postcard,
        Self::Bitcode,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Packed => "packed",
            Self::Bincode1 => "bincode 1",
            Self::Bincode2 => "bincode 2",
            Self::Postcard => "postcard",
            Self::Bitcode => "bitcode",
        }
    }

    /// Encodes each message on its own, in order.
    pub fn encode<T: Serialize>(self, messages: &[T], sink: &mut dyn FnMut(Vec<u8>)) {
        let standard = bincode2::config::standard();
        match self {
            Self::Packed => each(messages, sink, serde_elias::to_bytes),
            Self::Bincode1 => each(messages, sink, bincode1::serialize),
            Self::Bincode2 => each(messages, sink, |message| {
                bincode2::serde::encode_to_vec(message, standard)
            }),
            Self::Postcard => each(messages, sink, postcard::to_stdvec),
            Self::Bitcode => each(messages, sink, bitcode::serialize),
        }
    }

    pub fn decode<T: DeserializeOwned>(self, encoded: &[Vec<u8>], sink: &mut dyn FnMut(T)) {
        let standard = bincode2::config::standard();
        match self {
            Self::Packed => each(encoded, sink, |bytes| serde_elias::from_bytes(bytes)),
            Self::Bincode1 => each(encoded, sink, |bytes| bincode1::deserialize(bytes)),
            Self::Bincode2 => each(encoded, sink, |bytes| {
                bincode2::serde::borrow_decode_from_slice(bytes, standard).map(|(value, _)| value)
            }),
            Self::Postcard => each(encoded, sink, |bytes| postcard::from_bytes(bytes)),
            Self::Bitcode => each(encoded, sink, |bytes| bitcode::deserialize(bytes)),
        }
    }
}

/// Out of line, so that each format is compiled on its own, as in a program that uses only it.
#[inline(never)]
fn each<I, O, E: std::fmt::Debug>(
    inputs: &[I],
    sink: &mut dyn FnMut(O),
    mut convert: impl FnMut(&I) -> Result<O, E>,
) {
    for input in inputs {
        sink(convert(input).expect("the format carries the workload"));
    }
}
