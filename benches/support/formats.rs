//! Our formats and their peers, behind one interface.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::adaptive;

use super::corpus::Kind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Packed,
    /// With the adapters that `explain` suggests.
    PackedAdapted,
    /// With one attribute, `decimal`, on the whole message.
    PackedDecimal,
    Bincode1,
    Bincode2,
    Postcard,
    Bitcode,
    Adaptive,
    /// zstd is at level 3, unless the name gives another.
    PostcardZstd,
    PostcardZstd19,
    BitcodeZstd,
    /// With named fields.
    MessagePack,
    MessagePackZstd,
    MessagePackZstd19,
}

impl Format {
    /// Our formats, and the peers in which the type is the schema.
    pub const MAIN: [Self; 8] = [
        Self::Packed,
        Self::PackedAdapted,
        Self::PackedDecimal,
        Self::Adaptive,
        Self::Bincode1,
        Self::Bincode2,
        Self::Postcard,
        Self::Bitcode,
    ];

    /// Documents need a format that describes itself.
    pub fn carries(self, kind: Kind) -> bool {
        kind != Kind::Documents
            || matches!(
                self,
                Self::Adaptive
                    | Self::MessagePack
                    | Self::MessagePackZstd
                    | Self::MessagePackZstd19
            )
    }

    pub fn is_ours(self) -> bool {
        matches!(
            self,
            Self::Packed | Self::PackedAdapted | Self::PackedDecimal | Self::Adaptive
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Packed => "packed",
            Self::PackedAdapted => "packed + adapters",
            Self::PackedDecimal => "packed + one decimal",
            Self::Bincode1 => "bincode 1",
            Self::Bincode2 => "bincode 2",
            Self::Postcard => "postcard",
            Self::Bitcode => "bitcode",
            Self::Adaptive => "adaptive",
            Self::PostcardZstd => "postcard + zstd",
            Self::PostcardZstd19 => "postcard + zstd 19",
            Self::BitcodeZstd => "bitcode + zstd",
            Self::MessagePack => "MessagePack",
            Self::MessagePackZstd => "MessagePack + zstd",
            Self::MessagePackZstd19 => "MessagePack + zstd 19",
        }
    }

    /// Encodes the messages one by one. Only the adaptive format remembers the earlier ones.
    pub fn encode<T: Serialize>(self, messages: &[T], sink: &mut dyn FnMut(Vec<u8>)) {
        let standard = bincode2::config::standard();
        match self {
            Self::Packed | Self::PackedAdapted => each(messages, sink, serde_elias::to_bytes),
            Self::PackedDecimal => each(messages, sink, |message| {
                serde_elias::to_bytes(&Decimal(message))
            }),
            Self::Bincode1 => each(messages, sink, bincode1::serialize),
            Self::Bincode2 => each(messages, sink, |message| {
                bincode2::serde::encode_to_vec(message, standard)
            }),
            Self::Postcard => each(messages, sink, postcard::to_stdvec),
            Self::Bitcode => each(messages, sink, bitcode::serialize),
            Self::Adaptive => {
                let mut encoder = adaptive::Encoder::new();
                each(messages, sink, |message| encoder.encode(message));
            }
            Self::PostcardZstd | Self::PostcardZstd19 => each(messages, sink, |message| {
                postcard::to_stdvec(message).map(|bytes| self.compress(&bytes))
            }),
            Self::BitcodeZstd => each(messages, sink, |message| {
                bitcode::serialize(message).map(|bytes| self.compress(&bytes))
            }),
            Self::MessagePack => each(messages, sink, rmp_serde::to_vec_named),
            Self::MessagePackZstd | Self::MessagePackZstd19 => each(messages, sink, |message| {
                rmp_serde::to_vec_named(message).map(|bytes| self.compress(&bytes))
            }),
        }
    }

    pub fn decode<T: DeserializeOwned>(self, encoded: &[Vec<u8>], sink: &mut dyn FnMut(T)) {
        let standard = bincode2::config::standard();
        match self {
            Self::Packed | Self::PackedAdapted => {
                each(encoded, sink, |bytes| serde_elias::from_bytes(bytes))
            }
            Self::PackedDecimal => each(encoded, sink, |bytes| {
                serde_elias::from_bytes(bytes).map(|Decimal(message)| message)
            }),
            Self::Bincode1 => each(encoded, sink, |bytes| bincode1::deserialize(bytes)),
            Self::Bincode2 => each(encoded, sink, |bytes| {
                bincode2::serde::borrow_decode_from_slice(bytes, standard).map(|(value, _)| value)
            }),
            Self::Postcard => each(encoded, sink, |bytes| postcard::from_bytes(bytes)),
            Self::Bitcode => each(encoded, sink, |bytes| bitcode::deserialize(bytes)),
            Self::Adaptive => {
                let mut decoder = adaptive::Decoder::new();
                each(encoded, sink, |bytes| decoder.decode(bytes));
            }
            Self::PostcardZstd | Self::PostcardZstd19 => each(encoded, sink, |bytes| {
                postcard::from_bytes(&decompress(bytes))
            }),
            Self::BitcodeZstd => each(encoded, sink, |bytes| {
                bitcode::deserialize(&decompress(bytes))
            }),
            Self::MessagePack => each(encoded, sink, |bytes| rmp_serde::from_slice(bytes)),
            Self::MessagePackZstd | Self::MessagePackZstd19 => each(encoded, sink, |bytes| {
                rmp_serde::from_slice(&decompress(bytes))
            }),
        }
    }

    fn compress(self, bytes: &[u8]) -> Vec<u8> {
        let level = match self {
            Self::PostcardZstd19 | Self::MessagePackZstd19 => 19,
            _ => 3,
        };
        zstd::bulk::compress(bytes, level).expect("zstd takes any bytes")
    }
}

#[derive(Deserialize, Serialize)]
#[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
struct Decimal<T>(#[serde(with = "serde_elias::decimal")] T);

/// In one call, into a buffer of the right size: zstd's fastest way.
fn decompress(bytes: &[u8]) -> Vec<u8> {
    let len = zstd::zstd_safe::get_frame_content_size(bytes)
        .ok()
        .flatten();
    let len = len.expect("the frame states its size") as usize;
    zstd::bulk::decompress(bytes, len).expect("a valid frame")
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
