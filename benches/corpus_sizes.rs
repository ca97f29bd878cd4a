//! Compares sizes on the real corpus. Every round trip is checked.

mod support;

use support::{corpus::Corpus, formats::Format::*, table::print_sizes};

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let corpus = Corpus::load();
    let formats = [
        Packed,
        Adaptive,
        Bincode1,
        Bincode2,
        Postcard,
        Bitcode,
        PostcardZstd,
    ];
    print_sizes("Each file as one message", &corpus.whole, &formats);
    print_sizes(
        "One message a row",
        &corpus.by_row,
        &[Packed, Adaptive, Bincode2, Postcard],
    );
    print_sizes(
        "As `serde_json::Value`",
        &corpus.documents,
        &[Adaptive, MessagePack, MessagePackZstd],
    );
}
