//! Where a writer's next bit and next whole byte go.

use super::{CHUNK_BITS, Output, SHORTCUTS};

/// The end of the output, and its open byte, which lies further back if whole bytes followed it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    /// The bits in the output, whole bytes included, plus 7: an eighth of it is their end.
    mark: u64,
    /// What the end was when the open byte was begun, or 1 before the first. Never 0.
    past_open: usize,
}

impl Cursor {
    /// After `len` bytes, with none open.
    #[inline]
    pub(super) fn at(len: usize) -> Self {
        Self {
            mark: len as u64 * 8 + 7,
            past_open: 1,
        }
    }

    #[inline]
    pub(super) fn bits_since(self, start: Self) -> u64 {
        self.mark - start.mark
    }

    /// The index just past the output.
    #[inline]
    pub(super) fn end(self) -> usize {
        (self.mark / 8) as usize
    }

    /// The index of the open byte. It means nothing while that has no free bits.
    #[inline]
    pub(super) fn open(self) -> usize {
        self.past_open.wrapping_sub(1)
    }

    /// How many more bits the open byte takes.
    #[inline]
    pub(super) fn free(self) -> u32 {
        7 - self.mark as u32 % 8
    }

    /// Lays out `count` bits: those for the open byte in the low byte, and the others at the top.
    #[inline]
    pub(super) fn split(self, value: u64, count: u32) -> u64 {
        debug_assert!(count <= CHUNK_BITS && value >> count == 0);
        value.rotate_right(count.wrapping_sub(self.free()))
    }

    /// As [`Self::split`] for 64 bits, whose two parts do not fit one word.
    #[inline]
    pub(super) fn split_64(self, value: u64) -> (u8, u64) {
        let rest = value << self.free();
        ((value.rotate_left(self.free()) ^ rest) as u8, rest)
    }

    /// Whether the output's window holds the open byte, and `room` bytes past the end.
    #[inline]
    pub(super) fn has_room<O: Output>(self, output: &mut O, room: usize) -> bool {
        let (open, end) = (output.index_of(self.open()), output.index_of(self.end()));
        // A byte that is no longer open may have been released.
        end + room <= output.window().len() && !(O::RELEASES && open > end)
    }

    /// Adds `head` to the open byte and stores `rest` at the end, if the window has `room` bytes
    /// there, at least 8. Returns those bytes.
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
        // SAFETY: `end` is an index in `window`, as just asserted, and `open <= end`. Where
        // bytes are released, that was just tested. Elsewhere both are the cursor's own indices,
        // and `past_open` is 1 or an earlier, nonzero value of an end that only grows.
        unsafe {
            *window.get_unchecked_mut(open) |= head;
        }
        let room = &mut window[end..end + room];
        room[..8].copy_from_slice(&rest.to_be_bytes());
        Some(room)
    }

    #[inline]
    pub(super) fn past_bits(self, count: u32) -> Self {
        let mark = self.mark + u64::from(count);
        let past_open = if count > self.free() {
            (mark / 8) as usize
        } else {
            self.past_open
        };
        Self { mark, past_open }
    }

    #[inline]
    pub(super) fn past_bytes(self, len: usize) -> Self {
        Self {
            mark: self.mark + len as u64 * 8,
            ..self
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Cursor;

    fn places(cursor: Cursor) -> (usize, u32, usize) {
        (cursor.open(), cursor.free(), cursor.end())
    }

    #[test]
    fn the_open_byte_stays_behind_whole_bytes_until_it_overflows() {
        let cursor = Cursor::at(2).past_bits(3);
        assert_eq!(places(cursor), (2, 5, 3));
        let cursor = cursor.past_bytes(10);
        assert_eq!(places(cursor), (2, 5, 13));
        assert_eq!(places(cursor.past_bits(5)), (2, 0, 13));
        assert_eq!(places(cursor.past_bits(6)), (13, 7, 14));
        assert_eq!(places(cursor.past_bits(64)), (20, 5, 21));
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
