//! Prints our speed as a ratio to each peer's, measured side by side.
//!
//! Arguments name the sections to run. With none, or with `all`, all run but `chart`, which
//! rewrites docs/chart.svg. `all chart` draws it from the figures in the tables.

mod adaptive;
mod chart;
mod codec;
mod dictionary;
mod measure;
mod packed;
#[path = "../support/mod.rs"]
mod support;
mod timing;

fn main() {
    support::run_sections(
        &[
            ("packed", packed::print_corpus),
            ("adapters", packed::print_adapters),
            ("fields", packed::print_field_kinds),
            ("small", packed::print_small_messages),
            ("bytes", packed::print_byte_data),
            ("streams", packed::print_streams),
            ("scaling", packed::print_scaling),
            ("codec", codec::print),
            ("adaptive", adaptive::print_corpus),
            ("zstd19", adaptive::print_against_level_19),
            ("random", adaptive::print_random),
            ("start", adaptive::print_start),
            ("dictionary", dictionary::print),
        ],
        &[("chart", chart::write)],
    );
}
