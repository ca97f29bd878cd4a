//! Both formats with other crates.

#[path = "../common/mod.rs"]
mod common;

mod from_bincode;
mod transports;
mod types;
