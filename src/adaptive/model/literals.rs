//! Codes the literals of LZ77: the bytes of a new string that are not copied from earlier strings.
//!
//! Each slot learns a prefix code for its literals. Until that code is *warm* (has seen enough
//! bytes), the slot uses a code that all slots learn together, and until that is warm, a built-in
//! code. See "Front-coded" in docs/adaptive.md.

use super::kind::Kind;
use crate::adaptive::coding::{Access, CodeId, Codes, ESCAPE, Lane, PrefixCode};

/// A prefix code is allocated only after this many literals, so that slots with little text need
/// none.
const WARM_UP: u8 = 96;
/// Literal bytes are coded in pieces of up to this length. The prefix code's counts are updated
/// after each piece.
pub const PIECE: usize = 256;

/// The built-in prefix code for literals, used until a learned code is ready. It suits names,
/// addresses and English. Each row's codewords are one bit longer than those of the row above.
static FIRST_CODE: PrefixCode = PrefixCode::of_groups(&[
    b" aet",
    b"cdilnors",
    b"-./012fghmpu",
    b",3456789:_bkvwy",
    b"ABCDEFGHIJKLMNOPQRSTUVWXYZx",
    b"\n\"#'()*+=@^jqz",
]);

/// How the literals of one string are written: in a prefix code, or raw with 7 or 8 bits each.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Form {
    #[default]
    Coded,
    SevenBits,
    EightBits,
}

/// A learned prefix code for the literal bytes of strings. Each slot has its own, and all slots
/// share one more, the *common* code.
#[derive(Clone, Copy, Default)]
pub struct Literals {
    passed: u8,
    code: CodeId,
}

impl Literals {
    #[inline]
    pub fn warm_code(self, codes: &Codes) -> Option<&PrefixCode> {
        codes.get(self.code).filter(|code| code.is_warm())
    }

    /// The prefix code to use now: the first of this slot's own code and the shared `common` code
    /// that has seen enough bytes, or else the built-in code.
    #[inline]
    pub fn code_in_force(self, common: Self, codes: &Codes) -> &PrefixCode {
        (self.warm_code(codes).or_else(|| common.warm_code(codes))).unwrap_or(&FIRST_CODE)
    }

    /// Codes up to [`PIECE`] literal bytes. An encoder writes out `piece`, and a decoder fills it.
    #[inline]
    pub fn code<L: Lane>(
        &mut self,
        common: &mut Self,
        lane: &mut L,
        codes: &mut Access<Codes>,
        (form, kind): (Form, Kind),
        piece: &mut [u8],
    ) {
        match form {
            Form::Coded if L::READS => read(lane, self.code_in_force(*common, codes), piece),
            Form::Coded => write(lane, self.code_in_force(*common, codes), piece),
            Form::SevenBits => code_raw::<7, L>(lane, piece),
            Form::EightBits => code_raw::<8, L>(lane, piece),
        }
        let Some(codes) = codes.learning() else {
            return;
        };
        // Binary data that was written raw is often random, and would spoil a prefix code. So it
        // never trains the shared `common` code, and trains this slot's code only while that is
        // still too new to use (`is_cold`).
        let is_binary = form != Form::Coded && kind == Kind::Bytes;
        let is_cold = self.warm_code(codes).is_none();
        if is_cold && !is_binary {
            common.count::<L>(codes, piece);
        }
        if is_cold || !is_binary {
            self.count::<L>(codes, piece);
        }
    }

    #[inline]
    fn count<L: Lane>(&mut self, codes: &mut Codes, piece: &[u8]) {
        if self.passed < WARM_UP {
            self.passed = (usize::from(self.passed) + piece.len()).min(WARM_UP.into()) as u8;
            if self.passed == WARM_UP {
                self.code = codes.add();
            }
        }
        if let Some(code) = codes.get_mut(self.code) {
            piece.iter().for_each(|&byte| code.count(byte));
            code.advance(piece.len() as u16, L::READS);
        }
    }
}

/// Codes each byte in `WIDTH` bits, seven bytes at a time.
pub fn code_raw<const WIDTH: u32, L: Lane>(lane: &mut L, bytes: &mut [u8]) {
    for group in bytes.chunks_mut(7) {
        let word = group
            .iter()
            .fold(0, |word, &byte| word << WIDTH | u64::from(byte));
        let mut word = lane.bits(word, WIDTH * group.len() as u32);
        for byte in group.iter_mut().rev().filter(|_| L::READS) {
            (*byte, word) = ((word % (1 << WIDTH)) as u8, word >> WIDTH);
        }
    }
}

#[cold]
fn code_one(lane: &mut impl Lane, code: &PrefixCode, byte: u8) -> u8 {
    match code.code(lane, byte) {
        ESCAPE => lane.bits(byte.into(), 8) as u8,
        byte => byte as u8,
    }
}

/// Literals are read and written in groups of this many, since that many codewords always fit in
/// one [`Lane::peek`] or [`Lane::put`]. This is not part of the format.
const GROUP: usize = 5;

#[inline]
fn read(lane: &mut impl Lane, code: &PrefixCode, piece: &mut [u8]) {
    for group in piece.chunks_mut(GROUP) {
        let (mut bits, mut used) = (lane.peek(), 0);
        for byte in group {
            let (symbol, len) = code.symbol_at(bits);
            (*byte, bits, used) = (symbol as u8, bits << len, used + len);
            if symbol >= ESCAPE {
                lane.skip(used - len);
                *byte = code_one(lane, code, 0);
                (bits, used) = (lane.peek(), 0);
            }
        }
        lane.skip(used);
    }
}

#[inline]
fn write(lane: &mut impl Lane, code: &PrefixCode, piece: &[u8]) {
    for group in piece.chunks(GROUP) {
        let (mut bits, mut used) = (0, 0);
        for &byte in group {
            let (codeword, len) = code.codeword(byte.into());
            (bits, used) = (bits << len | codeword, used + len);
            if len == 0 {
                lane.put(bits, used);
                code_one(lane, code, byte);
                (bits, used) = (0, 0);
            }
        }
        lane.put(bits, used);
    }
}
