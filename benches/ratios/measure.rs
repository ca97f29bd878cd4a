//! Measures formats side by side, and prints their speeds as ratios.

use std::sync::OnceLock;

use crate::support::corpus::Kind;
use crate::support::formats::Format::{self, *};
use crate::support::workload::{Workload, map_files};
use crate::support::{geometric_mean, table};
use crate::timing::{Task, race};

/// One format's results on one workload.
#[derive(Clone, Copy)]
pub struct Measured {
    pub bytes: f64,
    pub encode_seconds: f64,
    pub decode_seconds: f64,
}

/// Several formats' results on one workload.
pub struct Results {
    pub name: &'static str,
    pub formats: Vec<(Format, Measured)>,
}

impl Results {
    pub fn of(&self, format: Format) -> Measured {
        let found = self.formats.iter().find(|entry| entry.0 == format);
        found.expect("the format was measured").1
    }
}

pub fn measure(workload: &Workload, formats: &[Format]) -> Results {
    let encoded = Vec::from_iter(
        formats
            .iter()
            .map(|&format| workload.messages(format).round_trip(format)),
    );
    let mut tasks = Vec::<Task>::new();
    for (&format, encoded) in formats.iter().zip(&encoded) {
        let messages = workload.messages(format);
        tasks.push(Box::new(move || messages.encode(format)));
        tasks.push(Box::new(move || messages.decode(format, encoded)));
    }
    let seconds = race(tasks);
    let measured = (seconds.chunks(2).zip(&encoded)).map(|(seconds, encoded)| Measured {
        bytes: encoded.iter().map(Vec::len).sum::<usize>() as f64,
        encode_seconds: seconds[0],
        decode_seconds: seconds[1],
    });
    let formats = formats.iter().copied().zip(measured).collect();
    Results {
        name: workload.name,
        formats,
    }
}

/// The formats that are timed on a kind of data, in the chart's order.
pub fn contenders(kind: Kind) -> &'static [Format] {
    match kind {
        Kind::Documents => &[Adaptive, MessagePack, MessagePackZstd],
        _ => &[
            Packed,
            Adaptive,
            Bincode2,
            Bincode1,
            Postcard,
            Bitcode,
            PostcardZstd,
            BitcodeZstd,
            MessagePackZstd,
        ],
    }
}

/// Each file as one message. It is measured once, so the tables and the chart agree.
pub fn corpus(kind: Kind) -> &'static [Results] {
    static RESULTS: [OnceLock<Vec<Results>>; Kind::ALL.len()] =
        [const { OnceLock::new() }; Kind::ALL.len()];
    RESULTS[kind as usize].get_or_init(|| map_files(kind, |file| measure(file, contenders(kind))))
}

/// `format`'s size, encoding speed and decoding speed, each as a mean ratio to `peer`'s.
pub fn mean_ratios(results: &[Results], format: Format, peer: Format) -> [f64; 3] {
    let figures: [fn(Measured) -> f64; 3] = [
        |measured| measured.bytes,
        |measured| measured.encode_seconds.recip(),
        |measured| measured.decode_seconds.recip(),
    ];
    figures.map(|figure| {
        geometric_mean((results.iter()).map(|row| figure(row.of(format)) / figure(row.of(peer))))
    })
}

/// Prints the first format's speed as a ratio to each of the others.
pub fn print_speeds(title: &str, results: &[Results], formats: &[Format]) {
    if results.is_empty() {
        return;
    }
    let (ours, peers) = (formats[0], &formats[1..]);
    let row = |label: &str, results: &[Results]| {
        let ratios = peers.iter().map(|&peer| mean_ratios(results, ours, peer));
        table::row(
            label,
            ratios.map(|[_, encode, decode]| format!("{encode:.2} / {decode:.2}")),
        )
    };
    let mut rows = vec![table::row(
        "encode / decode",
        peers.iter().map(|peer| peer.name()),
    )];
    rows.extend(results.chunks(1).map(|one| row(one[0].name, one)));
    rows.push(row("mean", results));
    table::print(
        &format!("{title}: {} speed ÷ the peer's", ours.name()),
        &rows,
    );
}

/// Measures the workloads, and prints their speeds.
pub fn compare(title: &str, workloads: &[Workload], formats: &[Format]) {
    let results = Vec::from_iter(workloads.iter().map(|workload| measure(workload, formats)));
    print_speeds(title, &results, formats);
}
