//! The depth limit.

use crate::{Error, ErrorKind, Options, Result};

/// How many more levels may be entered.
///
/// Containers count from the root, as in JSON. `Some` and newtypes leave no trace in the bytes, so
/// each unbroken chain of them is counted on its own.
#[derive(Clone, Copy)]
pub(super) struct Depth(pub(super) u32);

impl Depth {
    pub(super) fn new(options: &Options) -> Self {
        Self(options.max_depth.try_into().unwrap_or(u32::MAX))
    }

    #[inline(always)]
    pub(super) fn deeper(self) -> Result<Self> {
        let left = self.0.checked_sub(1);
        left.map(Self)
            .ok_or_else(|| Error::new(ErrorKind::DepthLimit))
    }
}
