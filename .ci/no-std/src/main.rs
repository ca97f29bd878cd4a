//! A program with neither `std` nor an allocator. It would not link if the library needed one.
//! The C library only starts it and gives it `memcpy`.

#![no_std]
#![no_main]

use core::fmt;
use core::hint::black_box;

use serde::{Deserialize, Serialize, Serializer};
use serde_elias::{Error, ErrorKind, from_bytes, serialized_size, to_slice};

#[link(name = "c")]
unsafe extern "C" {
    safe fn abort() -> !;
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    abort()
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Reading<'a> {
    name: &'a str,
    raw: &'a [u8],
    #[serde(with = "serde_elias::fixed")]
    id: u64,
    #[serde(with = "serde_elias::diffs")]
    samples: [i16; 3],
    #[serde(with = "serde_elias::decimal")]
    levels: (f32, [f64; 2]),
}

/// Text of this many dashes, written through `collect_str`.
struct Dashes(usize);

impl fmt::Display for Dashes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.0).try_for_each(|_| f.write_str("-"))
    }
}

impl Serialize for Dashes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[unsafe(no_mangle)]
extern "C" fn main() -> i32 {
    let reading = black_box(Reading {
        name: "boiler",
        raw: &[0, 255],
        id: u64::MAX,
        samples: [900, 901, 899],
        levels: (21.5, [-0.25, 1.0 / 3.0]),
    });
    let mut buffer = [0; 400];
    let len = serialized_size(&reading).unwrap() as usize;
    let short = to_slice(&reading, &mut buffer[..len - 1]).unwrap_err();
    assert_eq!(short.kind(), ErrorKind::BufferFull);
    let bytes = to_slice(&reading, &mut buffer[..len]).unwrap();
    assert_eq!(from_bytes::<Reading>(bytes).unwrap(), reading);

    let trailing = from_bytes::<Reading>(&buffer).unwrap_err();
    assert_eq!(trailing.kind(), ErrorKind::TrailingBytes);
    assert_eq!(trailing.offset(), Some(len as u64));
    assert_eq!(size_of::<Error>(), size_of::<usize>());

    for count in [0, 5, 128, 129, 300] {
        let bytes = to_slice(&(Dashes(count), true), &mut buffer).unwrap();
        let (text, flag): (&str, bool) = from_bytes(bytes).unwrap();
        assert!(flag && text.len() == count && text.bytes().all(|byte| byte == b'-'));
    }
    0
}
