//! Random trees.

use fastrand::Rng;

use super::{FIELD_MARK, Tree, double, single, text};

pub fn random_word(rng: &mut Rng) -> u64 {
    rng.u64(..) >> rng.u32(..64)
}

pub fn random_text(rng: &mut Rng) -> Tree {
    text(match rng.u8(..5) {
        0 => ["", "red", "green", "grün", "grän", "日本語"][rng.usize(..6)].to_owned(),
        1 => format!("order-{:04}/{}", rng.u32(990..1010), rng.u8(..10)),
        2 => format!("/home/{}/notes", rng.alphabetic()),
        3 => (0..rng.u8(..6)).map(|_| rng.char(..)).collect(),
        _ => (0..rng.u8(..20)).map(|_| rng.alphanumeric()).collect(),
    })
}

/// `shape` picks the kinds and `rng` the contents, so that a stream can repeat a shape.
pub fn random_tree(shape: &mut Rng, rng: &mut Rng, depth: u32) -> Tree {
    let kind = shape.u8(..if depth == 0 { 14 } else { 26 });
    let mut children = |rng: &mut Rng, most: usize| -> Vec<Tree> {
        (0..shape.usize(..=most))
            .map(|_| random_tree(shape, rng, depth - 1))
            .collect()
    };
    match kind {
        0 => Tree::Null,
        1 => Tree::SomeNull(rng.u64(1..4)),
        2 => Tree::Bool(rng.bool()),
        3 => Tree::Natural(rng.u128(..4)),
        4 => Tree::Natural(random_word(rng).into()),
        5 => Tree::integer((rng.i64(..) >> rng.u32(..64)).into()),
        6 => Tree::integer(rng.i128(..) >> rng.u32(..70)),
        7 => Tree::Single(rng.u32(..)),
        8 => single(rng.i16(..) as f32 / 100.0),
        9 => Tree::Double(rng.u64(..)),
        10 => double(f64::from(rng.i32(..)) / 10u64.pow(rng.u32(..8)) as f64),
        11 => Tree::Bytes((0..rng.u8(..5)).map(|_| rng.u8(..)).collect()),
        12 | 13 => random_text(rng),
        14 | 15 => Tree::Sequence(children(rng, 6)),
        16 | 17 => Tree::OpenSequence(children(rng, 4)),
        18 | 19 => Tree::Tuple(children(rng, if depth == 1 { 18 } else { 4 })),
        _ => {
            let values = children(rng, 5);
            let entries = values.into_iter().enumerate().map(|(index, value)| {
                let key = match kind {
                    20 => random_tree(&mut rng.fork(), rng, depth / 2),
                    21 | 22 => random_text(rng),
                    _ => text(format!("{FIELD_MARK}field{index}")),
                };
                (key, value)
            });
            Tree::Map(entries.collect())
        }
    }
}

pub fn random_messages(seed: u64, count: usize) -> Vec<Tree> {
    let mut rng = Rng::with_seed(seed);
    let shapes: Vec<Rng> = (0..1 + seed % 6).map(|_| rng.fork()).collect();
    let mut message = || {
        let usual = Rng::with_seed(shapes[rng.usize(..shapes.len())].get_seed());
        let mut shape = if rng.u8(..10) == 0 { rng.fork() } else { usual };
        random_tree(&mut shape, &mut rng, 3)
    };
    (0..count).map(|_| message()).collect()
}
