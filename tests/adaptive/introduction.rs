//! The records, sizes and bits that docs/how-adaptive-works.md shows are the encoder's.

use serde::Serialize;
use serde_elias::adaptive::Encoder;

const PAGE: &str = include_str!("../../docs/how-adaptive-works.md");

#[derive(Serialize)]
struct Reading {
    room: &'static str,
    time: u32,
    celsius: f32,
}

/// Each record, from the first on, with its message.
fn stream() -> Vec<(Reading, Vec<u8>)> {
    let mut encoder = Encoder::new();
    let record = |n: usize| {
        let reading = Reading {
            room: ["hall", "shed"][n % 2],
            time: 1000 + 10 * n as u32,
            celsius: [21.5, 21.7, 21.4][(n * n / 3 + n / 7) % 3],
        };
        let bytes = encoder.encode(&reading).unwrap();
        (reading, bytes)
    };
    (0..41).map(record).collect()
}

#[test]
fn the_table_of_records_has_their_sizes() {
    let stream = stream();
    for number in [1, 2, 3, 4, 40, 41] {
        let (
            Reading {
                room,
                time,
                celsius,
            },
            bytes,
        ) = &stream[number - 1];
        let row = format!(
            "| {number} | {room} | {time} | {celsius} | {} |",
            bytes.len()
        );
        assert!(PAGE.contains(&row), "{row}");
    }
}

#[test]
fn the_bits_of_each_record_are_its_message() {
    let (stream, mut checked) = (stream(), Vec::new());
    for section in PAGE.split("\n### Record ").skip(1) {
        let section = section.split("\n## ").next().unwrap();
        let number: usize = section.lines().next().unwrap().parse().unwrap();
        let cells = section
            .lines()
            .filter_map(|line| line.strip_prefix("| `")?.split('|').next());
        let mut shown = String::from_iter(cells).replace(['`', ' '], "");
        shown += &"0".repeat(shown.len().next_multiple_of(8) - shown.len());
        let written = String::from_iter(
            stream[number - 1]
                .1
                .iter()
                .map(|byte| format!("{byte:08b}")),
        );
        assert_eq!(shown, written, "record {number}");
        checked.push(number);
    }
    assert_eq!(checked, [2, 4, 41]);
}
