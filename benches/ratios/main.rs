//! Prints our speed as a ratio to each peer's, measured side by side.
//!
//! Arguments name the sections to run. With none, all run but `chart`, which rewrites
//! docs/chart.svg.

mod chart;
mod codec;
#[path = "../support/mod.rs"]
mod support;
mod timing;

use std::hint::black_box;

use support::formats::Format::{self, *};
use support::{corpus::Corpus, generated, geometric_mean, table, workload::Workload};
use timing::{Task, race};

/// One format's results on one workload.
#[derive(Clone, Copy)]
struct Measured {
    bytes: f64,
    encode_seconds: f64,
    decode_seconds: f64,
}

fn measure(workload: &Workload, formats: &[Format]) -> Vec<Measured> {
    let messages = &workload.messages;
    let encoded: Vec<_> = formats
        .iter()
        .map(|&format| messages.round_trip(format))
        .collect();
    let mut tasks = Vec::<Task>::new();
    for (&format, encoded) in formats.iter().zip(&encoded) {
        tasks.push(Box::new(move || messages.encode(format)));
        tasks.push(Box::new(move || messages.decode(format, encoded)));
    }
    (race(tasks).chunks(2).zip(&encoded))
        .map(|(seconds, encoded)| Measured {
            bytes: encoded.iter().map(Vec::len).sum::<usize>() as f64,
            encode_seconds: seconds[0],
            decode_seconds: seconds[1],
        })
        .collect()
}

/// Prints the first format's speed as a ratio to each of the others.
fn print_speeds(title: &str, workloads: &[Workload], formats: &[Format]) {
    let results: Vec<_> = workloads
        .iter()
        .map(|workload| measure(workload, formats))
        .collect();
    let cells = |results: &[Vec<Measured>]| -> Vec<String> {
        let mean = |peer: usize, seconds: fn(&Measured) -> f64| {
            geometric_mean(
                results
                    .iter()
                    .map(|row| seconds(&row[peer]) / seconds(&row[0])),
            )
        };
        (1..formats.len())
            .map(|peer| {
                let encode = mean(peer, |measured| measured.encode_seconds);
                let decode = mean(peer, |measured| measured.decode_seconds);
                format!("{encode:.2} / {decode:.2}")
            })
            .collect()
    };
    let peers = formats[1..].iter().map(|format| format.name());
    let mut rows = vec![table::row("encode / decode", peers)];
    for (workload, result) in workloads.iter().zip(results.chunks(1)) {
        rows.push(table::row(workload.name, cells(result)));
    }
    rows.push(table::row("mean", cells(&results)));
    table::print(
        &format!("{title}: {} speed ÷ the peer's", formats[0].name()),
        &rows,
    );
}

fn print_plain_copy() {
    let data = serde_bytes::ByteBuf::from(generated::megabyte());
    let encoded = serde_elias::to_bytes(&data).expect("bytes encode");
    let decode = || serde_elias::from_bytes::<serde_bytes::ByteBuf>(black_box(&encoded));
    let seconds = race(vec![
        Box::new(|| drop(black_box(black_box(&data).to_vec()))),
        Box::new(|| drop(black_box(serde_elias::to_bytes(black_box(&data))))),
        Box::new(|| drop(black_box(decode()))),
    ]);
    let [encode, decode] = [1, 2].map(|task| seconds[0] / seconds[task]);
    println!("1 MB through `serde_bytes`, speed ÷ a plain copy's: {encode:.2} / {decode:.2}\n");
}

