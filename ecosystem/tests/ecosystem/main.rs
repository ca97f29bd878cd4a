//! Both formats with other crates.

#[path = "../../../tests/common/mod.rs"]
mod common;

mod adapters;
mod described;
mod from_bincode;
mod game;
mod game_recipe;
mod ignored_errors;
mod rayon_ranges;
mod rayon_recipe;
mod transports;
mod types;
