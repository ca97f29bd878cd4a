//! How much the packed format allocates.

use std::collections::HashMap;
use std::io::{self, BufReader};

use crate::common::heap::measure;
use serde::{Deserialize, de::DeserializeOwned};
use serde_elias::*;

#[test]
fn a_small_message_takes_one_allocation_or_none() {
    let value = (
        1_760_000_000u64,
        "a message of just fifty bytes in all",
        1.5f64,
        true,
    );
    let bytes = to_bytes(&value).unwrap();
    assert!((45..=52).contains(&bytes.len()));
    assert_eq!(measure(|| to_bytes(&value)).allocations, 1);
    assert_eq!(
        measure(|| to_slice(&value, &mut [0; 64]).is_ok()).allocations,
        0
    );
    assert_eq!(measure(|| serialized_size(&value)).allocations, 0);
    assert_eq!(
        measure(|| from_bytes::<(u64, &str, f64, bool)>(&bytes)).allocations,
        0
    );

    let mut reused = bytes.repeat(4);
    reused.clear();
    assert_eq!(
        measure(|| append_to_vec(&mut reused, &value)).allocations,
        0
    );
}

/// The most that any way of decoding holds at once.
fn decoding_peak<T: DeserializeOwned>(bytes: &[u8], succeeds: bool) -> isize {
    let check = |outcome: Result<T>| assert_eq!(outcome.is_ok(), succeeds);
    let usages = [
        measure(|| check(from_bytes(bytes))),
        measure(|| check(from_reader(bytes))),
        measure(|| check(messages(BufReader::new(bytes)).next().unwrap())),
    ];
    usages.iter().map(|usage| usage.peak_bytes).max().unwrap()
}

#[test]
fn a_small_input_that_declares_a_huge_length_allocates_little() {
    #[derive(Deserialize)]
    struct Tree(#[expect(dead_code)] Vec<Tree>);

    for len in [1u64 << 19, 1 << 29, 1 << 60] {
        let bytes = to_bytes(&len).unwrap();
        assert!(decoding_peak::<Vec<u64>>(&bytes, false) < 20_000);
        assert!(decoding_peak::<String>(&bytes, false) < 20_000);
        assert!(decoding_peak::<serde_bytes::ByteBuf>(&bytes, false) < 20_000);
        assert!(decoding_peak::<HashMap<u64, u64>>(&bytes, false) < 20_000);
    }
    // Each length alone would fit the input. Together they do not.
    let nested = to_bytes(&[[2000u32; 32]; 4]).unwrap();
    assert!(decoding_peak::<Tree>(&nested, false) < 100_000);
}

#[test]
fn ten_times_the_data_takes_about_ten_times_the_memory() {
    let [small, large] = [20_000, 200_000].map(|count| {
        let rows: Vec<(u32, String)> = (0..count).map(|n| (n, n.to_string())).collect();
        let bytes = to_bytes(&rows).unwrap();
        let encoding = measure(|| to_bytes(&rows)).peak_bytes;
        [encoding, decoding_peak::<Vec<(u32, String)>>(&bytes, true)]
    });
    for (small, large) in small.into_iter().zip(large) {
        assert!(
            (5 * small..20 * small).contains(&large),
            "{small} then {large}"
        );
    }
}

#[test]
fn the_writer_holds_a_fixed_buffer_and_the_run_behind_the_open_byte() {
    fn peak(value: &impl serde::Serialize) -> isize {
        measure(|| to_writer(io::sink(), value).unwrap()).peak_bytes
    }

    let rows: Vec<(u32, String)> = (0..200_000).map(|n| (n, n.to_string())).collect();
    assert!(peak(&rows) < 32_000);

    let run = "x".repeat(1 << 20);
    assert!(peak(&run) < (1 << 20) * 5 / 4);
    // The length takes 30 bits, so these two leave no byte open.
    assert!(peak(&(true, true, &run)) < 32_000);
    assert!(peak(&(true, true, run.as_bytes())) < 32_000);
}

#[test]
fn a_long_stream_is_read_in_flat_memory() {
    let stream = to_bytes(&(70_000, "text")).unwrap().repeat(100_000);
    let read = || messages::<_, (i32, String)>(BufReader::new(&stream[..])).count();
    assert!(measure(|| assert_eq!(read(), 100_000)).peak_bytes < 32_000);
}
