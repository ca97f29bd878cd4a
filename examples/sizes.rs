//! Compares sizes on generated data, which needs no download. Every round trip is checked.

#[path = "../benches/support/mod.rs"]
mod support;

use support::{formats::Format, generated, table::print_sizes};

fn main() {
    print_sizes("Realistic data", &generated::realistic(), &Format::MAIN);
    print_sizes("The worst case", &generated::random(), &Format::MAIN);
    print_sizes(
        "Where zstd wins",
        &generated::repetitive(),
        &[Format::Adaptive, Format::PostcardZstd],
    );
    println!(
        "The adapters are those that `explain` suggests. \"One decimal\" is on the whole message."
    );
    println!("Means are geometric. Above 1, the column's format is the larger.");
}
