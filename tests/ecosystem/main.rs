//! Both formats with other crates.

#[path = "../common/mod.rs"]
mod common;

mod described;
mod from_bincode;
mod transports;
mod types;
