//! Seeded tables, and lists that only look like rows.

use fastrand::Rng;
use serde_json::{Value, json};

pub type Row = Vec<Value>;

fn generate(mut make: impl FnMut(&mut Rng, usize) -> Value) -> Vec<Row> {
    let mut rng = Rng::with_seed(5);
    let row = |index| serde_json::from_value(make(&mut rng, index)).unwrap();
    (0..3000).map(row).collect()
}

/// Lists of `len` elements, each made from its position.
fn cells(len: usize, mut make: impl FnMut(&mut Rng, usize) -> Value) -> Vec<Row> {
    generate(|rng, _| (0..len).map(|position| make(rng, position)).collect())
}

fn name(number: u64) -> String {
    let mut rng = Rng::with_seed(7919 * number + 1);
    (0..rng.usize(4..10)).map(|_| rng.lowercase()).collect()
}

pub fn candles() -> Vec<Row> {
    let mut close = 50_000;
    generate(|rng, index| {
        let open: i64 = close;
        close += rng.i64(-20..=20);
        let (high, low) = (
            open.max(close) + rng.i64(0..8),
            open.min(close) - rng.i64(0..8),
        );
        json!([
            1_700_000_000 + 60 * index,
            open,
            high,
            low,
            close,
            rng.u32(..2000)
        ])
    })
}

/// One series of timestamps, cut into batches.
pub fn clock(len: usize) -> Vec<Row> {
    let mut time = 1_700_000_000;
    cells(len, |rng, _| {
        time += rng.u64(1000..1003);
        json!(time)
    })
}

/// Sorted sets of `len` out of `choices` values.
fn sets(len: usize, choices: u64, make: impl Fn(u64) -> Value) -> Vec<Row> {
    generate(|rng, _| {
        let mut set = Row::from_iter(rng.choose_multiple(0..choices, len).into_iter().map(&make));
        set.sort_by_key(Value::to_string);
        set.into()
    })
}

/// Each list holds the links to one product's pictures, `depth` folders down.
fn pictures(depth: usize) -> Vec<Row> {
    let site = format!("https://shop.example/{}", "products/".repeat(depth));
    generate(|rng, _| {
        let product = rng.u32(..);
        (0..8)
            .map(|n| format!("{site}{product}/{}.jpg", name(n)))
            .collect()
    })
}

pub fn tables() -> Vec<(&'static str, Vec<Row>)> {
    let log = generate(|rng, index| {
        let time = format!("{:02}:{:02}", index / 60, index % 60);
        let level = ["INFO", "INFO", "WARN"][rng.usize(..3)];
        let text = format!("request took {} ms", rng.u8(..));
        json!(["2026-03-01", time, level, name(rng.u64(..9)), text])
    });
    let mixed = generate(|rng, index| {
        let price = (rng.u8(..5) > 0).then(|| f64::from(rng.u16(..)) / 100.0);
        json!([
            index,
            name(rng.u64(..40)),
            price,
            rng.bool(),
            null,
            [rng.u8(..), 1]
        ])
    });
    let mut levels = [1000; 8];
    let walks = cells(8, |rng, column| {
        levels[column] += rng.i32(-3..=3);
        json!(f64::from(levels[column]) / 10.0)
    });
    let small = cells(6, |rng, column| {
        json!(rng.u8(..[2, 10, 4, 100, 3, 60][column]))
    });
    let long_ids = cells(5, |rng, column| {
        let kind = name(column as u64);
        json!(format!("{kind}/{kind}/{:032x}", rng.u128(..)))
    });
    let mut ragged = candles();
    ragged
        .iter_mut()
        .step_by(3)
        .for_each(|row| row.push(json!("note")));
    vec![
        ("candles", candles()),
        ("log lines", log),
        ("mixed", mixed),
        ("floats that walk apart", walks),
        ("small numbers", small),
        ("ragged", ragged),
        ("long ids", long_ids),
    ]
}

pub fn lists() -> Vec<(&'static str, Vec<Row>)> {
    let mut level = 1 << 30;
    let walk = cells(12, |rng, _| {
        level += rng.i64(-20..=20);
        json!((rng.u8(..8) > 0).then_some(level))
    });
    vec![
        ("batches of 5", clock(5)),
        ("batches of 16", clock(16)),
        ("a random walk with gaps", walk),
        ("random ids", cells(8, |rng, _| json!(rng.u64(..)))),
        ("sorted tags", sets(6, 10, |tag| json!(name(tag)))),
        (
            "sorted ids",
            sets(5, 12, |id| json!(Rng::with_seed(id).u32(..))),
        ),
        ("short links", pictures(1)),
        ("long links", pictures(9)),
        ("dice", cells(5, |rng, _| json!(rng.u8(1..=6)))),
        (
            "tags",
            cells(6, |rng, _| json!(name(200f64.powf(rng.f64()) as u64))),
        ),
        (
            "one list again and again",
            cells(8, |_, position| json!(name(position as u64))),
        ),
        (
            "structs",
            cells(5, |rng, position| json!({"id": position, "x": rng.u8(..)})),
        ),
    ]
}
