//! The subcommands. Each module has an `execute` function and an `Arguments` struct, whose doc
//! comments are the text of `--help`.
//!
//! | file | holds |
//! |---|---|
//! | `pack` | JSON to a record file |
//! | `unpack` | a record file to JSON Lines |
//! | `check` | the count of records, and the list of damage |
//! | `stats` | the table of bytes by field |
//! | `train/` | samples to a dictionary |

pub mod check;
pub mod pack;
pub mod stats;
pub mod train;
pub mod unpack;
