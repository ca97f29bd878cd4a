//! Generated values under `decimal` and `fixed`, alone and nested: each must come back. Any bytes
//! under both: what decodes must come back too.

#![no_main]

mod common;

use common::adapted::{Decimal, Fixed, assert_adapters_carry};
use common::{QUICK, golden, rich::Rich, values};
use libfuzzer_sys::fuzz_target;

fn fuzz(input: &[u8]) {
    assert_adapters_carry(values::steered(input, 3));

    let options = QUICK.max_depth(24);
    if let Ok((value, _)) = options.take_from_bytes::<Decimal<Fixed<Rich>>>(input) {
        let bytes = options.to_bytes(&value).unwrap();
        assert_eq!(options.from_bytes(&bytes).ok(), Some(value));
    }
}

fuzz_target!(init: golden::seed(golden::packed()), |input: &[u8]| fuzz(input));
