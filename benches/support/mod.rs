//! The workloads and formats shared by the `sizes` example and all the benchmarks.
//!
//! From the top down, each file uses only those below it:
//!
//! | file | what it holds |
//! |---|---|
//! | `table` | prints Markdown tables |
//! | `generated` | seeded workloads, which need no download |
//! | `workload` | a named list of messages, with and without adapters |
//! | `adapted` | the workloads' types with the adapters that `explain` suggests |
//! | `messages` | a list of messages, with its type erased |
//! | `standalone`, `zstd_dictionary` | messages that each decode alone, and the peer for them |
//! | `formats` | our formats and their peers |
//! | `corpus` | loads the real data |
//! | `weapon` | an enum that `generated` and `adapted` share |

// Each of those programs uses a different part.
#![allow(dead_code)]

mod adapted;
pub mod corpus;
pub mod formats;
pub mod generated;
pub mod messages;
pub mod standalone;
pub mod table;
mod weapon;
pub mod workload;
mod zstd_dictionary;

use std::path::Path;

pub fn corpus_folder() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus"))
}

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// `cargo test --all-targets` also starts the benchmarks, but without this flag.
pub fn is_benchmark_run() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}

/// A part of a benchmark, which an argument names.
pub type Section = (&'static str, fn());

/// Runs the sections that the arguments name. `all`, or no argument, stands for the `usual` ones.
pub fn run_sections(usual: &[Section], on_request: &[Section]) {
    if !is_benchmark_run() {
        return;
    }
    let mut names: Vec<String> = std::env::args().skip(1).collect();
    names.retain(|name| name != "--bench");
    if names.is_empty() {
        names.push("all".into());
    }
    let known = || usual.iter().chain(on_request);
    let mut wanted = Vec::new();
    for name in names {
        match known().find(|section| section.0 == name) {
            Some(section) => wanted.push(section),
            None if name == "all" => wanted.extend(usual),
            None => {
                let known: Vec<_> = known().map(|section| section.0).collect();
                eprintln!(
                    "no section is called {name}; there are {}",
                    known.join(", ")
                );
                std::process::exit(2);
            }
        }
    }
    wanted.iter().for_each(|(_, run)| run());
}
