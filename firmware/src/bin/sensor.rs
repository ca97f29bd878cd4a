//! Firmware with no allocator. It encodes readings into a static buffer and sends them to the host.

#![no_std]
#![no_main]

use cortex_m_semihosting::{debug, hio};
use firmware::{Mode, Reading};

#[cortex_m_rt::entry]
fn main() -> ! {
    // `entry` turns this into a safe `&'static mut`.
    static mut BUFFER: [u8; Reading::MAX_BYTES] = [0; Reading::MAX_BYTES];

    let mut link = hio::hstdout().unwrap(); // stands in for a UART or a radio
    for minute in 0..4 {
        let bytes = serde_elias::to_slice(&sample(minute), BUFFER).unwrap();
        link.write_all(bytes).unwrap();
    }
    exit(debug::EXIT_SUCCESS)
}

/// Stands in for the sensors. The last reading is as long as a reading can be.
fn sample(minute: u16) -> Reading {
    let usual = Reading {
        node: 12,
        uptime: 60 * u32::from(minute),
        celsius: 21.5 + f32::from(minute) / 4.0,
        rssi: -71,
        charging: minute > 0,
        battery: Some(3300 + minute),
        mode: Mode::Idle,
        axes: [3, -2, 981],
    };
    match minute {
        0 => usual,
        1 => Reading {
            mode: Mode::Sampling(50),
            ..usual
        },
        2 => Reading {
            battery: None,
            mode: Mode::Fault { code: 4 },
            ..usual
        },
        _ => Reading {
            node: u16::MAX,
            uptime: u32::MAX,
            rssi: i8::MIN,
            battery: Some(u16::MAX),
            mode: Mode::Sampling(u16::MAX),
            axes: [i16::MIN; 3],
            ..usual
        },
    }
}

/// Stops the emulator.
fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit(debug::EXIT_FAILURE)
}
