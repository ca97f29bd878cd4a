//! Record files.

#[path = "../common/mod.rs"]
mod common;

mod files;
