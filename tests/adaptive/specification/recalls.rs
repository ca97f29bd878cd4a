//! Recalls, codes and their caps.

use fastrand::Rng;

use super::check_stream;
use crate::golden::trees::{self, noise, word};
use crate::reference::Rules;
use crate::reference::tree::{Tree, double, natural, text};

/// Which way the encoder takes for a value is its own choice, so only the main ones are demanded.
#[test]
fn each_sort_of_value_is_recalled() {
    for (recall, messages) in [
        ("integers", trees::recalled_integers()),
        ("floats", trees::recalled_floats()),
        ("strings", trees::recalled_strings()),
        ("shapes", trees::recalled_shapes()),
    ] {
        let ways = ["same", "follower", "by field", "rank", "rank alone"];
        check_stream(&messages, &[]).assert_reached(ways.map(|way| format!("{recall}: {way}")));
    }
}

#[test]
fn a_guess_goes_by_any_of_six_scalars() {
    check_stream(
        &trees::guesses(),
        &["0 back", "3 back", "5 back", "cells lost"],
    );
}

#[test]
fn cells_grow_up_to_their_caps() {
    let rules = [
        "cells grown",
        "most cells of a recall",
        "most cells of a model",
    ];
    check_stream(&trees::full_cells(), &rules);
}

#[test]
fn a_class_code_follows_its_numbers() {
    let rules = ["class", "escaped class", "classes halved", "long rest"];
    check_stream(&trees::classes(), &rules);
}

#[test]
fn a_model_stops_at_1024_codes() {
    check_stream(&trees::all_codes(), &["no code left"]);
}

#[test]
fn a_crowded_model_adds_no_numbers_and_makes_room() {
    let rules = ["number not added", "crowded by entries"];
    check_stream(&trees::crowded_by_entries(), &rules);
}

/// Columns of a few values each, which change now and then what they go by.
#[test]
fn random_tables_change_their_rules() {
    let mut rules = Rules::default();
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let (mut row, mut habits) = ([0; 8], [0; 8]);
        let mut next_row = |n: u64| {
            if n % 700 == 0 {
                habits = habits.map(|_| rng.usize(..10));
            }
            for column in 0..8 {
                row[column] = match habits[column] {
                    _ if rng.u8(..30) == 0 => rng.u64(..300),
                    0 | 1 => rng.u64(..40),
                    2 => (row[column] + 1) % 9,
                    3 => row[column],
                    habit => row[(column + 11 - habit) % 8],
                };
            }
            let cells = row.iter().enumerate().map(|(column, &which)| {
                let scattered = noise(which + 1000 * column as u64);
                match column % 4 {
                    0 => natural(scattered),
                    1 => double(scattered as f64 / 10.0),
                    2 => text(word(scattered)),
                    _ => text(format!("{} {}", word(which), rng.u16(..))),
                }
            });
            Tree::Tuple(cells.collect())
        };
        let rows: Vec<_> = (0..1500).map(&mut next_row).collect();
        rules.add(check_stream(&rows, &[]));
    }
    rules.assert_reached([
        "Rule",
        "cells grown",
        "integers: by field",
        "strings: by field",
    ]);
}
