//! The corpus: real tables, logs and documents, and seeded workloads for what they lack.
//!
//! This module stands alone, on serde, serde_json and csv.
//!
//! | file | what it holds |
//! |---|---|
//! | `tables`, `logs`, `documents` | the real files of each kind |
//! | `readings`, `candles` | the seeded workloads |
//! | `split` | divides records into a dictionary's samples and its messages |

pub mod candles;
mod documents;
mod logs;
mod readings;
pub mod split;
mod tables;

use std::path::Path;

use serde::{Serialize, de::DeserializeOwned};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Tables,
    Logs,
    /// Files with no schema, as `serde_json::Value`.
    Documents,
    /// Not real data, and so left out of the means of the others.
    Generated,
}

impl Kind {
    pub const REAL: [Self; 3] = [Self::Tables, Self::Logs, Self::Documents];
    pub const ALL: [Self; 4] = [Self::Tables, Self::Logs, Self::Documents, Self::Generated];

    pub fn name(self) -> &'static str {
        match self {
            Self::Tables => "Tables",
            Self::Logs => "Logs",
            Self::Documents => "Documents",
            Self::Generated => "Generated",
        }
    }
}

pub trait Data: Clone + Serialize + DeserializeOwned + PartialEq + 'static {}

impl<T: Clone + Serialize + DeserializeOwned + PartialEq + 'static> Data for T {}

pub trait Visitor {
    /// Takes one file, as a whole and cut into records. Some files are a single record.
    ///
    /// Decode a log before returning: its lines find their columns through the thread.
    fn file<W: Data, R: Data>(&mut self, kind: Kind, name: &'static str, whole: W, records: Vec<R>);
}

/// Loads each file of one kind from `folder`. Exits with advice if a download is missing.
pub fn visit(folder: &Path, kind: Kind, visitor: &mut impl Visitor) {
    match kind {
        Kind::Tables => tables::visit(folder, visitor),
        Kind::Logs => logs::visit(&folder.join("logs"), visitor),
        Kind::Documents => documents::visit(folder, visitor),
        Kind::Generated => list(visitor, kind, "converted readings", readings::generate()),
    }
}

fn list(visitor: &mut impl Visitor, kind: Kind, name: &'static str, records: Vec<impl Data>) {
    visitor.file(kind, name, records.clone(), records);
}

fn single(visitor: &mut impl Visitor, kind: Kind, name: &'static str, value: impl Data) {
    visitor.file(kind, name, value.clone(), vec![value]);
}

fn read(path: &Path) -> Vec<u8> {
    std::fs::read(path).unwrap_or_else(|error| {
        eprintln!("cannot read {}: {error}", path.display());
        eprintln!("download the corpus with benches/fetch-corpus.sh");
        std::process::exit(1)
    })
}

fn json<T: DeserializeOwned>(path: &Path) -> T {
    serde_json::from_slice(&read(path))
        .unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A linear congruential generator, so that no dependency's update changes the figures.
struct Random(u64);

impl Random {
    fn new() -> Self {
        Self(1975)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.0 = (self.0.wrapping_mul(6_364_136_223_846_793_005)).wrapping_add(1);
        (((self.0 >> 32) * limit as u64) >> 32) as usize
    }
}
