//! Bytes that are neither copied nor predicted.

use alloc::vec::Vec;

use crate::Result;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::coder::Io;
use crate::adaptive::model::prefix_code::{ESCAPE, PrefixCode};
use crate::adaptive::model::tables::{CodeId, Tables};

/// A code's memory is spent only once this many letters have passed.
const WARM_UP: u8 = 96;

/// The letters of one slot, or of all.
#[derive(Clone, Copy, Default)]
pub(in crate::adaptive::model) struct Alphabet {
    passed: u8,
    code: CodeId,
}

impl Alphabet {
    /// The code that is in force: its own, or while that is young the one of all slots.
    #[inline]
    pub(super) fn prefix_code<'t>(&self, tables: &'t Tables) -> Option<&'t PrefixCode> {
        let own = tables.code(self.code).filter(|code| code.is_seasoned());
        own.or_else(|| {
            tables
                .code(tables.alphabet.code)
                .filter(|code| code.is_built())
        })
    }

    /// Appends `len` letters to `out`. A writer takes them from `letters` and appends nothing.
    /// Without a code they have seven bits each.
    #[inline]
    pub(super) fn code<L: Lane>(
        &self,
        io: &mut Io<'_, L>,
        letters: &[u8],
        len: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        match self.prefix_code(&io.tables) {
            None => io.lane.bytes::<7>(letters, len as u64, out),
            Some(code) if L::READS => read(&mut io.lane, code, len, out),
            Some(code) => write(&mut io.lane, code, letters),
        }
    }

    #[inline]
    pub(super) fn learn(&mut self, tables: &mut Tables, letters: &[u8]) {
        if !tables.code(self.code).is_some_and(PrefixCode::is_seasoned) {
            let mut shared = tables.alphabet;
            shared.count(tables, letters);
            tables.alphabet = shared;
        }
        self.count(tables, letters);
    }

    #[inline]
    fn count(&mut self, tables: &mut Tables, letters: &[u8]) {
        if self.passed < WARM_UP {
            self.passed = (usize::from(self.passed) + letters.len()).min(WARM_UP.into()) as u8;
            if self.passed == WARM_UP {
                self.code = tables.add_code();
            }
        }
        if let Some(code) = tables.code_mut(self.code) {
            code.count_all(letters);
        }
    }
}

fn code_in_steps(lane: &mut impl Lane, code: &PrefixCode, letter: u8) -> Result<u8> {
    Ok(match code.code(lane, letter)? {
        ESCAPE => lane.bits(letter.into(), 8)? as u8,
        letter => letter as u8,
    })
}

#[inline]
fn read(lane: &mut impl Lane, code: &PrefixCode, len: usize, out: &mut Vec<u8>) -> Result<()> {
    let start = out.len();
    out.resize(start + len, 0);
    let mut rest = &mut out[start..];
    while !rest.is_empty() {
        // As many as the bits at hand hold, with the reader's state in registers.
        lane.top_up();
        let ((mut bits, available), mut used, mut count) = (lane.peek(), 0, 0);
        for letter in rest.iter_mut() {
            let (symbol, len) = code.symbol_at(bits);
            if symbol >= ESCAPE || used + len > available {
                break;
            }
            (*letter, bits, used, count) = (symbol as u8, bits << len, used + len, count + 1);
        }
        lane.consume(used);
        if count == 0 {
            (rest[0], count) = (code_in_steps(lane, code, 0)?, 1);
        }
        rest = &mut rest[count..];
    }
    Ok(())
}

#[inline]
fn write(lane: &mut impl Lane, code: &PrefixCode, letters: &[u8]) -> Result<()> {
    // Four codewords fit one step of the writer.
    for group in letters.chunks(4) {
        let (mut joined, mut joined_len, mut are_all_known) = (0, 0, true);
        for &letter in group {
            let (codeword, len) = code.codeword(letter.into());
            (joined, joined_len) = (joined << len | codeword, joined_len + len);
            are_all_known &= len != 0;
        }
        if are_all_known {
            lane.put(joined, joined_len)?;
        } else {
            for &letter in group {
                code_in_steps(lane, code, letter)?;
            }
        }
    }
    Ok(())
}
