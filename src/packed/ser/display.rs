//! Writing a `Display` value as a string, whose length must come first.

use core::fmt::{self, Write};

use crate::codec::{BitWriter, Output};
use crate::packed::INT;
use crate::{Error, Result};

/// Enough for dates, addresses and decimals, which then need no allocation.
const SHORT: usize = 128;

/// Collects a short text on the stack, and a long text on the heap. With no allocator, a long text
/// is only measured, and must be formatted a second time.
struct Collected {
    short: [u8; SHORT],
    len: usize,
    #[cfg(feature = "alloc")]
    long: alloc::vec::Vec<u8>,
}

impl Write for Collected {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let end = self.len.checked_add(text.len()).ok_or(fmt::Error)?;
        if let Some(room) = self.short.get_mut(self.len..end) {
            room.copy_from_slice(text.as_bytes());
        } else {
            #[cfg(feature = "alloc")]
            {
                if self.long.is_empty() {
                    self.long.extend_from_slice(&self.short[..self.len]);
                }
                self.long.extend_from_slice(text.as_bytes());
            }
        }
        self.len = end;
        Ok(())
    }
}

pub(super) fn write<O: Output>(writer: &mut BitWriter<O>, text: fmt::Arguments<'_>) -> Result<()> {
    let mut collected = Collected {
        short: [0; SHORT],
        len: 0,
        #[cfg(feature = "alloc")]
        long: alloc::vec::Vec::new(),
    };
    collected.write_fmt(text).map_err(Error::of_display)?;
    writer.write(INT, collected.len)?;
    match collected.short.get(..collected.len) {
        Some(short) => writer.write_bytes(short),
        #[cfg(feature = "alloc")]
        None => writer.write_bytes(&collected.long),
        #[cfg(not(feature = "alloc"))]
        None => format_again(writer, text, collected.len),
    }
}

#[cfg(not(feature = "alloc"))]
fn format_again<O: Output>(
    writer: &mut BitWriter<O>,
    text: fmt::Arguments<'_>,
    len: usize,
) -> Result<()> {
    struct Direct<'a, O>(&'a mut BitWriter<O>, Result<()>);

    impl<O: Output> Write for Direct<'_, O> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            if self.1.is_ok() {
                self.1 = self.0.write_bytes(text.as_bytes());
            }
            Ok(())
        }
    }

    let start = writer.bit_len();
    let mut direct = Direct(writer, Ok(()));
    direct.write_fmt(text).map_err(Error::of_display)?;
    direct.1?;
    match ((writer.bit_len() - start) / 8) as usize {
        written if written == len => Ok(()),
        written => Err(Error::length_mismatch(len, written)),
    }
}
