//! The messages and the format that the programs `flash` and `runtime` measure.

#![no_std]

use serde::{Deserialize, Serialize};

#[cfg(feature = "postcard")]
pub use postcard::{from_bytes, to_slice};
#[cfg(not(feature = "postcard"))]
pub use serde_elias::{from_bytes, to_slice};

#[derive(Deserialize, PartialEq, Serialize)]
pub enum Mode {
    Idle,
    Sampling(u16),
    Fault { code: u8 },
}

#[derive(Deserialize, PartialEq, Serialize)]
pub struct Reading {
    pub node: u16,
    pub uptime: u32,
    #[cfg_attr(feature = "decimal", serde(with = "serde_elias::decimal"))]
    pub celsius: f32,
    pub rssi: i8,
    pub charging: bool,
    pub battery: Option<u16>,
    pub mode: Mode,
    pub axes: [i16; 3],
}

macro_rules! further_messages {
    ($($name:ident { $($field:ident: $type:ty),* })*) => {$(
        #[derive(Deserialize, Serialize)]
        pub struct $name { $($field: $type),* }
    )*};
}

// The fields of `Reading` in other orders, so that the compiler cannot merge the messages' code.
further_messages! {
    Second { a: u32, b: f32, c: i8, d: bool, e: Option<u16>, f: Mode, g: [i16; 3], h: u16 }
    Third { a: i8, b: bool, c: Option<u16>, d: Mode, e: [i16; 3], f: u16, g: u32, h: f32 }
    Fourth { a: Option<u16>, b: Mode, c: [i16; 3], d: u16, e: u32, f: f32, g: i8, h: bool }
    Fifth { a: [i16; 3], b: u16, c: u32, d: f32, e: i8, f: bool, g: Option<u16>, h: Mode }
}
