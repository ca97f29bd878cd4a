//! How the writer fills an open byte that lies before a run of whole bytes.
//!
//! Tracking the open byte's address on every store would be slow, so bits carry on as if the *last
//! byte of the run* were the open byte. That stand-in is moved home, and the byte that it displaced
//! put back, at the next run or the end.

/// The exchange that the latest run still owes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Swap {
    /// The place of the run's last byte.
    pub(super) stand_in: usize,
    /// Where the byte at `stand_in` belongs: just there, if the run found no byte open.
    pub(super) home: usize,
    /// The run's last byte.
    displaced: u8,
}

impl Swap {
    /// Its places lie past any window.
    pub(super) const NONE: Self = Self {
        stand_in: usize::MAX,
        home: usize::MAX,
        displaced: 0,
    };

    /// Puts both bytes in their real places. The writer must have stored the stand-in.
    #[inline(always)]
    pub(super) fn settle(self, window: &mut [u8]) {
        if let Some(slot) = window.get_mut(self.stand_in) {
            let open_byte = core::mem::replace(slot, self.displaced);
            if let Some(slot) = window.get_mut(self.home) {
                *slot = open_byte;
            }
        }
    }

    /// Settles, and takes on the next `run`, which is not empty and goes at `start`.
    #[inline(always)]
    pub(super) fn follow(&mut self, window: &mut [u8], start: usize, run: &[u8], is_open: bool) {
        self.settle(window);
        let before = start.wrapping_sub(1);
        let open = if before == self.stand_in {
            self.home
        } else {
            before
        };
        self.stand_in = before.wrapping_add(run.len());
        self.home = if is_open { open } else { self.stand_in };
        self.displaced = run[run.len() - 1];
    }
}
