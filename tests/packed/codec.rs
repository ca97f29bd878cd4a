//! The codec on its own.

use crate::common::{bits, kind, rich};
use dsi_bitstream::prelude::*;
use fastrand::Rng;
use serde_elias::ErrorKind;
use serde_elias::codec::{BitReader, BitWriter, Code, Integer, decode_list, encode_list};

const CODES: [Code; 6] = [
    Code::Gamma,
    Code::GammaPlusOne,
    Code::GammaZigzag,
    Code::Delta,
    Code::DeltaPlusOne,
    Code::DeltaZigzag,
];

#[test]
fn the_published_codewords() {
    #[rustfmt::skip]
    let table = [
        (1, "1", "1"), (2, "010", "0100"), (3, "011", "0101"), (4, "00100", "01100"),
        (5, "00101", "01101"), (6, "00110", "01110"), (7, "00111", "01111"),
        (8, "0001000", "00100000"), (9, "0001001", "00100001"), (10, "0001010", "00100010"),
        (11, "0001011", "00100011"), (12, "0001100", "00100100"), (13, "0001101", "00100101"),
        (14, "0001110", "00100110"), (15, "0001111", "00100111"), (16, "000010000", "001010000"),
        (17, "000010001", "001010001"), (19, "000010011", "001010011"),
    ];
    for (x, gamma, delta) in table {
        for (code, codeword) in [(Code::Gamma, gamma), (Code::Delta, delta)] {
            assert_eq!(encode_list(code, &[x]).unwrap(), bits(codeword));
            assert_eq!(decode_list::<u8>(code, &bits(codeword)).unwrap(), [x]);
            assert_eq!(code.bit_len(x).unwrap() as usize, codeword.len());
        }
    }
}

/// The codeword by the definition, in text, so that no integer type limits it.
fn by_definition(code: Code, negative: bool, magnitude: u128) -> Option<String> {
    let x = match code {
        Code::GammaZigzag | Code::DeltaZigzag => format!("{magnitude:b}{}", u8::from(!negative)),
        _ if negative => return None,
        Code::Gamma | Code::Delta => format!("{magnitude:b}"),
        _ => (magnitude.checked_add(1)).map_or(format!("1{:0128}", 0), |x| format!("{x:b}")),
    };
    let x = &x[x.find('1')?..];
    let gamma = |x: &str| "0".repeat(x.len() - 1) + x;
    Some(match code {
        Code::Gamma | Code::GammaPlusOne | Code::GammaZigzag => gamma(x),
        _ => gamma(&format!("{:b}", x.len())) + &x[1..],
    })
}

fn check_powers_of_two<T: Integer + PartialEq + TryFrom<u128> + TryFrom<i128>>() {
    let around = (0..128).flat_map(|log| [(1u128 << log) - 1, 1 << log, (1 << log) + 1]);
    for magnitude in around.chain([u128::MAX - 1, u128::MAX]) {
        for (negative, code) in CODES
            .iter()
            .flat_map(|&code| [(false, code), (magnitude > 0, code)])
        {
            let value = match negative {
                false => T::try_from(magnitude).ok(),
                true => (0i128.checked_sub_unsigned(magnitude)).and_then(|n| T::try_from(n).ok()),
            };
            match (value, by_definition(code, negative, magnitude)) {
                (Some(value), Some(codeword)) => {
                    assert_eq!(code.bit_len(value).unwrap() as usize, codeword.len());
                    // Enough copies to meet every alignment, and both ends of the input.
                    let (values, bytes) = ([value; 9], bits(&codeword.repeat(9)));
                    assert_eq!(
                        encode_list(code, &values).unwrap(),
                        bytes,
                        "{code:?} {value:?}"
                    );
                    assert_eq!(decode_list::<T>(code, &bytes).unwrap(), values);
                    let (mut writer, mut reader) =
                        (BitWriter::new(Vec::new()), BitReader::new(&bytes));
                    for _ in values {
                        writer.write(code, value).unwrap();
                        assert_eq!(reader.read::<T>(code).unwrap(), value);
                    }
                    assert_eq!(writer.finish().unwrap(), bytes);
                }
                (Some(value), None) => {
                    assert_eq!(kind(encode_list(code, &[value; 9])), ErrorKind::OutOfRange);
                    assert_eq!(kind(code.bit_len(value)), ErrorKind::OutOfRange);
                }
                (None, Some(codeword)) => {
                    let outcome = decode_list::<T>(code, &bits(&codeword.repeat(9)));
                    assert_eq!(kind(outcome), ErrorKind::OutOfRange);
                }
                (None, None) => {}
            }
        }
    }
}

#[test]
fn both_sides_of_every_power_of_two_for_every_type() {
    macro_rules! each {
        ($($type:ty)*) => {$(check_powers_of_two::<$type>();)*};
    }
    each!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);
}

