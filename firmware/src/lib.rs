//! The message that the `sensor` sends and the `receiver` reads.

#![no_std]

use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, Serialize)]
pub struct Reading {
    pub node: u16,
    pub uptime: u32,
    pub celsius: f32,
    pub rssi: i8,
    pub charging: bool,
    pub battery: Option<u16>,
    pub mode: Mode,
    pub axes: [i16; 3],
}

#[derive(Debug, Deserialize, Serialize)]
pub enum Mode {
    Idle,
    Sampling(u16),
    Fault { code: u8 },
}

impl Reading {
    /// The most bytes that a reading takes: the most bits of each field, from docs/transports.md.
    pub const MAX_BYTES: usize = usize::div_ceil(25 + 43 + 32 + 15 + 1 + 26 + 29 + 3 * 25, 8);
}
