//! The codec's whole-list functions against dsi-bitstream's δ.

use std::hint::black_box;

use dsi_bitstream::prelude::*;
use serde_elias::codec::{Code, decode_list, encode_list};

use crate::support::{generated, geometric_mean, table};
use crate::timing::race;

const COUNT: usize = 100_000;

#[inline(never)]
fn peer_encode(values: &[u64]) -> Vec<u64> {
    let mut writer = BufBitWriter::<BE, _>::new(MemWordWriterVec::new(Vec::new()));
    for &value in values {
        writer.write_delta(value).expect("memory takes every word");
    }
    let words = writer.into_inner().expect("memory takes every word");
    words.into_inner()
}

/// It reads 32-bit words from an endless source, which its manual gives as the fastest way.
#[inline(never)]
fn peer_decode(words: &[u32]) -> Vec<u64> {
    let mut reader = BufBitReader::<BE, _>::new(MemWordReader::new_inf(words));
    let values = (0..COUNT).map(|_| reader.read_delta().expect("a valid codeword"));
    values.collect()
}

pub fn print() {
    let heading = ["encode", "decode", "ns to encode", "ns to decode"];
    let mut rows = vec![table::row("values", heading)];
    let mut ratios = Vec::new();
    for most_bits in [4, 16, 32, 63] {
        let values = generated::repeat(COUNT, |rng| rng.u64(..) >> (64 - rng.u32(1..=most_bits)));
        let encode = || encode_list(Code::DeltaPlusOne, black_box(&values)).expect("in range");
        let bytes = encode();
        let decode = || decode_list::<u64>(Code::DeltaPlusOne, black_box(&bytes)).expect("valid");
        let words: Vec<u32> = (peer_encode(&values).iter())
            .flat_map(|word| [u64::from_be(*word) >> 32, u64::from_be(*word)])
            .map(|half| (half as u32).to_be())
            .collect();
        assert!(decode() == values && peer_decode(&words) == values);

        let seconds = race(vec![
            Box::new(|| drop(black_box(encode()))),
            Box::new(|| drop(black_box(decode()))),
            Box::new(|| drop(black_box(peer_encode(black_box(&values))))),
            Box::new(|| drop(black_box(peer_decode(black_box(&words))))),
        ]);
        let ratio = [seconds[2] / seconds[0], seconds[3] / seconds[1]];
        let each = [0, 1].map(|task| seconds[task] * 1e9 / COUNT as f64);
        let cells = ratio.iter().chain(&each).map(|cell| format!("{cell:.2}"));
        rows.push(table::row(&format!("1–{most_bits} bits"), cells));
        ratios.push(ratio);
    }
    let mean = |task: usize| format!("{:.2}", geometric_mean(ratios.iter().map(|row| row[task])));
    rows.push(table::row(
        "mean",
        [mean(0), mean(1), String::new(), String::new()],
    ));
    table::print(
        "The codec: our speed ÷ dsi-bitstream's, and our time a value",
        &rows,
    );
}
