//! Which packed bytes sort as their values do.

use crate::common::rich;
use fastrand::Rng;
use serde::Serialize;
use serde_elias::to_bytes;

fn sorts<T: Serialize + Ord>(mut values: Vec<T>) -> bool {
    values.sort();
    values
        .iter()
        .is_sorted_by_key(|value| to_bytes(value).unwrap())
}

#[test]
fn codewords_and_strings_do_not_sort() {
    assert_eq!([0, 1].map(|n| to_bytes(&n).unwrap()), [[128], [80]]);
    assert!(!sorts(vec!["aa", "b"]));
}

#[test]
fn unsigned_integers_under_fixed_and_byte_arrays_sort() {
    #[derive(Eq, Ord, PartialEq, PartialOrd, Serialize)]
    struct Key {
        #[serde(with = "serde_elias::fixed")]
        table: u8,
        tag: [u8; 2],
        #[serde(with = "serde_elias::fixed")]
        row: (u16, [u64; 2]),
    }

    let mut rng = Rng::with_seed(9);
    let mut number = |bits| rich::integer(&mut rng, bits) as u64;
    let key = |_| Key {
        table: number(8) as u8,
        tag: [number(2) as u8, number(8) as u8],
        row: (number(16) as u16, [number(64), number(64)]),
    };
    assert!(sorts((0..20_000).map(key).collect()));
}

#[test]
fn signed_integers_under_fixed_put_the_negative_ones_last() {
    #[derive(Serialize)]
    struct Signed(#[serde(with = "serde_elias::fixed")] i16);

    let order = [0, 1, i16::MAX, i16::MIN, -1];
    assert!(order.map(|n| to_bytes(&Signed(n)).unwrap()).is_sorted());
}
