//! Compares sizes on the corpus. Every round trip is checked.
//!
//! Arguments name the sections to run. With none, all run.

mod dictionary;
#[path = "../../tests/common/heap.rs"]
mod heap;
mod memory;
mod rows;
#[path = "../support/mod.rs"]
mod support;
mod worst_cases;

use serde_elias::adaptive;
use support::corpus::{self, Data, Kind, Visitor};
use support::formats::Format::{self, *};
use support::table;
use support::workload::{Sizes, Workload, map_files};

fn main() {
    support::run_sections(
        &[
            ("whole", print_whole),
            ("records", print_records),
            ("rows", rows::print),
            ("dictionary", dictionary::print_shuffled),
            ("drift", dictionary::print_drifting),
            ("memory", memory::print),
            ("worst", worst_cases::print),
        ],
        &[],
    );
}

fn print_whole() {
    for kind in Kind::ALL {
        let (plain, compressed): (&[Format], &[Format]) = match kind {
            Kind::Documents => (&[MessagePack], &[MessagePackZstd, MessagePackZstd19]),
            _ => (
                &[
                    Packed,
                    PackedAdapted,
                    PackedDecimal,
                    Bincode1,
                    Bincode2,
                    Postcard,
                    Bitcode,
                ],
                &[PostcardZstd, BitcodeZstd, PostcardZstd19],
            ),
        };
        let formats = [&[Adaptive], plain, compressed].concat();
        let sizes = map_files(kind, |file| file.sizes(&formats));
        if sizes.is_empty() {
            continue;
        }
        let title = format!("{}, each file as one message", kind.name());
        table::print(&title, &table::size_rows(&sizes, &formats));

        let ratios = sizes.iter().map(|(name, sizes)| {
            let peers = sizes[1 + plain.len()..].iter();
            (
                *name,
                peers.map(|&peer| peer as f64 / sizes[0] as f64).collect(),
            )
        });
        table::print_ratios(
            &format!("{}: the peer's size ÷ adaptive's", kind.name()),
            &Vec::from_iter(compressed.iter().map(|format| format.name())),
            &Vec::from_iter(ratios),
        );
    }
}

/// Sizes with one record a message.
struct ByRecord {
    /// Adaptive is the first.
    formats: &'static [Format],
    sizes: Vec<Sizes>,
    /// For each file, the number of messages and what each costs more than in one adaptive list.
    costs: Vec<[String; 2]>,
}

impl Visitor for ByRecord {
    fn file<W: Data, R: Data>(&mut self, _: Kind, name: &'static str, _: W, records: Vec<R>) {
        let count = records.len();
        let list = adaptive::to_bytes(&records).expect("adaptive carries the corpus");
        let sizes = Workload::separate(name, records).sizes(self.formats);
        let extra = (sizes.1[0] as f64 - list.len() as f64) / count as f64;
        self.sizes.push(sizes);
        self.costs.push([count.to_string(), format!("{extra:.2}")]);
    }
}

fn print_records() {
    for kind in Kind::ALL {
        let mut files = ByRecord {
            formats: match kind {
                Kind::Documents => &[Adaptive, MessagePack],
                _ => &[
                    Adaptive,
                    Packed,
                    PackedAdapted,
                    PackedDecimal,
                    Bincode2,
                    Postcard,
                ],
            },
            sizes: Vec::new(),
            costs: Vec::new(),
        };
        corpus::visit(support::corpus_folder(), kind, &mut files);
        if files.sizes.is_empty() {
            continue;
        }
        let mut rows = table::size_rows(&files.sizes, files.formats);
        rows[0].extend(["messages", "adaptive, more a message than whole"].map(String::from));
        for (row, costs) in rows[1..].iter_mut().zip(files.costs) {
            row.extend(costs);
        }
        table::print(&format!("{}, one record a message", kind.name()), &rows);
    }
}
