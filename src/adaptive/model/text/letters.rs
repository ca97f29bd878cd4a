//! Bytes that are neither copied nor predicted.

use alloc::vec::Vec;

use crate::Result;
use crate::adaptive::lane::Lane;
use crate::adaptive::model::Kind;
use crate::adaptive::model::coder::Io;
use crate::adaptive::model::prefix_code::{ESCAPE, PrefixCode};
use crate::adaptive::model::tables::{CodeId, Tables};

/// A code's memory is spent only once this many letters have passed.
const WARM_UP: u8 = 96;

/// A long run is coded in pieces of this many letters, with a lesson after each.
pub(super) const PIECE: usize = 256;

/// The code to start with, which suits names, addresses and English.
static FIRST_CODE: PrefixCode = PrefixCode::of_groups(&[
    b" aet",
    b"cdilnors",
    b"-./012fghmpu",
    b",3456789:_bkvwy",
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZx",
    b"\n\"#'()*+=@^jqz",
]);

/// How the letters of one string are written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Script {
    Coded,
    /// As they are, in seven bits each or in eight.
    Narrow,
    Wide,
}

/// The letters of one slot, or of all.
#[derive(Clone, Copy, Default)]
pub(in crate::adaptive::model) struct Alphabet {
    passed: u8,
    code: CodeId,
}

impl Alphabet {
    #[inline]
    pub(super) fn is_young(&self, tables: &Tables) -> bool {
        !tables.code(self.code).is_some_and(PrefixCode::is_seasoned)
    }

    /// Its own code, or while that is young the one of all slots, unless that is young too.
    #[inline]
    fn code_in_force<'t>(&self, tables: &'t Tables) -> &'t PrefixCode {
        let seasoned = |id: CodeId| tables.code(id).filter(|code| code.is_seasoned());
        (seasoned(self.code).or_else(|| seasoned(tables.alphabet.code))).unwrap_or(&FIRST_CODE)
    }

    /// The bits that `letters` take as [`Script::Coded`].
    pub(super) fn cost(&self, tables: &Tables, letters: &[u8]) -> u32 {
        let code = self.code_in_force(tables);
        let cost = |&letter: &u8| match code.codeword(letter.into()).1 {
            0 => code.codeword(ESCAPE).1 + 8,
            len => len,
        };
        letters.iter().map(cost).sum()
    }

    /// A writer takes `letters`, and a reader appends `len` of them to `out`.
    #[inline]
    pub(super) fn code<L: Lane>(
        &mut self,
        io: &mut Io<'_, L>,
        script: Script,
        kind: Kind,
        letters: &[u8],
        len: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        debug_assert!((1..=PIECE).contains(&len));
        match script {
            Script::Coded if L::READS => {
                read(&mut io.lane, self.code_in_force(&io.tables), len, out)?
            }
            Script::Coded => write(&mut io.lane, self.code_in_force(&io.tables), letters)?,
            Script::Narrow => io.lane.bytes::<7>(letters, len as u64, out)?,
            Script::Wide => io.lane.bytes::<8>(letters, len as u64, out)?,
        }
        let Some(tables) = io.tables.learning() else {
            return Ok(());
        };
        let letters = if L::READS {
            &out[out.len() - len..]
        } else {
            letters
        };
        // Raw bytes are often random. They teach only a first code, and only for their own slot.
        let (is_young, is_binary) = (
            self.is_young(tables),
            script != Script::Coded && kind == Kind::Bytes,
        );
        if is_young && !is_binary {
            let mut shared = tables.alphabet;
            shared.count(tables, letters);
            tables.alphabet = shared;
        }
        if is_young || !is_binary {
            self.count(tables, letters);
        }
        Ok(())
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
            letters.iter().for_each(|&letter| code.count(letter));
            code.pass(letters.len() as u16);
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
