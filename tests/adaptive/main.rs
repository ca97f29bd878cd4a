//! The adaptive format: messages, streams and dictionaries.

#[path = "../common/mod.rs"]
mod common;

mod dictionary;
mod golden;
mod introduction;
mod limits;
mod memory;
mod reference;
mod rows;
mod sizes;
mod specification;
mod streams;
mod types;
mod visitors;
