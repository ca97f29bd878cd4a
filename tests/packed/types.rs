//! What the packed format carries, and how types may change.

use std::fmt;

use crate::common::{Unsized, assert_round_trip, kind, reread};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer};
use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::ByteBuf;
use serde_elias::{ErrorKind, from_bytes, to_bytes};

#[test]
fn strings_and_bytes_borrow_from_the_input() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Borrowing<'a> {
        flag: bool,
        text: &'a str,
        data: &'a [u8],
    }

    let value = Borrowing {
        flag: true,
        text: "naïve",
        data: &[0, 200, 255],
    };
    let bytes = to_bytes(&value).unwrap();
    let decoded: Borrowing = from_bytes(&bytes).unwrap();
    assert_eq!(decoded, value);
    assert!(bytes.as_ptr_range().contains(&decoded.text.as_ptr()));
    assert!(bytes.as_ptr_range().contains(&decoded.data.as_ptr()));
}

#[test]
fn byte_vectors_and_serde_bytes_are_the_same_on_the_wire() {
    for len in [0, 1, 31, 63, 64, 65, 5000, 70_000] {
        let data: Vec<u8> = (0..len).map(|index| (index * 7) as u8).collect();
        let expected = to_bytes(&(true, ByteBuf::from(data.clone()), 300u32)).unwrap();
        assert!(to_bytes(&(true, &data, 300u32)).unwrap() == expected);
        assert!(from_bytes::<(bool, Vec<u8>, u32)>(&expected).unwrap() == (true, data, 300));
    }
}

#[test]
fn an_integer_reads_as_any_type_that_holds_it() {
    assert_eq!(reread::<i64>(&60_000u16).unwrap(), 60_000);
    assert_eq!(reread::<u8>(&200i128).unwrap(), 200);
    assert_eq!(kind(reread::<u8>(&300u16)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<u64>(&-1i8)), ErrorKind::OutOfRange);
    assert_eq!(kind(reread::<i64>(&u64::MAX)), ErrorKind::OutOfRange);
}

#[test]
fn nan_payloads_survive() {
    let (single, double) = (0xffa0_1234, 0x7ff0_0000_dead_beef);
    let value = (true, f32::from_bits(single), f64::from_bits(double));
    let (_, a, b) = reread::<(bool, f32, f64)>(&value).unwrap();
    assert_eq!((a.to_bits(), b.to_bits()), (single, double));
}

#[test]
fn sequences_of_unknown_length_round_trip() {
    assert_round_trip(&Unsized(Vec::<u32>::new()));
    assert_round_trip(&Unsized((0..=255u8).collect()));
    assert_round_trip(&Unsized(vec![Unsized(vec![(); 3]), Unsized(vec![])]));
}

#[test]
fn collect_str_writes_a_string_of_any_length() {
    struct Pieces(usize);

    impl fmt::Display for Pieces {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            (0..self.0).try_for_each(|index| write!(f, "{index}é"))
        }
    }

    impl Serialize for Pieces {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_str(self)
        }
    }

    for count in 0..100 {
        assert_eq!(
            reread::<String>(&Pieces(count)).unwrap(),
            Pieces(count).to_string()
        );
    }
}

#[test]
fn aliases_skips_and_other_variants_work() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Aliased {
        #[serde(alias = "older", alias = "oldest")]
        first: u8,
        #[serde(skip)]
        cache: u8,
        last: u8,
    }

    #[derive(Debug, Deserialize, PartialEq)]
    enum Level {
        Low,
        #[serde(other)]
        Unknown,
    }

    assert_round_trip(&Aliased {
        first: 1,
        cache: 0,
        last: 2,
    });
    assert_eq!(
        from_bytes::<Level>(&crate::common::bits("01111")).unwrap(),
        Level::Unknown
    );
}

/// The documentation warns of this. No format that stores variant numbers can see it.
#[test]
fn skipping_a_middle_variant_shifts_the_later_ones() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    enum Shifted {
        #[serde(skip)]
        _Skipped,
        Second,
        Third,
    }

    assert_eq!(reread::<Shifted>(&Shifted::Second).unwrap(), Shifted::Third);
}

#[test]
fn a_version_enum_keeps_old_data_readable() {
    #[derive(Serialize)]
    enum Before {
        V1 { id: u16 },
    }

    #[derive(Debug, Deserialize, PartialEq)]
    enum After {
        V1 { id: u64 },
        V2 { id: u64, name: String },
    }

    assert_eq!(
        reread::<After>(&Before::V1 { id: 9 }).unwrap(),
        After::V1 { id: 9 }
    );
}

#[test]
fn a_seed_reads_from_a_slice_or_a_stream() {
    struct Scaled(u32);

    impl<'de> DeserializeSeed<'de> for Scaled {
        type Value = u32;

        fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u32, D::Error> {
            Ok(u32::deserialize(deserializer)? * self.0)
        }
    }

    let bytes = [to_bytes(&7u32).unwrap(), vec![0xab]].concat();
    let mut slice = serde_elias::Deserializer::from_bytes(&bytes);
    assert_eq!(Scaled(6).deserialize(&mut slice).unwrap(), 42);
    assert_eq!(slice.into_rest().unwrap(), [0xab]);

    let mut slice = serde_elias::Deserializer::from_bytes(&bytes);
    Scaled(6).deserialize(&mut slice).unwrap();
    assert_eq!(kind(slice.finish()), ErrorKind::TrailingBytes);

    let mut stream = serde_elias::Deserializer::from_reader(&bytes[..]);
    assert_eq!(Scaled(2).deserialize(&mut stream).unwrap(), 14);
    stream.finish().unwrap();
}

/// Plain bytes are known by their type's name, and take a faster path than a newtype of them.
#[test]
fn bytes_give_the_same_results_under_another_name() {
    #[derive(Clone, Copy, Debug, Deserialize, Serialize)]
    struct Byte(u8);

    fn outcomes<B: Copy + Serialize + DeserializeOwned>(byte: fn(u8) -> B) -> Vec<String> {
        let show = |outcome: serde_elias::Result<Vec<u8>>| {
            format!("{:?}", outcome.map_err(|error| error.kind()))
        };
        let mut outcomes = Vec::new();
        for len in [0, 1, 63, 64, 65, 255, 256, 257, 600] {
            let list: Vec<B> = (0..len).map(|index| byte(index as u8)).collect();
            let mixed = (byte(1), true, byte(2), byte(3), "text", byte(4));
            let value = (true, &list, [byte(200); 32], mixed, Unsized(list.clone()));
            let bytes = to_bytes(&value).unwrap();
            for cut in (0..=bytes.len()).rev().step_by(7) {
                type Mixed<B> = (B, bool, B, B, String, B);
                let read = from_bytes::<(bool, Vec<B>, [B; 32], Mixed<B>, Vec<B>)>(&bytes[..cut]);
                outcomes.push(show(read.and_then(|value| to_bytes(&value))));
                let mut buffer = vec![0; cut];
                let written = serde_elias::to_slice(&value, &mut buffer);
                outcomes.push(show(written.map(|bytes| bytes.to_vec())));
            }
        }
        outcomes
    }

    assert_eq!(outcomes(|byte| byte), outcomes(Byte));
}
