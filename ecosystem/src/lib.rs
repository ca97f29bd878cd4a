//! Tests serde-elias with other crates' types and transports.

/// Runs as tests the code of those pages of the manual that use other crates.
#[cfg(doctest)]
#[doc = include_str!("../../docs/devices.md")]
#[doc = include_str!("../../docs/transports.md")]
struct Manual;
