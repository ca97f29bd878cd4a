//! Prints the message's bytes, and then the stack bytes and the instructions that it takes to
//! encode and to decode. It runs under qemu's `mps2-an386` board with `-icount shift=0`.

#![no_std]
#![no_main]

use core::hint::black_box;

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::{debug, hprintln};
use measure::{Mode, Reading, from_bytes, to_slice};

/// An instruction takes 1 ns, and the board's clock ticks at 25 MHz.
const INSTRUCTIONS_PER_TICK: u32 = 40;

const READING: Reading = Reading {
    node: 12,
    uptime: 86_400,
    celsius: 21.5,
    rssi: -71,
    charging: true,
    battery: Some(3300),
    mode: Mode::Sampling(50),
    axes: [3, -2, 981],
};

/// Paints the unused stack with a pattern, and sees how far down `work` overwrites it.
#[inline(never)]
fn stack_bytes(work: &mut dyn FnMut()) -> usize {
    const PAINTED_WORDS: usize = 1024;
    const PAINT: u32 = 0xa5c3_5a3c;

    let top = cortex_m::register::msp::read() as *mut u32;
    for depth in 1..=PAINTED_WORDS {
        // SAFETY: this RAM lies between the statics and the stack pointer, and no interrupt runs.
        unsafe { top.sub(depth).write_volatile(PAINT) };
    }
    work();
    let mut depth = PAINTED_WORDS;
    // SAFETY: as above. `work` has stored at least its return address there.
    while unsafe { top.sub(depth).read_volatile() } == PAINT {
        depth -= 1;
    }
    assert!(depth < PAINTED_WORDS);
    4 * depth
}

fn instructions(work: &mut dyn FnMut()) -> u32 {
    const ROUNDS: u32 = 1000;

    let start = SYST::get_current();
    (0..ROUNDS).for_each(|_| work());
    // The counter has 24 bits, and counts down.
    let ticks = start.wrapping_sub(SYST::get_current()) % (1 << 24);
    ticks * INSTRUCTIONS_PER_TICK / ROUNDS
}

#[cortex_m_rt::entry]
fn main() -> ! {
    let mut timer = cortex_m::Peripherals::take().unwrap().SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload((1 << 24) - 1);
    timer.enable_counter();

    let (mut input, mut output) = ([0; 64], [0; 64]);
    let bytes = &*to_slice(&READING, &mut input).unwrap();
    assert!(from_bytes::<Reading>(bytes).unwrap() == READING);

    let encode: &mut dyn FnMut() = &mut || {
        black_box(&to_slice(black_box(&READING), black_box(&mut output[..])));
    };
    let decode: &mut dyn FnMut() = &mut || {
        black_box(&from_bytes::<Reading>(black_box(bytes)));
    };
    hprintln!(
        "{} {} {} {} {}",
        bytes.len(),
        stack_bytes(black_box(encode)),
        stack_bytes(black_box(decode)),
        instructions(black_box(encode)),
        instructions(black_box(decode)),
    );
    exit(debug::EXIT_SUCCESS)
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(debug::EXIT_FAILURE)
}
