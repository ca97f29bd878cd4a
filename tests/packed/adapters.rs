//! The `fixed` and `diffs` adapters.

use std::collections::{BTreeSet, VecDeque};

use crate::common::{assert_round_trip, kind, reread, rich};
use fastrand::Rng;
use serde::{Deserialize, Serialize};
use serde_elias::{ErrorKind, serialized_bits, serialized_size};

macro_rules! adapted {
    ($adapter:literal, $type:ty, $value:expr) => {{
        #[derive(Debug, Deserialize, PartialEq, Serialize)]
        struct Adapted(#[serde(with = $adapter)] $type);

        let plain: $type = $value;
        let adapted = Adapted(plain.clone());
        assert_round_trip(&adapted);

        let json = serde_json::to_string(&adapted).unwrap();
        assert_eq!(json, serde_json::to_string(&plain).unwrap());
        assert_eq!(serde_json::from_str::<Adapted>(&json).unwrap(), adapted);
        let other_binary = postcard::to_stdvec(&adapted).unwrap();
        assert_eq!(
            postcard::from_bytes::<Adapted>(&other_binary).unwrap(),
            adapted
        );
        adapted
    }};
}

#[test]
fn fixed_takes_the_width_of_the_type() {
    macro_rules! bits {
        ($type:ty, $value:expr) => {
            serialized_bits(&adapted!("serde_elias::fixed", $type, $value)).unwrap()
        };
    }
    assert_eq!(bits!(u8, 255), 8);
    assert_eq!(bits!(i16, i16::MIN), 16);
    assert_eq!(bits!(u64, 0), 64);
    assert_eq!(bits!(u128, u128::MAX), 128);
    assert_eq!(bits!(Option<i32>, Some(-1)), 33);
    assert_eq!(bits!([u8; 32], [0xfe; 32]), 256);
    assert_eq!(bits!([u64; 4], [1, 2, 3, u64::MAX]), 256);
    assert_eq!(bits!((u16, Option<u8>), (1, Some(2))), 25);
    assert_eq!(bits!(Vec<u32>, vec![u32::MAX; 2]), 5 + 64);
}

#[test]
fn diffs_carries_any_values_in_any_order() {
    let mut rng = Rng::with_seed(5);
    macro_rules! each {
        ($($type:ty)*) => {$(
            for round in 0..200 {
                let value = |_| rich::integer(&mut rng, <$type>::BITS) as $type;
                let mut values: Vec<$type> = (0..round % 9).map(value).collect();
                if round % 2 == 0 {
                    values.sort();
                }
                adapted!("serde_elias::diffs", Vec<$type>, values);
            }
            adapted!("serde_elias::diffs", [$type; 3], [<$type>::MIN, <$type>::MAX, <$type>::MIN]);
            adapted!("serde_elias::diffs", [$type; 3], [<$type>::MIN, <$type>::MIN, <$type>::MAX]);
        )*};
    }
    each!(u8 i8 u32 i64 u64 usize u128 i128);
    adapted!("serde_elias::diffs", BTreeSet<u16>, [9, 1, 5].into());
    adapted!("serde_elias::diffs", VecDeque<i16>, [9, 1, 5].into());
    adapted!("serde_elias::diffs", Box<[u32]>, [9, 1, 5].into());
}

#[test]
fn diffs_makes_a_posting_list_a_quarter_of_bincodes_size() {
    let mut rng = Rng::with_seed(6);
    let mut id = 100_000;
    let next = |_| {
        id += rng.u32(1..=20);
        id
    };
    let ids: Vec<u32> = (0..5000).map(next).collect();
    let peer = bincode2::serde::encode_to_vec(&ids, bincode2::config::standard()).unwrap();
    let ours = serialized_size(&adapted!("serde_elias::diffs", Vec<u32>, ids)).unwrap();
    assert!(
        ours * 4 <= peer.len() as u64,
        "{ours} against {}",
        peer.len()
    );
}

#[test]
fn diffs_reads_as_another_type_or_fails() {
    #[derive(Debug, Deserialize)]
    struct Wider(#[serde(with = "serde_elias::diffs")] Vec<i64>);
    #[derive(Debug, Deserialize)]
    struct Narrower(
        #[serde(with = "serde_elias::diffs")]
        #[expect(dead_code)]
        Vec<u8>,
    );
    #[derive(Debug, Deserialize)]
    struct Pair(
        #[serde(with = "serde_elias::diffs")]
        #[expect(dead_code)]
        [u16; 2],
    );

    let stored = adapted!("serde_elias::diffs", Vec<u16>, vec![0, 65_535, 1]);
    assert_eq!(reread::<Wider>(&stored).unwrap().0, [0, 65_535, 1]);
    assert_eq!(kind(reread::<Narrower>(&stored)), ErrorKind::Custom);
    assert_eq!(kind(reread::<Pair>(&stored)), ErrorKind::Custom);
}
