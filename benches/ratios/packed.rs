//! The packed format's speed.

use std::hint::black_box;

use crate::measure::{self, measure, print_speeds};
use crate::support::corpus::Kind;
use crate::support::formats::Format::{self, *};
use crate::support::workload::{Workload, map_files};
use crate::support::{generated, table};
use crate::timing::race;

const FORMATS: [Format; 5] = [Packed, Bincode2, Postcard, Bincode1, Bitcode];

pub fn print_corpus() {
    for kind in [Kind::Tables, Kind::Logs] {
        print_speeds(kind.name(), measure::corpus(kind), &FORMATS);
    }
}

pub fn print_adapters() {
    let formats = [PackedAdapted, Packed, Bincode2, Postcard];
    let tables = map_files(Kind::Tables, |file| measure(file, &formats));
    print_speeds(Kind::Tables.name(), &tables, &formats);
    measure::compare("Small messages", &generated::small_messages(), &formats);
}

pub fn print_field_kinds() {
    let workloads = generated::one_kind_of_field();
    measure::compare(
        "Structs of one kind of field",
        &workloads,
        &[Packed, Bincode2],
    );
}

pub fn print_small_messages() {
    measure::compare("Small messages", &generated::small_messages(), &FORMATS);
}

pub fn print_byte_data() {
    measure::compare("Byte data", &generated::byte_data(), &FORMATS);
    print_plain_copy();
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

pub fn print_streams() {
    let title = "Decoding through a `BufReader`: time ÷ the time from a slice";
    let heading = ["`messages`", "`from_reader`"];
    table::print_ratios(title, &heading, &map_files(Kind::Tables, stream_times));
    let small = Vec::from_iter(generated::small_messages().iter().map(stream_times));
    table::print_ratios(title, &heading, &small);
}

fn stream_times(workload: &Workload) -> (&'static str, Vec<f64>) {
    let (name, messages) = (workload.name, workload.messages(Packed));
    let encoded = messages.round_trip(Packed);
    let stream = encoded.concat();
    let seconds = race(vec![
        Box::new(|| messages.decode(Packed, &encoded)),
        Box::new(|| messages.decode_by_iterator(&stream)),
        Box::new(|| messages.decode_from_reader(&stream)),
    ]);
    (name, vec![seconds[1] / seconds[0], seconds[2] / seconds[0]])
}

pub fn print_scaling() {
    let mut rows = vec![table::row("about", ["encode", "decode"])];
    for (name, megabytes) in [("1 MB", 1), ("10 MB", 10), ("100 MB", 100)] {
        let measured = measure(&generated::scaled(name, megabytes), &[Packed]).of(Packed);
        let seconds = [measured.encode_seconds, measured.decode_seconds];
        let cells = seconds.map(|seconds| format!("{:.2}", seconds * 1e9 / measured.bytes));
        rows.push(table::row(name, cells));
    }
    table::print("Game states in one message: nanoseconds a byte", &rows);
}
