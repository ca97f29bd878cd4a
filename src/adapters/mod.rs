//! The field adapters, for `#[serde(with = "…")]`. The crate's root re-exports each.
//!
//! | file | holds |
//! |---|---|
//! | `decimal` | floats as short decimals |
//! | `fixed` | integers as their raw bytes |
//! | `diffs` | a list of integers as successive differences |
//! | `described` | a field in the adaptive format |
//! | `wrapper` | the code that applies `decimal` or `fixed` to every number inside a value |

pub mod decimal;
#[cfg(feature = "adaptive")]
pub mod described;
pub mod diffs;
pub mod fixed;
mod wrapper;
