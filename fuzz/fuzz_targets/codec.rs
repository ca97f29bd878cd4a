//! Any bytes, as a list in any code: what decodes must encode to itself, by either route.

#![no_main]

mod common;

use common::golden;
use libfuzzer_sys::fuzz_target;
use serde_elias::codec::{BitReader, BitWriter, Code, Integer, decode_list, encode_list};

fn check<T: Integer + PartialEq>(code: Code, bytes: &[u8]) {
    let (mut reader, mut writer) = (BitReader::new(bytes), BitWriter::new(Vec::new()));
    let mut values = Vec::new();
    while let Ok(value) = reader.read::<T>(code) {
        let before = writer.bit_len();
        writer.write(code, value).unwrap();
        assert_eq!(
            writer.bit_len() - before,
            code.bit_len(value).unwrap().into()
        );
        assert_eq!(writer.bit_len(), reader.bit_offset());
        values.push(value);
    }
    let written = writer.finish().unwrap();
    assert_eq!(encode_list(code, &values).unwrap(), written);
    assert_eq!(decode_list::<T>(code, &written).unwrap(), values);
    assert_eq!(decode_list::<T>(code, bytes).is_ok(), written == bytes);
}

fn seed() {
    let messages = golden::packed().enumerate();
    golden::seed(messages.map(|(choice, bytes)| golden::with_choice(choice, &bytes)));
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let code = [
        Code::Gamma,
        Code::GammaPlusOne,
        Code::GammaZigzag,
        Code::Delta,
        Code::DeltaPlusOne,
        Code::DeltaZigzag,
    ][usize::from(choice % 6)];
    let checks = [
        check::<u8>,
        check::<i16>,
        check::<u32>,
        check::<i64>,
        check::<u64>,
        check::<i128>,
        check::<u128>,
    ];
    checks[usize::from(choice / 6) % checks.len()](code, bytes);
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
