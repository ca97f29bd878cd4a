//! Both formats with other crates.

#[path = "../../../tests/common/mod.rs"]
mod common;

mod described;
mod from_bincode;
mod ignored_errors;
mod rayon_ranges;
mod rayon_recipe;
mod transports;
mod types;
