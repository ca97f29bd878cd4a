//! What the golden files hold. Each function gives the messages of one stream. Never edit one.

use std::collections::BTreeMap;

use crate::common::Unsized;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

#[derive(Debug, Deserialize, PartialEq, Serialize)]
enum State {
    Idle,
    Moving { x: i32 },
    Holding(Box<State>),
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub struct Record {
    id: u64,
    near_id: u64,
    x: i64,
    price: f64,
    ratio: f32,
    date: String,
    city: String,
    flags: (bool, Option<Option<u8>>),
    state: State,
    tags: BTreeMap<String, Vec<u16>>,
    wide: BTreeMap<i128, u128>,
    open: Unsized<ByteBuf>,
}

pub fn records() -> Vec<Record> {
    let record = |n: u64| {
        let noise = n.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let id = 1000 * n * n + (noise >> 54);
        let rare = n % 20 == 7;
        Record {
            id,
            near_id: id + 1,
            x: noise as i64 >> (30 + noise % 33),
            price: (2000 + 25 * n) as f64 / 100.0,
            ratio: if n < 30 { -1.0 / (n + 3) as f32 } else { 0.5 },
            date: format!("2026-{:02}-{:02}", 1 + n / 28, 1 + n % 28),
            city: ["Oslo", "Orléans", "New Orleans"][(noise >> 40) as usize % 3].into(),
            flags: (n % 3 == 0, rare.then_some(None)),
            state: match n % 8 {
                0 => (0..n / 3).fold(State::Idle, |state, _| State::Holding(state.into())),
                1 => State::Moving { x: -(n as i32) },
                _ => State::Idle,
            },
            tags: [(
                format!("tag {}", n / 16),
                vec![n as u16; 2 + 4 * usize::from(rare)],
            )]
            .into(),
            wide: rare
                .then_some((i128::MIN + 5, u128::MAX - 9))
                .into_iter()
                .collect(),
            open: Unsized(vec![ByteBuf::from([0, 200]); usize::from(rare)]),
        }
    };
    (0..48).map(record).collect()
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub struct Marker;

/// One variant for each kind, so that each has a slot of its own.
#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub enum Kinds {
    Name,
    Null((), Marker, Option<u8>),
    SomeNull(Option<Option<Option<()>>>),
    Bool(bool),
    Unsigned(u64),
    Signed(i64),
    WideUnsigned(u128),
    WideSigned(i128),
    Single(f32),
    Double(f64),
    Char(char),
    Bytes(ByteBuf, Vec<u8>, [u8; 2]),
    Sequence(Vec<i32>),
    Tuple((u8, String), [u16; 16], [u16; 17]),
    Open(Unsized<u32>),
    Keys(BTreeMap<Option<(i8, bool)>, u8>),
    Named(BTreeMap<String, u16>),
    Empty {},
}

pub fn kinds() -> Vec<Kinds> {
    use Kinds::*;
    let mut messages = vec![Name, Null((), Marker, None), Empty {}];
    messages.extend([Some(None), None, Some(Some(Some(())))].map(SomeNull));
    messages.extend([true, true, false].map(Bool));
    messages.extend([0, 1, u64::MAX, 1 << 63, 300].map(Unsigned));
    messages.extend((0..40).map(|step| Unsigned(1000 + 7 * step)));
    messages.extend([5, -1, 5, i64::MIN, i64::MAX].map(Signed));
    messages.extend([1 << 64, u128::MAX, 3].map(WideUnsigned));
    messages.extend([i128::MIN, -(1 << 63) - 1, i128::MAX].map(WideSigned));
    messages.extend([0.1, -0.0, f32::MAX, f32::NAN, 1e-45, 2.5].map(Single));
    let doubles = [1.0, 0.25, -0.0, 0.1 + 0.2, 1e-22, 5e-324, f64::NEG_INFINITY];
    messages.extend(doubles.into_iter().chain([12.5; 20]).map(Double));
    messages.extend(['a', 'é', char::MAX].map(Char));
    messages.extend([0, 3].map(|len| Bytes(vec![255; len].into(), vec![1; len], [0, 9])));
    messages.extend([0, 2, 2, 4, 4, 5, 5].map(|len| Sequence((-1..len - 1).collect())));
    messages.extend([1, 2].map(|n| Tuple((n, "t".into()), [n.into(); 16], [n.into(); 17])));
    messages.extend([0, 3].map(|len| Open(Unsized((0..len).collect()))));
    messages.push(Keys([(None, 1), (Some((-1, true)), 2)].into()));
    // A key becomes a field when it comes again, if it is short enough and the slot has room.
    let by_length = || Named([0, 256, 257].map(|len| ("k".repeat(len), 1)).into());
    let many = || Named((0..1030).map(|key| (format!("{key:04}"), 0)).collect());
    messages.extend([
        by_length(),
        by_length(),
        by_length(),
        many(),
        many(),
        many(),
    ]);
    messages
}

/// Repeated, following, known, incremented, front-coded, not ASCII, and too long to store.
pub fn strings() -> Vec<String> {
    let mut messages = vec![String::from("again"); 4];
    messages.extend((0..60).map(|n| ["north", "east", "süd"][n % 3].into()));
    messages.extend(["again", "east", "", "north by east", "north-east", "north"].map(Into::into));
    let counts = (995..1005).chain((98..103).rev());
    messages.extend(counts.map(|n| format!("v{:02}.{:02}é", n / 100, n % 100)));
    messages.extend([4096, 4096, 4097, 4097, 3, 4096].map(|len| "x".repeat(len)));
    messages
}

pub fn byte_strings() -> Vec<ByteBuf> {
    let texts = strings().into_iter().take(85);
    texts
        .map(|text| [b"\xff", text.as_bytes()].concat().into())
        .collect()
}

/// The second column shows whether other slots forget their strings too.
fn numbered_rows(count: usize, width: usize) -> Vec<Vec<(String, String)>> {
    let row = |n: usize| (format!("{n:0width$}"), ["a", "b"][n % 2].into());
    vec![(0..count).map(row).collect(), (0..4).map(row).collect()]
}

pub fn store_full_of_entries() -> Vec<Vec<(String, String)>> {
    numbered_rows(65_600, 5)
}

pub fn store_full_of_bytes() -> Vec<Vec<(String, String)>> {
    numbered_rows(1030, 4096)
}

type Block = [[[(); 16]; 16]; 16];

/// Each position of a tuple takes a slot, so eight blocks need more than a model has.
pub fn full_model() -> Vec<(Option<[Block; 8]>, Vec<Record>)> {
    let few = || records().into_iter().take(3).collect();
    let blocks = Some(Default::default());
    vec![(None, few()), (blocks, records()), (None, few())]
}

/// On both sides of the decoded size that needs another byte, and far past it.
pub fn padding() -> Vec<Vec<u32>> {
    [2000, 12_799, 12_800, 0, 300_000]
        .map(|len| vec![7; len])
        .into()
}

type ThreeSomes = Option<Option<Option<()>>>;

/// The text leaves the padding no room for any decoded size that the `Some`s might be given.
pub fn some_nulls() -> Vec<(String, Vec<ThreeSomes>)> {
    let row = || ("t".repeat(4000), vec![Some(Some(Some(()))); 2]);
    std::iter::repeat_with(row).take(2000).collect()
}

/// A packed message around an adaptive one, which starts off a byte boundary.
#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub struct Envelope {
    is_urgent: bool,
    #[serde(with = "serde_elias::described")]
    body: Vec<Record>,
    sequence: u32,
}

pub fn envelope() -> Envelope {
    Envelope {
        is_urgent: true,
        body: records().into_iter().take(2).collect(),
        sequence: 300,
    }
}
