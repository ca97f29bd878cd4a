//! Counts how deeply a value is nested, to enforce `Options::max_depth`.

use crate::{Error, ErrorKind, Options, Result};

/// How much deeper a value may be nested, in quarters of a level.
///
/// A list or a map takes a whole level, and a `Some` or a newtype only a quarter. The wrappers are
/// cheap because serde_json does not count them at all, and a value within its limit of 128 levels
/// should also be within this crate's default limit.
#[derive(Clone, Copy)]
pub(super) struct Depth(u32);

const LEVEL: u32 = 4;

impl Depth {
    pub(super) fn new(options: &Options) -> Self {
        let levels = u32::try_from(options.max_depth).unwrap_or(u32::MAX);
        Self(levels.saturating_mul(LEVEL))
    }

    /// The depth that remains inside a list or a map. Fails if the limit is exceeded.
    #[inline]
    pub(super) fn deeper(self) -> Result<Self> {
        self.less(LEVEL)
    }

    /// The depth that remains inside a `Some` or a newtype. Fails if the limit is exceeded.
    #[inline]
    pub(super) fn wrapped(self) -> Result<Self> {
        self.less(1)
    }

    /// Fails unless `count` nested `Some`s or newtypes fit the remaining depth. Returns `count`.
    pub(super) fn check_wrappers(self, count: u64) -> Result<u32> {
        let count = u32::try_from(count).map_err(|_| Error::new(ErrorKind::DepthLimit))?;
        self.less(count).map(|_| count)
    }

    #[inline]
    fn less(self, quarters: u32) -> Result<Self> {
        let left = self.0.checked_sub(quarters);
        left.map(Self)
            .ok_or_else(|| Error::new(ErrorKind::DepthLimit))
    }
}
