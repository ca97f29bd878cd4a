//! Adaptive codes for flags, symbols and numbers. They know nothing of slots or of serde.
//!
//! **Frozen.** Every constant and every update here is part of the format, unless it says
//! otherwise: see "Predictions", "Prefix codes" and "Numbers" in docs/adaptive.md.
//!
//! Each `code` method serves both directions, as [`Lane`] describes. Those that are always inlined
//! lie on the path of every value, and have about as few instructions as a call.

mod access;
mod flag;
mod lane;
mod magnitude;
mod prefix_code;
mod reading;
mod series;
mod writing;

pub use access::Access;
pub use flag::{Choices, Flag, MissRate, Ranked};
pub use lane::Lane;
pub use magnitude::{Magnitude, bit_len, bucket_of, extra_bits};
pub use prefix_code::{CodeId, Codes, ESCAPE, PrefixCode};
pub use reading::ReadingLane;
pub use series::{Series, unzigzag, zigzag};
pub use writing::WritingLane;
