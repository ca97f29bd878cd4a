//! Both formats with other crates.

#[path = "../common/mod.rs"]
mod common;

mod transports;
mod types;
