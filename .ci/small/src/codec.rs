//! The `codec` module, in every code.

use fastrand::Rng;
use serde_elias::codec::{BitReader, BitWriter, Code, decode_list, encode_list};

use crate::{damage, rich};

const CODES: [Code; 6] = [
    Code::Gamma,
    Code::GammaPlusOne,
    Code::GammaZigzag,
    Code::Delta,
    Code::DeltaPlusOne,
    Code::DeltaZigzag,
];

pub fn print(rng: &mut Rng) {
    let code = CODES[rng.usize(..CODES.len())];
    let mut buffer = vec![0xaa; rng.usize(..120)];
    let mut writer = BitWriter::new(&mut buffer[..]);
    let calls: Vec<u8> = (0..12).map(|_| rng.u8(..6)).collect();
    for call in &calls {
        let outcome = match call {
            0 => writer.write_bit(rng.bool()),
            1 => writer.write_bits(rng.u64(..) >> 3, 61),
            2 => writer.write_bytes(b"bytes"),
            3 => writer.write(code, rich::integer(rng, 16) as i16),
            4 => writer.write(code, rich::integer(rng, 64) as usize),
            _ => writer.write(code, rich::integer(rng, 128)),
        };
        println!("{outcome:?} {}", writer.bit_len());
    }
    let bytes = writer.finish().unwrap();
    println!("{bytes:?}");

    // The reader carries on after an error, so where each error leaves it is compared too.
    let bytes = damage(rng, bytes);
    let mut reader = BitReader::new(&bytes);
    for call in &calls {
        match call {
            0 => print!("{:?}", reader.read_bit()),
            1 => print!("{:?}", reader.read_bits(61)),
            2 => print!("{:?}", reader.read_bytes(5)),
            3 => print!("{:?}", reader.read::<i16>(code)),
            4 => print!("{:?}", reader.read::<usize>(code)),
            _ => print!("{:?}", reader.read::<u128>(code)),
        }
        println!(" {}", reader.bit_offset());
    }
    println!("{:?}", reader.finish());

    let width = rng.u32(1..=64);
    let list: Vec<u64> = (0..rng.u8(..100))
        .map(|_| (rng.u64(..) >> (64 - width)).max(1))
        .collect();
    let bytes = encode_list(code, &list).unwrap();
    println!("{bytes:?}");
    let bytes = damage(rng, &bytes);
    println!("{:?}", decode_list::<u64>(code, &bytes));
    println!("{:?}", decode_list::<i32>(code, &bytes));
}
