//! The workloads and formats shared by the `sizes` example and all the benchmarks.

// Each of those programs uses a different part.
#![allow(dead_code)]

pub mod corpus;
pub mod formats;
pub mod generated;
pub mod table;
pub mod workload;

pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let logs: Vec<f64> = values.into_iter().map(f64::ln).collect();
    (logs.iter().sum::<f64>() / logs.len() as f64).exp()
}

/// `cargo test --all-targets` also starts the benchmarks, but without this flag.
pub fn is_benchmark_run() -> bool {
    std::env::args().any(|argument| argument == "--bench")
}
