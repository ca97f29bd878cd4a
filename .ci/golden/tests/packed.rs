//! The golden bytes of the packed format and its adapters.

#[path = "../../../tests/common/mod.rs"]
mod common;
#[path = "../../../tests/packed/golden.rs"]
mod golden;
mod wasm;
