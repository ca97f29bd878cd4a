//! Record files.

// Lists of ranges are meant as such here, also where there is only one.
#![allow(clippy::single_range_in_vec_init)]

#[path = "../common/mod.rs"]
mod common;

mod damage;
mod explain;
mod files;
mod ranges;
mod reference;
mod retries;
mod skipping;
mod specification;
mod support;
mod tiling;
mod version_1;
