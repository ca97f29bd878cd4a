//! The size report.

use crate::common::rich::Rich;
use serde::Serialize;
use serde_elias::{explain, serialized_bits, to_bytes};

#[test]
fn the_rows_add_up_to_the_real_size() {
    for value in Rich::samples(500) {
        let report = explain(&value).unwrap();
        assert_eq!(report.total_bytes(), to_bytes(&value).unwrap().len() as u64);
        assert_eq!(
            report.rows().iter().map(|row| row.bits).sum::<u64>(),
            report.total_bits()
        );
    }
    assert!(explain(&()).unwrap().to_string().ends_with("0  = 0 bytes"));
}

#[test]
fn each_place_has_one_row() {
    #[derive(Serialize)]
    struct Order {
        digest: [u8; 4],
        at: (i32, i32),
        state: Result<u8, ()>,
    }

    let order = |state| Order {
        digest: [9; 4],
        at: (0, 1),
        state,
    };
    let report = explain(&vec![order(Ok(1)), order(Err(()))]).unwrap();
    let rows: Vec<_> = report
        .rows()
        .iter()
        .map(|row| (&*row.path, row.count, row.bits))
        .collect();
    let expected = [
        ("", 1, 5),
        ("[].digest", 2, 64),
        ("[].at[0]", 2, 2),
        ("[].at[1]", 2, 8),
        ("[].state", 2, 5),
        ("[].state.Ok", 1, 4),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn hints_give_the_exact_saving_and_go_once_taken() {
    #[derive(Serialize)]
    struct Plain {
        token: Option<u64>,
        times: Vec<u64>,
        hashes: Vec<u32>,
        small: Vec<i8>,
    }

    #[derive(Serialize)]
    struct Adapted {
        #[serde(with = "serde_elias::fixed")]
        token: Option<u64>,
        #[serde(with = "serde_elias::diffs")]
        times: Vec<u64>,
        #[serde(with = "serde_elias::fixed")]
        hashes: Vec<u32>,
        small: Vec<i8>,
    }

    let plain = Plain {
        token: Some(u64::MAX),
        times: (0..50).map(|n| (1 << 62) + n * n).collect(),
        hashes: (1..50u32)
            .map(|n| n.wrapping_pow(9).wrapping_mul(0x9e37_79b9))
            .collect(),
        small: vec![0, 1, 0, -1],
    };
    let before = explain(&plain).unwrap();
    let hints: Vec<_> = (before.rows().iter())
        .filter_map(|row| Some((&*row.path, row.hint?)))
        .collect();
    let advice: Vec<_> = hints
        .iter()
        .map(|(path, (adapter, _))| (*path, *adapter))
        .collect();
    assert_eq!(
        advice,
        [
            ("token", "fixed"),
            ("times", "diffs"),
            ("hashes[]", "fixed")
        ]
    );
    assert!(before.to_string().contains("`fixed` saves 13 bits"));

    let Plain {
        token,
        times,
        hashes,
        small,
    } = plain;
    let adapted = Adapted {
        token,
        times,
        hashes,
        small,
    };
    let promised: u64 = hints.iter().map(|(_, (_, saved))| saved).sum();
    assert_eq!(
        serialized_bits(&adapted).unwrap(),
        before.total_bits() - promised
    );
    assert!(
        explain(&adapted)
            .unwrap()
            .rows()
            .iter()
            .all(|row| row.hint.is_none())
    );
}
