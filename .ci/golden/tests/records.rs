//! The pinned framing of record files, as this target writes it.

#![allow(dead_code, reason = "the other tests of record files are left out")]

#[path = "../../../tests/common/mod.rs"]
mod common;
#[path = "../../../tests/records/reference.rs"]
mod reference;
#[path = "../../../tests/records/specification.rs"]
mod specification;
#[path = "../../../tests/records/support.rs"]
mod support;
mod wasm;
