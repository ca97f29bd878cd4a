//! The adaptive format's speed.

use crate::measure::{self, print_speeds};
use crate::support::corpus::Kind;
use crate::support::formats::Format::*;
use crate::support::workload::{Workload, map_files};
use crate::support::{generated, table};

pub fn print_corpus() {
    for kind in Kind::ALL {
        let mut formats = vec![Adaptive, MessagePackZstd, PostcardZstd, BitcodeZstd];
        formats.retain(|format| format.carries(kind));
        print_speeds(kind.name(), measure::corpus(kind), &formats);
    }
}

/// A race of its own, since so slow an encoder would leave the others few rounds.
pub fn print_against_level_19() {
    for kind in Kind::REAL {
        let formats = match kind {
            Kind::Documents => [Adaptive, MessagePackZstd19],
            _ => [Adaptive, PostcardZstd19],
        };
        let results = map_files(kind, |file| measure::measure(file, &formats));
        print_speeds(kind.name(), &results, &formats);
    }
}

pub fn print_random() {
    let formats = [Adaptive, MessagePackZstd, PostcardZstd, Packed];
    measure::compare("Random data", &generated::random(), &formats);
}

/// A server pays this for each connection. `corpus_sizes` gives the memory.
pub fn print_start() {
    let reading = Workload::separate("one sensor reading", generated::sensor_readings(1));
    let results = measure::measure(&reading, &[Adaptive, MessagePackZstd, MessagePack]);
    let mut rows = vec![table::row("nanoseconds", ["encode", "decode"])];
    for (format, measured) in results.formats {
        let seconds = [measured.encode_seconds, measured.decode_seconds];
        let cells = seconds.map(|seconds| format!("{:.0}", seconds * 1e9));
        rows.push(table::row(format.name(), cells));
    }
    table::print(
        "A new `Encoder` or `Decoder`, and one sensor reading",
        &rows,
    );
}
