//! What docs/from-bincode.md says of bytes that are written as one type and read as another.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{Deserializer, ErrorKind, from_bytes, take_from_bytes, to_bytes};

use crate::common::{kind, reread};

fn through_bincode_1<T: DeserializeOwned>(value: &impl Serialize) -> T {
    bincode1::deserialize(&bincode1::serialize(value).unwrap()).unwrap()
}

fn through_bincode_2<T: DeserializeOwned>(value: &impl Serialize) -> T {
    let config = bincode2::config::standard();
    let bytes = bincode2::serde::encode_to_vec(value, config).unwrap();
    bincode2::serde::decode_from_slice(&bytes, config)
        .unwrap()
        .0
}

#[track_caller]
fn assert_differs<T>(written: impl Serialize, in_bincode: T, in_packed: T)
where
    T: DeserializeOwned + PartialEq + Debug,
{
    assert_ne!(in_bincode, in_packed);
    assert_eq!(through_bincode_1::<T>(&written), in_bincode);
    assert_eq!(through_bincode_2::<T>(&written), in_bincode);
    assert_eq!(reread::<T>(&written).unwrap(), in_packed);
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
enum Level {
    Low,
    Middle,
    High,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(from = "(u8, u8)")]
struct Version {
    major: u8,
    minor: u8,
}

impl From<(u8, u8)> for Version {
    fn from((major, minor): (u8, u8)) -> Self {
        Self { major, minor }
    }
}

#[test]
fn the_u8_fields_of_a_struct_do_not_read_as_a_tuple_or_an_array() {
    #[derive(Serialize)]
    struct Pair(u8, u8);

    let version = Version::from;
    assert_differs(version((1, 2)), version((1, 2)), version((86, 128)));
    assert_differs(Pair(1, 2), [1u8, 2], [86, 128]);
}

#[test]
fn a_map_of_u8s_does_not_read_as_pairs() {
    let map = BTreeMap::from([(1u8, 4u32)]);
    assert_differs(map, vec![(1u8, 4u32)], vec![(33, 1)]);
}

#[test]
fn a_variant_does_not_read_as_its_number() {
    assert_differs(Level::High, 2u32, 1);
    assert_differs(1u32, Level::Middle, Level::High);
}

#[test]
fn a_bool_does_not_read_as_a_number() {
    assert_differs(true, 1u8, 0);
    assert_differs(0u8, false, true);
}

#[test]
fn an_option_does_not_read_as_a_tag() {
    assert_differs(Some(()), 1u8, 0);
}

#[test]
fn a_char_does_not_read_as_a_number() {
    assert_differs('B', 66u8, 33);
}

#[test]
fn a_number_does_not_read_as_its_bytes() {
    assert_differs(1f32, [0u8, 0, 0x80, 0x3f], [0x3f, 0x80, 0, 0]);
    let number = 1_000_000u32;
    assert_eq!(through_bincode_1::<[u8; 4]>(&number), number.to_le_bytes());
    assert_ne!(reread::<[u8; 4]>(&number).unwrap(), number.to_le_bytes());
}

#[test]
fn two_messages_do_not_read_as_a_tuple() {
    let joined = [
        bincode1::serialize(&1u32).unwrap(),
        bincode1::serialize(&2f32).unwrap(),
    ]
    .concat();
    assert_eq!(
        bincode1::deserialize::<(u32, f32)>(&joined).unwrap(),
        (1, 2.0)
    );
    let joined = [to_bytes(&1u32).unwrap(), to_bytes(&2f32).unwrap()].concat();
    let (_, float) = from_bytes::<(u32, f32)>(&joined).unwrap();
    assert_eq!(format!("{float:.1e}"), "1.5e-36");
}

#[test]
fn zero_and_the_first_variant_can_hide_a_mismatch() {
    assert_eq!(reread::<u32>(&Level::Low).unwrap(), 0);
    assert_eq!(reread::<Level>(&0u32).unwrap(), Level::Low);
}

#[test]
fn from_with_a_matching_into_round_trips() {
    #[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
    #[serde(from = "(u8, u8)", into = "(u8, u8)")]
    struct Point(u8, u8);

    impl From<(u8, u8)> for Point {
        fn from((x, y): (u8, u8)) -> Self {
            Self(x, y)
        }
    }

    impl From<Point> for (u8, u8) {
        fn from(Point(x, y): Point) -> Self {
            (x, y)
        }
    }

    assert_eq!(reread::<Point>(&Point(1, 2)).unwrap(), Point(1, 2));
}

#[test]
fn a_deserializer_reads_a_leading_header_where_whole_message_functions_fail() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Header {
        version: u8,
        topic: String,
    }

    let header = || Header {
        version: 3,
        topic: "door".into(),
    };
    let bytes = to_bytes(&(header(), true, "a long body")).unwrap();
    let mut deserializer = Deserializer::from_bytes(&bytes);
    assert_eq!(Header::deserialize(&mut deserializer).unwrap(), header());
    assert_eq!(
        Deserialize::deserialize(&mut deserializer).ok(),
        Some((true, "a long body"))
    );
    assert_eq!(
        kind(from_bytes::<Header>(&bytes)),
        ErrorKind::NonZeroPadding
    );
    assert_eq!(
        kind(take_from_bytes::<Header>(&bytes)),
        ErrorKind::NonZeroPadding
    );
}

#[test]
fn a_header_sent_as_its_own_message_leaves_the_body_as_bytes() {
    let body = to_bytes("a long body").unwrap();
    let bytes = [to_bytes(&3u8).unwrap(), body.clone()].concat();
    assert_eq!(take_from_bytes::<u8>(&bytes).unwrap(), (3, &body[..]));
}

#[test]
fn a_leading_u8_of_a_tuple_is_read_as_a_tuple() {
    let bytes = to_bytes(&(200u8, "body")).unwrap();
    let start = || Deserializer::from_bytes(&bytes);
    assert_eq!(<(u8,)>::deserialize(&mut start()).unwrap(), (200,));
    assert_eq!(u8::deserialize(&mut start()).unwrap(), 0);
}