fn print_streams(workloads: &[Workload]) {
    let mut rows = vec![table::row("", ["`messages`", "`from_reader`"])];
    let mut ratios = Vec::new();
    for Workload { name, messages } in workloads {
        let encoded = messages.round_trip(Packed);
        let stream = encoded.concat();
        let seconds = race(vec![
            Box::new(|| messages.decode(Packed, &encoded)),
            Box::new(|| messages.decode_by_iterator(&stream)),
            Box::new(|| messages.decode_from_reader(&stream)),
        ]);
        let ratio = [1, 2].map(|task| seconds[task] / seconds[0]);
        rows.push(table::row(name, ratio.map(|cell| format!("{cell:.2}"))));
        ratios.push(ratio);
    }
    let mean = |task: usize| format!("{:.2}", geometric_mean(ratios.iter().map(|row| row[task])));
    rows.push(table::row("mean", [0, 1].map(mean)));
    table::print(
        "Decoding through a `BufReader`: time ÷ the time from a slice",
        &rows,
    );
}

fn print_scaling() {
    let mut rows = vec![table::row("about", ["encode", "decode"])];
    for (name, megabytes) in [("1 MB", 1), ("10 MB", 10), ("100 MB", 100)] {
        let measured = measure(&generated::scaled(name, megabytes), &[Packed])[0];
        let seconds = [measured.encode_seconds, measured.decode_seconds];
        let cells = seconds.map(|seconds| format!("{:.2}", seconds * 1e9 / measured.bytes));
        rows.push(table::row(name, cells));
    }
    table::print("Game states in one message: nanoseconds a byte", &rows);
}

fn write_chart() {
    let formats = [
        Packed,
        Adaptive,
        Bincode2,
        Bincode1,
        Postcard,
        Bitcode,
        PostcardZstd,
        MessagePackZstd,
    ];
    let corpus = Corpus::load().whole;
    let results: Vec<_> = corpus
        .iter()
        .map(|workload| measure(workload, &formats))
        .collect();
    let baseline = formats
        .iter()
        .position(|&format| format == Bincode2)
        .expect("it is listed");
    let row = |(index, format): (usize, Format)| {
        let mean = |figure: fn(&Measured) -> f64| {
            geometric_mean(
                results
                    .iter()
                    .map(|row| figure(&row[index]) / figure(&row[baseline])),
            )
        };
        let size = mean(|measured| measured.bytes);
        let encode = mean(|measured| measured.encode_seconds.recip());
        let decode = mean(|measured| measured.decode_seconds.recip());
        (format, [size, encode, decode])
    };
    let rows: Vec<_> = formats.into_iter().enumerate().map(row).collect();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/chart.svg");
    let svg = chart::draw(&rows).expect("a string takes any text");
    std::fs::write(path, svg).unwrap_or_else(|error| panic!("cannot write {path}: {error}"));
    println!("wrote docs/chart.svg");
}

const PEERS: [Format; 5] = [Packed, Bincode2, Postcard, Bincode1, Bitcode];

const SECTIONS: [(&str, fn()); 8] = [
    ("packed", || {
        print_speeds("The corpus", &Corpus::load().whole, &PEERS)
    }),
    ("small", || {
        print_speeds("Small messages", &generated::small_messages(), &PEERS)
    }),
    ("bytes", || {
        print_speeds("Byte data", &generated::byte_data(), &PEERS);
        print_plain_copy();
    }),
    ("streams", || {
        print_streams(&Corpus::load().whole);
        print_streams(&generated::small_messages());
    }),
    ("codec", codec::print),
    ("scaling", print_scaling),
    ("adaptive", || {
        let corpus = Corpus::load();
        print_speeds(
            "The corpus",
            &corpus.whole,
            &[Adaptive, MessagePackZstd, PostcardZstd],
        );
        print_speeds("Documents", &corpus.documents, &[Adaptive, MessagePackZstd]);
    }),
    ("chart", write_chart),
];

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let names = SECTIONS.map(|(name, _)| name);
    let mut wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|arg| arg != "--bench")
        .collect();
    if wanted.is_empty() {
        wanted.extend(
            names
                .into_iter()
                .filter(|&name| name != "chart")
                .map(String::from),
        );
    }
    for name in wanted {
        match SECTIONS.iter().find(|section| section.0 == name) {
            Some((_, run)) => run(),
            None => eprintln!(
                "no section is called {name}; there are {}",
                names.join(", ")
            ),
        }
    }
}