#[test]
fn agrees_with_dsi_bitstream() {
    let mut rng = Rng::with_seed(1);
    let values: Vec<u64> = (0..20_000)
        .map(|index| (rich::integer(&mut rng, 64) as u64 >> (index / 400)).min(u64::MAX - 1))
        .collect();
    for code in [Code::GammaPlusOne, Code::DeltaPlusOne] {
        let mut peer = BufBitWriter::<BE, _>::new(MemWordWriterVec::new(Vec::<u64>::new()));
        let write = |&value: &u64| match code {
            Code::GammaPlusOne => peer.write_gamma(value).unwrap(),
            _ => peer.write_delta(value).unwrap(),
        };
        let bit_len: usize = values.iter().map(write).sum();
        let words = peer.into_inner().unwrap().into_inner();
        let mut expected: Vec<u8> = words.iter().flat_map(|word| word.to_ne_bytes()).collect();
        expected.truncate(bit_len.div_ceil(8));
        assert!(encode_list(code, &values).unwrap() == expected);
        assert!(decode_list::<u64>(code, &expected).unwrap() == values);
    }
}

#[test]
fn endless_zeros_and_oversized_lengths_are_errors() {
    for code in CODES {
        assert_eq!(
            kind(decode_list::<u128>(code, &[0; 64])),
            ErrorKind::CodewordTooLong
        );
    }
    let x_of_130_bits = bits(&format!("0000000 10000010 {}", "1".repeat(129)));
    let outcome = decode_list::<u128>(Code::DeltaZigzag, &x_of_130_bits);
    assert_eq!(kind(outcome), ErrorKind::CodewordTooLong);
    let x_of_129_bits = bits(&format!("0000000 10000001 {}", "1".repeat(128)));
    for code in [Code::Delta, Code::DeltaPlusOne] {
        assert_eq!(
            kind(decode_list::<u128>(code, &x_of_129_bits)),
            ErrorKind::OutOfRange
        );
    }
    assert_eq!(
        kind(decode_list::<u8>(Code::Delta, &[0x80, 0])),
        ErrorKind::CodewordTooLong
    );
}

#[test]
fn every_truncated_codeword_is_an_error() {
    for code in CODES {
        for log in 0..128 {
            let bytes = encode_list(code, &[1u128 << log]).unwrap();
            for len in 0..bytes.len() {
                let outcome = BitReader::new(&bytes[..len]).read::<u128>(code);
                assert_eq!(kind(outcome), ErrorKind::UnexpectedEnd);
            }
        }
    }
}

#[test]
fn bit_counts_are_checked() {
    let mut writer = BitWriter::new(Vec::new());
    assert_eq!(kind(writer.write_bits(4, 2)), ErrorKind::OutOfRange);
    assert_eq!(kind(writer.write_bits(0, 65)), ErrorKind::OutOfRange);
    assert_eq!(
        kind(BitReader::new(&[0; 16]).read_bits(65)),
        ErrorKind::OutOfRange
    );
}

#[test]
fn bits_and_whole_bytes_interleave_as_specified() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let steps: Vec<(u64, u32, Vec<u8>)> = (0..rng.usize(..24))
            .map(|_| {
                let count = rng.u32(..=[2, 9, 64][rng.clone().usize(..3)]);
                let run = (0..rng.usize(..[1, 3, 40][count as usize % 3])).map(|_| rng.u8(..));
                let run = run.collect();
                (rng.u64(..).checked_shr(64 - count).unwrap_or(0), count, run)
            })
            .collect();

        let (mut expected, mut open, mut free) = (vec![0xee], 0, 0);
        let mut writer = BitWriter::new(vec![0xee]);
        for (value, count, run) in &steps {
            for bit in (0..*count).rev() {
                if free == 0 {
                    (open, free) = (expected.len(), 8);
                    expected.push(0);
                }
                free -= 1;
                expected[open] |= ((value >> bit & 1) as u8) << free;
            }
            expected.extend(run);
            writer.write_bits(*value, *count).unwrap();
            writer.write_bytes(run).unwrap();
        }
        let bit_len = writer.bit_len();
        assert_eq!(bit_len as usize, expected.len() * 8 - 8 - free);
        assert_eq!(writer.finish().unwrap(), expected);

        let mut reader = BitReader::new(&expected[1..]);
        for (value, count, run) in &steps {
            assert_eq!(reader.read_bits(*count).unwrap(), *value);
            if !run.is_empty() {
                assert_eq!(reader.read_bytes(run.len()).unwrap(), run);
            }
        }
        assert_eq!(reader.bit_offset(), bit_len);
        assert!(reader.finish().unwrap().is_empty());
    }
}
