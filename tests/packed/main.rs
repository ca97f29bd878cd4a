//! The packed format, its adapters and the codec under it.

#[path = "../common/mod.rs"]
mod common;

mod adapters;
mod any_type;
mod auto_traits;
mod codec;
mod decimal;
mod described;
mod devices;
mod errors;
mod explain;
mod golden;
mod ignored_errors;
mod limits;
mod memory;
mod properties;
mod schema_changes;
mod sorting;
mod streams;
mod types;
mod untrusted;
