//! Compares sizes on the real corpus. Every round trip is checked.

mod support;

use support::{corpus::Corpus, formats::Format, table::print_sizes};

fn main() {
    if !support::is_benchmark_run() {
        return;
    }
    let corpus = Corpus::load();
    print_sizes("Each file as one message", &corpus.whole, &Format::MAIN);
    print_sizes("One message a row", &corpus.by_row, &Format::MAIN);
}
