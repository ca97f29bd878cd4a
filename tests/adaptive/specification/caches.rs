//! Caches, codes and their caps.

use fastrand::Rng;

use super::check_stream;
use crate::golden::trees::{self, noise, word};
use crate::reference::Rules;
use crate::reference::tree::{Tree, double, natural, text};

/// Which way the encoder takes for a value is its own choice, so only the main ones are demanded.
#[test]
fn each_sort_of_value_is_cached() {
    for (cache, messages) in [
        ("integers", trees::cached_integers()),
        ("floats", trees::cached_floats()),
        ("strings", trees::cached_strings()),
        ("templates", trees::cached_templates()),
    ] {
        let ways = ["same", "follower", "by context", "rank", "rank alone"];
        // It leaves templates in their first mode. The golden bytes have the other modes.
        let is_taken =
            |way: &&str| cache != "templates" || !["by context", "rank alone"].contains(way);
        let ways = ways
            .into_iter()
            .filter(is_taken)
            .map(|way| format!("{cache}: {way}"));
        check_stream(&messages, &[]).assert_reached(ways);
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
fn context_tables_grow_up_to_their_caps() {
    let rules = [
        "cells grown",
        "most cells of a cache",
        "most cells of a model",
    ];
    check_stream(&trees::full_context_tables(), &rules);
}

#[test]
fn a_bucket_code_follows_its_numbers() {
    let rules = [
        "bucket",
        "escaped bucket",
        "buckets halved",
        "long interval",
    ];
    check_stream(&trees::buckets(), &rules);
}

#[test]
fn a_model_stops_at_1024_codes() {
    check_stream(&trees::all_codes(), &["no code left"]);
}

#[test]
fn full_tables_take_no_numbers_and_room_is_made() {
    let rules = ["number not added", "tables full of entries"];
    check_stream(&trees::filled_by_entries(), &rules);
}

/// Columns of a few values each, which change now and then what they go by.
#[test]
fn random_tables_change_their_modes() {
    let mut rules = Rules::default();
    for seed in 0..4 {
        let mut rng = Rng::with_seed(seed);
        let (mut row, mut sources) = ([0; 8], [0; 8]);
        let mut next_row = |n: u64| {
            if n % 700 == 0 {
                sources = sources.map(|_| rng.usize(..10));
            }
            for column in 0..8 {
                row[column] = match sources[column] {
                    _ if rng.u8(..30) == 0 => rng.u64(..300),
                    0 | 1 => rng.u64(..40),
                    2 => (row[column] + 1) % 9,
                    3 => row[column],
                    source => row[(column + 11 - source) % 8],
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
        "Mode",
        "cells grown",
        "integers: by context",
        "strings: by context",
    ]);
}
