//! A program that only decodes and encodes. It is built for its size, and never run.

#![no_std]
#![no_main]

use core::hint::black_box;

use measure::{Fifth, Fourth, Reading, Second, Third, from_bytes, to_slice};
use serde::{Serialize, de::DeserializeOwned};

#[inline(never)]
fn decode_and_encode<T: DeserializeOwned + Serialize>(buffer: &mut [u8]) {
    // The error counts too: a program that drops it would lose the code that finds its offset.
    if let Ok(message) = black_box(from_bytes::<T>(black_box(buffer))) {
        let _ = black_box(to_slice(&message, black_box(buffer)));
    }
}

#[cortex_m_rt::entry]
fn main() -> ! {
    static mut BUFFER: [u8; 64] = [0; 64];

    loop {
        decode_and_encode::<Reading>(BUFFER);
        if cfg!(feature = "five-messages") {
            decode_and_encode::<Second>(BUFFER);
            decode_and_encode::<Third>(BUFFER);
            decode_and_encode::<Fourth>(BUFFER);
            decode_and_encode::<Fifth>(BUFFER);
        }
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {}
}
