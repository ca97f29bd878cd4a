//! The advice of docs/devices.md on bounding the heap.

use serde_elias::{ErrorKind, Options, from_bytes, to_bytes};

use crate::common::{Unsized, heap, kind};

type Element = [u32; 10];
const ELEMENT_BYTES: isize = size_of::<Element>() as isize;

const MOST_ELEMENTS: u64 = 8;
const LIMITS: Options = Options::untrusted().max_decoded_bytes(8 * MOST_ELEMENTS);

/// Room for the error, with its message and path.
const ERROR_BYTES: isize = 400;

/// A message of 32 bytes that starts with this length.
fn declaring(len: u32) -> Vec<u8> {
    let mut message = to_bytes(&(len, [true; 250].as_slice())).unwrap();
    message.truncate(32);
    message
}

#[test]
fn by_default_a_damaged_length_reserves_an_element_for_each_bit() {
    for len in [100, 255] {
        let message = declaring(len);
        let usage = heap::measure(|| from_bytes::<Vec<Element>>(&message).unwrap_err());
        assert!(usage.peak_bytes >= len as isize * ELEMENT_BYTES);
    }
}

#[test]
fn a_limit_on_the_decoded_size_refuses_the_length_before_it_is_reserved() {
    for len in 0..300 {
        let message = declaring(len);
        let decode = || LIMITS.from_bytes::<Vec<Element>>(&message);
        let is_refused = kind(decode()) == ErrorKind::DecodedSizeLimit;
        assert_eq!(is_refused, u64::from(len) > MOST_ELEMENTS);
        let reserved = if is_refused { 0 } else { len as isize };
        assert!(heap::measure(decode).peak_bytes <= reserved * ELEMENT_BYTES + ERROR_BYTES);
    }
    let full = vec![[7; 10]; MOST_ELEMENTS as usize];
    let message = LIMITS.to_bytes(&full).unwrap();
    assert_eq!(LIMITS.from_bytes::<Vec<Element>>(&message).unwrap(), full);
}

#[test]
fn the_limit_also_stops_a_sequence_of_unknown_length() {
    let message = to_bytes(&Unsized(vec![[0u32; 10]; 100])).unwrap();
    let decode = || LIMITS.from_bytes::<Vec<Element>>(&message);
    assert_eq!(kind(decode()), ErrorKind::DecodedSizeLimit);
    let most = 2 * MOST_ELEMENTS as isize * ELEMENT_BYTES;
    assert!(heap::measure(decode).peak_bytes <= most + ERROR_BYTES);
}
