//! Where a writer's next bit and next whole byte go.

use super::{CHUNK_BITS, Output, SHORTCUTS};

/// The end of the output, and the index of its open byte: the byte that bits are filling. Whole
/// bytes may have been appended since, so the open byte need not be the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The length of the output in bits, plus 7, so that dividing by 8 gives its length in bytes.
    bits_plus_7: u64,
    /// The index of the open (partly filled) byte, plus 1. It is 1 before any bit is written, so it
    /// is never 0.
    past_open: usize,
}

impl Cursor {
    /// A cursor for an output that already holds `len` bytes, none of them partly filled.
    #[inline]
    pub(super) fn at(len: usize) -> Self {
        Self {
            bits_plus_7: len as u64 * 8 + 7,
            past_open: 1,
        }
    }

    #[inline]
    pub(super) fn bits_since(self, start: Self) -> u64 {
        self.bits_plus_7 - start.bits_plus_7
    }

    /// The index just past the last byte written.
    #[inline]
    pub(super) fn end(self) -> usize {
        (self.bits_plus_7 / 8) as usize
    }

    /// The index of the open (partly filled) byte. Meaningless if [`Self::free`] is zero.
    #[inline]
    pub(super) fn open(self) -> usize {
        self.past_open.wrapping_sub(1)
    }

    /// How many bits are still free in the open (partly filled) byte: 0 to 7.
    #[inline]
    pub(super) fn free(self) -> u32 {
        7 - self.bits_plus_7 as u32 % 8
    }

    /// Splits the `count` bits of `value` in two. Those that fit in the open (partly filled) byte
    /// go in the result's low byte. The others, which will start new bytes, go at the result's top.
    #[inline]
    pub(super) fn split(self, value: u64, count: u32) -> u64 {
        debug_assert!(count <= CHUNK_BITS && value >> count == 0);
        value.rotate_right(count.wrapping_sub(self.free()))
    }

    /// As [`Self::split`] for a full 64 bits. The two parts would overlap in one `u64`, so they are
    /// returned separately.
    #[inline]
    pub(super) fn split_64(self, value: u64) -> (u8, u64) {
        let rest = value << self.free();
        ((value.rotate_left(self.free()) ^ rest) as u8, rest)
    }

    /// Whether the output's window (its in-memory buffer) still holds the open byte, and has `room`
    /// free bytes after the last byte written.
    #[inline]
    pub(super) fn has_room<O: Output>(self, output: &mut O, room: usize) -> bool {
        let (open, end) = (output.index_of(self.open()), output.index_of(self.end()));
        // A stream output may already have written out the open byte, if it was full. `index_of`
        // then wraps around, which shows as `open > end`.
        end + room <= output.window().len() && !(O::RELEASES && open > end)
    }

    /// The fast path for writing bits. ORs `head` into the open (partly filled) byte, stores the 8
    /// bytes of `rest` at the end of the output, and returns the `room` bytes that start there.
    /// `room` must be at least 8. Writes nothing and returns `None` if fewer bytes are free, or
    /// with the `small` feature.
    #[inline]
    pub(super) fn store<O: Output>(
        self,
        output: &mut O,
        head: u8,
        rest: u64,
        room: usize,
    ) -> Option<&mut [u8]> {
        debug_assert_eq!(u32::from(head) >> self.free(), 0);
        if !SHORTCUTS || !self.has_room(output, room) {
            return None;
        }
        let (open, end) = (output.index_of(self.open()), output.index_of(self.end()));
        let window = output.window();
        assert!(end < window.len());
        // A bounds check on `open` as well would make encoding take 10% more instructions.
        #[allow(unsafe_code)]
        // SAFETY: `end` is an index in `window`, as just asserted, and `open <= end`. For an output
        // that releases bytes, `has_room` has just tested that. For any other, both are the
        // cursor's own indices: `past_open` is 1 or an earlier, nonzero value of the end, and the
        // end only grows.
        unsafe {
            *window.get_unchecked_mut(open) |= head;
        }
        let room = &mut window[end..end + room];
        room[..8].copy_from_slice(&rest.to_be_bytes());
        Some(room)
    }

    #[inline]
    pub(super) fn past_bits(self, count: u32) -> Self {
        let bits_plus_7 = self.bits_plus_7 + u64::from(count);
        let past_open = if count > self.free() {
            (bits_plus_7 / 8) as usize
        } else {
            self.past_open
        };
        Self {
            bits_plus_7,
            past_open,
        }
    }

    #[inline]
    pub(super) fn past_bytes(self, len: usize) -> Self {
        Self {
            bits_plus_7: self.bits_plus_7 + len as u64 * 8,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    fn open_free_end(cursor: Cursor) -> (usize, u32, usize) {
        (cursor.open(), cursor.free(), cursor.end())
    }

    #[test]
    fn the_open_byte_stays_behind_whole_bytes_until_it_overflows() {
        let cursor = Cursor::at(2).past_bits(3);
        assert_eq!(open_free_end(cursor), (2, 5, 3));
        let cursor = cursor.past_bytes(10);
        assert_eq!(open_free_end(cursor), (2, 5, 13));
        assert_eq!(open_free_end(cursor.past_bits(5)), (2, 0, 13));
        assert_eq!(open_free_end(cursor.past_bits(6)), (13, 7, 14));
        assert_eq!(open_free_end(cursor.past_bits(64)), (20, 5, 21));
        assert_eq!(cursor.bits_since(Cursor::at(2)), 83);
    }

    #[test]
    fn bits_are_split_at_the_edge_of_the_open_byte() {
        let three_free = Cursor::at(0).past_bits(5);
        assert_eq!(three_free.split(0b11, 2), 0b110);
        assert_eq!(three_free.split(0b1_0111, 5), 0b11 << 62 | 0b101);
        assert_eq!(three_free.split_64(u64::MAX), (0b111, u64::MAX << 3));

        let none_free = Cursor::at(0);
        assert_eq!(none_free.split((1 << 56) - 1, 56), u64::MAX << 8);
        assert_eq!(none_free.split_64(u64::MAX), (0, u64::MAX));
    }
}
