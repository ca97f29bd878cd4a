//! Strings, and the room that they take.

use fastrand::Rng;

use super::check_stream;
use crate::golden::trees;
use crate::reference::Rules;
use crate::reference::tree::random::random_text;
use crate::reference::tree::{Tree, text};

#[test]
fn incremented_strings_carry_across_letters() {
    let counts = (990..1020).chain((95..105).rev());
    let mut messages: Vec<_> =
        (counts.map(|n| text(format!("v{:02}.{:02}é", n / 100, n % 100)))).collect();
    messages.extend((0..30u128).map(|i| text((10u128.pow(30) + i * 10u128.pow(17)).to_string())));
    messages.extend([text("both"), Tree::Bytes(b"both".to_vec()), text("both")]);
    check_stream(&messages, &["incremented"]);
}

#[test]
fn strings_on_both_sides_of_what_a_template_can_be() {
    let mut rng = Rng::with_seed(1);
    let mut rules = Rules::default();
    for (letters, holes, digits) in [
        (1021, 1, 2),
        (1022, 1, 2),
        (0, 32, 2),
        (0, 33, 2),
        (1, 2, 19),
        (1, 2, 20),
    ] {
        let mut string = || {
            let hole = |_| {
                (0..digits)
                    .map(|_| rng.digit(10))
                    .chain(['-'])
                    .collect::<String>()
            };
            text("s".repeat(letters) + &(0..holes).map(hole).collect::<String>())
        };
        let messages: Vec<_> = (0..20).map(|_| string()).collect();
        rules.add(check_stream(&messages, &[]));
    }
    rules.assert_reached(["new template", "new pad"]);
}

#[test]
fn a_literal_model_follows_letters_that_drift() {
    let mut rng = Rng::with_seed(2);
    let mut string = |n: u8| {
        let letters = (0..rng.usize(..600)).map(|_| char::from(b' ' + n + rng.u8(..20)));
        text(letters.collect::<String>())
    };
    let messages: Vec<_> = (0..70).map(&mut string).collect();
    check_stream(
        &messages,
        &["literals halved", "escaped literal", "own code"],
    );
}

/// Each string is a new one, or an earlier one with a part of another put in.
fn edited_strings(rng: &mut Rng, count: usize) -> Vec<Vec<u8>> {
    let mut strings = vec![Vec::new()];
    for _ in 0..count {
        let Tree::Text(new) = random_text(rng) else {
            unreachable!()
        };
        let mut string = rng.choice(&strings).unwrap().clone();
        let insert = match rng.u8(..4) {
            0 => rng.choice(&strings).unwrap().clone(),
            1 => (0..rng.u8(..40)).map(|_| rng.u8(..)).collect(),
            _ => new.repeat(rng.usize(..3)).into_bytes(),
        };
        let start = rng.usize(..=string.len());
        string.splice(start..rng.usize(start..=string.len()), insert);
        string.truncate(700);
        strings.push(string);
    }
    strings
}

#[test]
fn random_edits_of_text_and_bytes() {
    let mut rules = Rules::default();
    for seed in 0..12 {
        let row = |bytes: Vec<u8>| {
            let lossy = text(String::from_utf8_lossy(&bytes));
            Tree::Tuple(vec![lossy, Tree::Bytes(bytes)])
        };
        let strings = edited_strings(&mut Rng::with_seed(seed), 100);
        let rows: Vec<_> = strings.into_iter().map(row).collect();
        rules.add(check_stream(&rows, &[]));
    }
    rules.assert_reached(["prefix", "suffix", "far match", "raw bytes", "common code"]);
}

#[test]
fn templates_and_front_coding() {
    check_stream(
        &trees::templates(),
        &["new template", "steady hole", "padded hole", "new pad"],
    );
    let rules = check_stream(
        &trees::front_coded(),
        &["aligned match", "far match", "overlapping match"],
    );
    rules.assert_reached([
        "raw literals",
        "first code",
        "common code",
        "several pieces",
    ]);
}

#[test]
fn the_store_is_full_from_its_very_last_byte() {
    let exact: Vec<_> = (0..1030).map(|i| text(format!("{i:04096}"))).collect();
    check_stream(&exact, &["tables full of bytes"]);
}
