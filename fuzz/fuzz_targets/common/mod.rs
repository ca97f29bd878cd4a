//! What the targets share.

// Each of them uses a different part.
#![allow(dead_code)]

#[path = "../../../tests/common/adapted.rs"]
pub mod adapted;
pub mod golden;
#[path = "../../../tests/common/heap.rs"]
pub mod heap;
#[path = "../../../tests/common/rich.rs"]
pub mod rich;
pub mod values;

use serde_elias::Options;

/// Under the default limits, a few bytes can decode to a value that takes a run milliseconds.
pub const QUICK: Options = Options::new().max_decoded_bytes(1 << 13);

/// Picks about one input in `count` for a slow check. It goes by a hash, so a crash can be
/// reproduced, and the fuzzer cannot come to spend all its time there.
pub fn is_one_in(count: u32, input: &[u8]) -> bool {
    crc32fast::hash(input) % count == 0
}

/// Checks the memory that `Options::untrusted` promises.
pub fn assert_within_128_mb<T>(work: impl FnOnce() -> T) {
    let usage = heap::measure(work);
    assert!(usage.peak_bytes < 128_000_000, "{usage:?}");
}
