//! A recursive type that covers serde's data model. The fuzz targets use it too.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub enum Rich {
    Unit,
    Bool(bool),
    Unsigned(u8, u16, u32, u64, u128),
    Signed(i8, i16, i32, i64, i128),
    Floats(Single, Double),
    Char(char),
    Text(String),
    Bytes(#[serde(with = "serde_bytes")] Vec<u8>),
    ByteSeq(Vec<u8>),
    Tuple((u8, bool, [u8; 3], Marker, ())),
    Maybe(Option<Option<Box<Rich>>>),
    List(Vec<Rich>),
    Numbers(Vec<i64>),
    Map(BTreeMap<i16, Rich>),
    Named(BTreeMap<String, Rich>),
    Record {
        id: u32,
        name: String,
        inner: Box<Rich>,
    },
}

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
pub struct Marker;

/// Floats that compare by their bits, so that NaN and −0.0 are checked.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Single(pub f32);
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Double(pub f64);

impl PartialEq for Single {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

impl PartialEq for Double {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

/// Every bit length is as likely as any other, and the extremes come often.
pub fn integer(rng: &mut Rng, width: u32) -> u128 {
    match rng.u8(..8) {
        0 => u128::MAX,
        1 => 1 << (width - 1),
        2 => !(rng.u128(..) >> (128 - rng.u32(1..=width))),
        _ => rng.u128(..) >> (128 - rng.u32(1..=width)),
    }
}

pub fn float(rng: &mut Rng) -> f64 {
    match rng.u8(..6) {
        0 => f64::from_bits(rng.u64(..)),
        1 => [-0.0, 0.0, f64::NAN, f64::INFINITY, f64::MAX, 5e-324][rng.usize(..6)],
        _ => rng.i64(-99_999..99_999) as f64 / 10f64.powi(rng.i32(0..6)),
    }
}

pub fn text(rng: &mut Rng) -> String {
    let most = [3, 3, 12, 12, 50, 400][rng.usize(..6)];
    let letters = ['a', 'b', '0', '9', ' ', 'é', 'è', '€', '🦀'];
    let alphabet = &letters[..rng.usize(1..=letters.len())];
    (0..rng.usize(..most))
        .map(|_| alphabet[rng.usize(..alphabet.len())])
        .collect()
}

impl Rich {
    pub fn random(rng: &mut Rng, depth: u32) -> Self {
        let len = rng.usize(..5);
        let inner = |rng: &mut Rng| Self::random(rng, depth - 1);
        let bytes = |rng: &mut Rng| (0..rng.usize(..40)).map(|_| rng.u8(..)).collect();
        match rng.u8(..if depth == 0 { 11 } else { 20 }) {
            0 => Self::Unit,
            1 => Self::Bool(rng.bool()),
            2 => {
                let [a, b, c, d, e] = [8, 16, 32, 64, 128].map(|width| integer(rng, width));
                Self::Unsigned(a as _, b as _, c as _, d as _, e)
            }
            3 => {
                let [a, b, c, d, e] = [8, 16, 32, 64, 128].map(|width| integer(rng, width));
                Self::Signed(a as _, b as _, c as _, d as _, e as _)
            }
            4 => Self::Floats(Single(float(rng) as f32), Double(float(rng))),
            5 => Self::Char(rng.char(..)),
            6 => Self::Text(text(rng)),
            7 => Self::Bytes(bytes(rng)),
            8 => Self::ByteSeq(bytes(rng)),
            9 => Self::Tuple((rng.u8(..), rng.bool(), [rng.u8(..); 3], Marker, ())),
            10 => Self::Numbers((0..len * 4).map(|_| integer(rng, 64) as i64).collect()),
            11 => Self::Maybe(rng.bool().then(|| rng.bool().then(|| inner(rng).into()))),
            12 => Self::Map((0..len).map(|_| (rng.i16(..), inner(rng))).collect()),
            13 => Self::Named((0..len).map(|_| (text(rng), inner(rng))).collect()),
            14 | 15 => Self::Record {
                id: integer(rng, 32) as u32,
                name: text(rng),
                inner: inner(rng).into(),
            },
            _ => Self::List((0..len).map(|_| inner(rng)).collect()),
        }
    }

    /// The same values on every run.
    pub fn samples(count: usize) -> Vec<Self> {
        let mut rng = Rng::with_seed(7);
        (0..count).map(|_| Self::random(&mut rng, 4)).collect()
    }
}
