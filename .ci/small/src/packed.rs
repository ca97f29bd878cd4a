//! Every way to write and read a packed message, under limits that it often exceeds.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::io::BufReader;

use fastrand::Rng;
use serde::{Deserialize, Deserializer, Serialize, de::DeserializeOwned};
use serde_elias::Options;

use crate::damage;
use crate::rich::{self, Rich};

/// Ignores its content's error, and so tests how the decoder recovers.
#[derive(Debug)]
struct Lenient<T>(Option<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lenient<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(T::deserialize(deserializer).ok()))
    }
}

type LenientParts = (Lenient<u8>, Lenient<(bool, f32)>, Lenient<Option<i64>>);

#[derive(Debug, Deserialize, Serialize)]
struct Adapted {
    #[serde(with = "serde_elias::decimal")]
    level: f64,
    #[serde(with = "serde_elias::fixed")]
    id: u32,
    #[serde(with = "serde_elias::diffs")]
    times: Vec<i64>,
    #[serde(with = "serde_elias::described")]
    rest: Vec<u64>,
}

fn options(rng: &mut Rng) -> Options {
    match rng.u8(..8) {
        0 => Options::new().max_depth(rng.usize(..5)),
        1 => Options::new().max_zero_width_elements(0),
        2 => Options::untrusted().max_decoded_bytes(rng.u64(..200)),
        3 => Options::untrusted().max_message_bytes(rng.u64(..60)),
        4 => Options::untrusted().max_message_bytes(rng.u64(..30_000)),
        _ => Options::untrusted(),
    }
}

/// Returns the message's bytes under the default limits.
fn print_encoding(rng: &mut Rng, value: &impl Serialize) -> Vec<u8> {
    let (options, bytes) = (options(rng), serde_elias::to_bytes(value).unwrap());
    println!("{bytes:?} {:?}", options.serialized_bits(value));
    for _ in 0..3 {
        let mut buffer = vec![0xaa; rng.usize(..bytes.len() + 9)];
        println!("{:?}", options.to_slice(value, &mut buffer));
    }
    let mut stream = Vec::new();
    println!("{:?} {stream:?}", options.to_writer(&mut stream, value));
    bytes
}

fn print_decoding<T: DeserializeOwned + Debug>(rng: &mut Rng, bytes: &[u8]) {
    let (options, bytes) = (options(rng), damage(rng, bytes));
    println!("{:?}", options.from_bytes::<T>(&bytes));
    println!("{:?}", options.take_from_bytes::<T>(&bytes));
    let mut unread = &bytes[..];
    let outcome = options.from_reader::<_, T>(&mut unread);
    println!("{outcome:?} {}", unread.len());
    let reader = BufReader::with_capacity(rng.usize(1..40), &bytes[..]);
    for message in options.messages::<_, T>(reader).take(3) {
        println!("{message:?}");
    }
}

pub fn print(rng: &mut Rng) {
    // A few messages are long enough that a stream passes part of them on.
    let count = if rng.u8(..100) == 0 { 200 } else { 1 };
    let values: Vec<Rich> = (0..count).map(|_| Rich::random(rng, 3)).collect();
    let bytes = print_encoding(rng, &values);
    print_decoding::<Vec<Rich>>(rng, &bytes);
    print_decoding::<Vec<Lenient<Rich>>>(rng, &bytes);

    let mut number = |width| rich::integer(rng, width);
    let parts = (number(9) as u16, (true, 1.5f32), Some(number(65)));
    let bytes = print_encoding(rng, &(parts, [vec![parts]]));
    print_decoding::<(LenientParts, [Vec<LenientParts>; 1])>(rng, &bytes);
    print_decoding::<(LenientParts, BTreeMap<u8, Lenient<char>>)>(rng, &bytes);

    let adapted = Adapted {
        level: rich::float(rng),
        id: rng.u32(..),
        times: (0..4).map(|_| rich::integer(rng, 64) as i64).collect(),
        rest: (0..4).map(|_| rich::integer(rng, 64) as u64).collect(),
    };
    let bytes = print_encoding(rng, &adapted);
    print_decoding::<Adapted>(rng, &bytes);
}
