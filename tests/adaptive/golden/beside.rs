//! What the golden dictionary holds, and its messages. Never edit a function.

use super::trees::{noise, sentence, word};
use crate::reference::tree::{Tree, double, map, natural, text};

fn fields(n: u64) -> Vec<(&'static str, Tree)> {
    let city = noise(n) % 12 * (noise(n + 1) % 12) / 11;
    let list = (0..5 + n % 2).map(|at| natural(at * 10));
    vec![
        (".id", natural(50_000 + noise(n) % 4096)),
        (".near", natural(50_001 + noise(n) % 4096)),
        (".city", text(word(city))),
        (".code", natural(noise(city) >> 28)),
        (".price", double((noise(n + 2) % 8) as f64 / 4.0)),
        (".note", text(format!("{} {}", sentence(n % 6), word(n)))),
        (
            ".time",
            text(format!("v1 {:02}:{}", n % 24, 1000 * (n % 60))),
        ),
        (".list", Tree::Sequence(list.collect())),
        (
            ".pair",
            Tree::Tuple(vec![Tree::Bool(n % 9 == 0), Tree::Null]),
        ),
        (".keyed", Tree::Map(vec![(natural(n % 2), text("on"))])),
        (".owner", map([(".name", text(word(n % 2)))])),
        (".visits", natural(5 + noise(n + 3) % 2)),
        (".badge", natural(noise(noise(n + 3) % 2) >> 28)),
        (".left", natural(5 + noise(n + 4) % 2)),
    ]
}

pub fn samples() -> Vec<Tree> {
    (0..240).map(|n| map(fields(n))).collect()
}

/// A sample with one field changed, or added if it has none of that name.
fn with(name: &'static str, value: Tree) -> Tree {
    let mut fields = fields(7);
    match fields.iter_mut().find(|field| field.0 == name) {
        Some(field) => field.1 = value,
        None => fields.insert(4, (name, value)),
    }
    map(fields)
}

/// Values like the samples, then ones that differ in one place, then ones that are nothing like them.
pub fn messages() -> Vec<Tree> {
    let twice = |tree: Tree| Tree::Sequence(vec![tree; 2]);
    let owner = || map([(".name", text(word(1))), (".age", natural(40))]);
    let block = |tree| Tree::Tuple(vec![tree; 16]);
    let full = Tree::Tuple(vec![block(block(block(natural(1)))); 8]);
    let mut messages: Vec<_> = [3, 500, 501, 9002, 20_005].map(|n| map(fields(n))).into();
    messages.extend([
        with(".city", text("Nowhere")),
        with(".note", text(format!("so {} then", sentence(5)))),
        with(".note", text("a new phrase, and a new phrase, ü")),
        with(".note", text("over and over, ".repeat(9))),
        with(
            ".note",
            Tree::Sequence(
                (0..6)
                    .map(|n| text(format!("{} IS LOUD AND CLEAR {}", word(n), word(n + 9))))
                    .collect(),
            ),
        ),
        with(".time", text("v1 007:12")),
        with(".price", double(-0.001)),
        with(".id", Tree::Natural(u128::MAX)),
        with(".id", map([(".city", text(word(2))), (".id", Tree::Null)])),
        with(
            ".list",
            Tree::Sequence((0..60).map(|n| text(word(n / 20))).collect()),
        ),
        with(
            ".pair",
            Tree::Tuple(vec![Tree::Bool(true), Tree::Null, text("third")]),
        ),
        with(
            ".keyed",
            Tree::Map((0..9).map(|n| (natural(n), text("off"))).collect()),
        ),
        with(".owner", owner()),
        with(".extra", twice(owner())),
        with(".name", text(word(0))),
        with(
            ".list",
            Tree::Sequence((0..80).map(|n| natural(900 + n * n)).collect()),
        ),
        // These lack the fields that theirs go by.
        map([(".near", natural(50_003))]),
        map([(".badge", natural(noise(0) >> 28))]),
        map([(".badge", natural(noise(1) >> 28))]),
        twice(map(fields(11))),
        // These come back to a symbol whose guess a new field could have changed.
        map([
            fields(7),
            vec![(".new", Tree::Null)],
            fields(7).split_off(9),
        ]
        .concat()),
        Tree::Map(
            [".id", ".new", ".id", ".city"]
                .map(|name| (text(name), Tree::Null))
                .into(),
        ),
        Tree::Sequence(vec![Tree::SomeNull(2); 6]),
        Tree::Sequence(vec![Tree::Null; 2000]),
        Tree::Bytes(vec![0, 255, 7]),
        full,
    ]);
    messages
}
