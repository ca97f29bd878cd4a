//! What the golden streams of version 2 hold, besides [`super::values`]. Never edit a function.

use crate::reference::tree::{Tree, double, map, natural, text};

/// A scattered word for each `n`, which no upgrade of a dependency can change.
pub fn noise(n: u64) -> u64 {
    let mix = |word: u64, _| (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    (0..3).fold(n + 1, mix) >> 16
}

pub fn word(n: u64) -> String {
    let letter = |at| char::from(b"etaonsrhldcumwyg"[noise(n) as usize >> (4 * at) & 15]);
    (0..3 + n % 5).map(letter).collect()
}

fn rows(count: u64, row: impl Fn(u64) -> Tree) -> Tree {
    Tree::Sequence((0..count).map(row).collect())
}

/// Each way to be cached gets a slot. `value` is given which value is wanted, and the row.
fn cached(value: impl Fn(u64, u64) -> Tree) -> Vec<Tree> {
    let keyed = |n| {
        let key = noise(n) % if n < 150 { 4 } else { 24 };
        Tree::Tuple(vec![natural(key), value(key, n)])
    };
    vec![Tree::Tuple(vec![
        rows(300, |n| value(noise(n) % 8, n)),
        rows(400, |n| value(if n < 200 { n } else { n / 100 } % 5, n)),
        rows(300, keyed),
    ])]
}

pub fn cached_integers() -> Vec<Tree> {
    cached(|which, _| natural(noise(which) >> 24))
}

pub fn cached_floats() -> Vec<Tree> {
    cached(|which, _| double((noise(which) >> 24) as f64 / 100.0))
}

pub fn cached_strings() -> Vec<Tree> {
    cached(|which, _| text(word(which)))
}

pub fn cached_templates() -> Vec<Tree> {
    cached(|which, n| text(format!("{}-{}", word(which), 1000 * n)))
}

/// A value that is told by the scalar at each distance, and later is not.
pub fn guesses() -> Vec<Tree> {
    let told = |back: usize| {
        rows(200, move |n| {
            let mut row = vec![natural(noise(n) % 4)];
            row.extend(vec![natural(0); back]);
            row.push(text(word(noise(n) % 4)));
            Tree::Tuple(row)
        })
    };
    let outgrown = rows(9000, |n| {
        let (key, value) = match n {
            ..200 => (noise(n) % 4, noise(noise(n) % 4) >> 24),
            _ => (0, n),
        };
        Tree::Tuple(vec![natural(key), natural(value)])
    });
    vec![Tree::Tuple((0..6).map(told).chain([outgrown]).collect())]
}

/// Columns that each tell the next, with more keys than the context tables can take.
pub fn full_context_tables() -> Vec<Tree> {
    let table = |name: char, columns: usize, count: u64| {
        let twice = (4..count).flat_map(|key| [key, key - 4]);
        let again = (0..24).map(|n| noise(n) % count);
        let row = |key| {
            let names =
                (0..columns).map(|column| (format!(".{name}{column}"), text(format!("{key:04}"))));
            Tree::Tuple(vec![natural(key), map(names)])
        };
        Tree::Sequence(twice.chain(again).map(row).collect())
    };
    // The first table outgrows its mode, which frees its cells for the others.
    let outgrown = rows(14_000, |n| {
        Tree::Tuple(vec![natural(0), map([(".a0", text(format!("{n:05}")))])])
    });
    let tables = vec![table('b', 1, 5200), table('c', 16, 1700)];
    let first = Tree::OpenSequence(vec![table('a', 1, 1700), outgrown]);
    vec![Tree::Tuple([vec![first], tables].concat())]
}

/// Mostly two sizes that lie far apart, then strays, then numbers that a code does not suit.
pub fn buckets() -> Vec<Tree> {
    vec![rows(13_000, |n| {
        natural(match n {
            12_000.. => 200 + n % 3,
            _ if n % 1000 == 999 => noise(n) << (n / 1000),
            ..7000 => [1, 7, 1, 1, 1, 7, 40, 1, 1, 7, 1][n as usize % 11],
            _ => [40, 1, 40, 40, 3, 40, 1, 40, 40, 40, 1][n as usize % 11],
        })
    })]
}

pub fn scales() -> Vec<Tree> {
    let decimal = |scale| format!("-37e-{scale}").parse().unwrap();
    (0..=24).map(decimal).map(double).collect()
}

pub fn templates() -> Vec<Tree> {
    let line = |n: u64| match n % 7 {
        3 => format!("disk {} is {}% full", n % 2, noise(n) % 100),
        _ if n < 90 => format!("v2 at {:02}:{:03} port 80", n * 7 % 24, noise(n) % 200),
        _ => format!("v2 at {}:{:05} port 80", n * 7 % 24, noise(n) % 200),
    };
    let widest = |n| format!("{:019}/{}", noise(n) << 15, "7.".repeat(31));
    let lines = (0..150).map(line).chain((0..6).map(widest));
    let one_template = rows(20, |n| text(format!("{}x{}", n * n, 900 - 7 * n)));
    lines.map(text).chain([one_template]).collect()
}

pub fn sentence(n: u64) -> String {
    let words = (0..2 + n % 6).map(|at| word(noise(8 * n + at) % 40));
    words.collect::<Vec<_>>().join(" ")
}

pub fn front_coded() -> Vec<Tree> {
    let bytes = |n| noise(n).to_le_bytes().into_iter().take(6);
    let noisy = |n: u64| (n..n + 20).flat_map(bytes);
    let framed = |n| {
        format!(
            "<{} and then always this {}, and also that {}>",
            word(n),
            word(n + 5),
            word(n + 10)
        )
    };
    let mut strings = vec![
        "größer als ~".into(),
        "ab".repeat(40),
        "日本語のテキスト".into(),
    ];
    strings.extend((0..20).map(|n| framed(5 * n)));
    strings.push((100..170).map(word).collect());
    strings.extend((0..40).map(sentence));
    strings.push("QUITE {UNLIKE} THE REST".into());
    vec![Tree::Tuple(vec![
        Tree::OpenSequence(strings.into_iter().map(text).collect()),
        text(sentence(99)),
        text("{|}~<>[]$%&!?;`".repeat(2) + "~}|{"),
        Tree::Bytes(noisy(0).collect()),
        Tree::Bytes(noisy(10).chain([0; 50]).collect()),
    ])]
}

/// The last column would take a code, if the others had left one.
pub fn all_codes() -> Vec<Tree> {
    let row = |n: u64| {
        let cell = |column: u64| natural(1 + noise(2 * n + column % 2) % 3 + 5 * (column % 2));
        let line = Tree::Tuple((0..16).map(cell).collect());
        Tree::Tuple(vec![Tree::Tuple(vec![line; 14]); 5])
    };
    let last = rows(300, |n| natural([1, 40, 1][n as usize % 3]));
    vec![Tree::Tuple(vec![rows(36, row), last])]
}

/// Numbers fill the model up, and the strings after them make room.
pub fn filled_by_entries() -> Vec<Tree> {
    let number = |n: u64| natural(noise(if n % 4 == 3 { n } else { noise(n) % 4 }) >> 28);
    let message = |strings| {
        let incremented = |count| rows(count, |n| text(format!("{n:05}")));
        Tree::Tuple(vec![
            incremented(strings),
            rows(400, number),
            incremented(9),
        ])
    };
    vec![message(65_490), message(9)]
}
