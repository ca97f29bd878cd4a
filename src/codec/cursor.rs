//! Where a writer's next bit and next whole byte go.

use super::{CHUNK_BITS, Output, SHORTCUTS};

/// The end of the output, and the index of its open byte: the byte that bits are filling. Whole
/// bytes may have been appended since, so the open byte need not be the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The length of the output in bits, plus 7, so that dividing by 8 gives its length in bytes.
    bits_plus_7: u64,
    /// The open byte's index plus 1, or 1 if no byte has been opened yet. Never 0.
    past_open: usize,
}

impl Cursor {
    /// A cursor after `len` bytes, with no open byte.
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

    /// The index just past the output.
    #[inline]
    pub(super) fn end(self) -> usize {
        (self.bits_plus_7 / 8) as usize
    }

    /// The index of the open byte. It is only meaningful if [`Self::free`] is not zero.
    #[inline]
    pub(super) fn open(self) -> usize {
        self.past_open.wrapping_sub(1)
    }

    /// How many more bits the open byte takes.
    #[inline]
    pub(super) fn free(self) -> u32 {
        7 - self.bits_plus_7 as u32 % 8
    }

    /// Splits `count` bits between the open byte and the bytes after the end. The result's low byte
    /// is the open byte's share, and the remaining bits are at its top.
    #[inline]
    pub(super) fn split(self, value: u64, count: u32) -> u64 {
        debug_assert!(count <= CHUNK_BITS && value >> count == 0);
        value.rotate_right(count.wrapping_sub(self.free()))
    }

    /// As [`Self::split`] for 64 bits, which leave no room for both parts in one word.
    #[inline]
    pub(super) fn split_64(self, value: u64) -> (u8, u64) {
        let rest = value << self.free();
        ((value.rotate_left(self.free()) ^ rest) as u8, rest)
    }

    /// Whether the output's window holds the open byte, and `room` bytes past the end.
    #[inline]
    pub(super) fn has_room<O: Output>(self, output: &mut O, room: usize) -> bool {
        let (open, end) = (output.index_of(self.open()), output.index_of(self.end()));
        // A full open byte may have left the window, and then its index has wrapped around.
        end + room <= output.window().len() && !(O::RELEASES && open > end)
    }

    /// The shortcut for writing bits: ORs `head` into the open byte, and stores all of `rest` at
    /// the end. It needs `room` bytes there, at least 8, and returns them. Without that room, or
    /// under `small`, it writes nothing.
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
        // A second bounds check would add a tenth to the instructions of encoding.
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
