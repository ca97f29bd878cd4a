//! Adaptive codes for flags, choices and numbers. They know nothing of slots or of serde.
//!
//! **Frozen.** Every constant and every update here is part of the format, unless it says
//! otherwise: see "Predictions", "Prefix codes" and "Numbers" in docs/adaptive.md.
//!
//! Each `code` method both encodes and decodes, as [`Lane`] describes. The methods marked
//! `inline(always)` are used for every value, and are about as short as a call to them would be.
//!
//! | file | what it holds |
//! |---|---|
//! | `series` | predicts an integer from earlier integers, and codes the error |
//! | `magnitude` | an adaptive code for unsigned numbers, such as those errors |
//! | `prefix_code` | Huffman-like codes that are rebuilt as counts change |
//! | `flag` | hits and misses, yes or no, and a choice among a few values |
//! | `lane`, `reading`, `writing` | a message's bitstream: the interface, and its two directions |
//! | `access` | a reference to state that a stream updates and a dictionary only reads |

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
