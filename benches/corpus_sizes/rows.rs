//! The size of tables whose rows are JSON arrays.
//!
//! These are other forms of files that the corpus has already, so they count in no other mean.

use serde::ser::{Serialize, SerializeTuple, Serializer};
use serde_elias::adaptive;
use serde_json::Value;

use crate::support::corpus::{self, Data, Kind, Visitor, candles};
use crate::support::{self, geometric_mean, table};

const HEADING: [&str; 5] = [
    "adaptive",
    "adaptive, as tuples",
    "JSON",
    "JSON + zstd",
    "JSON + zstd 19",
];

struct Tuple<'a>(&'a [Value]);

impl Serialize for Tuple<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut tuple = serializer.serialize_tuple(self.0.len())?;
        (self.0.iter()).try_for_each(|value| tuple.serialize_element(value))?;
        tuple.end()
    }
}

/// A record's fields in their order, if it is a struct.
fn fields_of(record: &impl Serialize) -> Option<Vec<Value>> {
    // Unless it is asked for names, MessagePack writes a struct as an array.
    rmp_serde::from_slice(&rmp_serde::to_vec(record).ok()?).ok()
}

/// The bytes in each format of [`HEADING`], if the records have 5 to 16 fields.
fn sizes(records: &[impl Serialize]) -> Option<[usize; 5]> {
    let is_row = |row: &Vec<Value>| (5..=16).contains(&row.len());
    let rows = records
        .iter()
        .map(|record| fields_of(record).filter(is_row));
    let rows: Vec<_> = rows.collect::<Option<_>>()?;
    let tuples = Vec::from_iter(rows.iter().map(|row| Tuple(row)));
    let [arrays, tuples] = [adaptive::to_bytes(&rows), adaptive::to_bytes(&tuples)].map(|bytes| {
        let bytes = bytes.expect("adaptive carries the rows");
        let decoded: Vec<Vec<Value>> = adaptive::from_bytes(&bytes).expect("a valid message");
        assert!(decoded == rows, "adaptive changed the data");
        bytes.len()
    });
    let json = serde_json::to_vec(&rows).expect("JSON carries the rows");
    let zstd = |level| {
        zstd::bulk::compress(&json, level)
            .expect("zstd takes any bytes")
            .len()
    };
    Some([arrays, tuples, json.len(), zstd(3), zstd(19)])
}

struct Files(Vec<(&'static str, [usize; 5])>);

impl Visitor for Files {
    fn file<W: Data, R: Data>(&mut self, _: Kind, name: &'static str, _: W, records: Vec<R>) {
        self.0.extend(sizes(&records).map(|sizes| (name, sizes)));
    }
}

pub fn print() {
    let mut rows = vec![table::row("bytes", HEADING)];
    for kind in [Kind::Tables, Kind::Logs] {
        let mut files = Files(Vec::new());
        corpus::visit(support::corpus_folder(), kind, &mut files);
        rows.extend(files.0.iter().map(|(name, sizes)| table::row(name, sizes)));
        if !files.0.is_empty() {
            let means = (0..HEADING.len()).map(|format| {
                let ratios =
                    (files.0.iter()).map(|(_, sizes)| sizes[format] as f64 / sizes[0] as f64);
                format!("{:.2}", geometric_mean(ratios))
            });
            let label = format!("{}, mean ÷ adaptive", kind.name().to_lowercase());
            rows.push(table::row(&label, means));
        }
    }
    rows.extend(sizes(&candles::generate()).map(|sizes| table::row("generated candles", sizes)));
    table::print("Rows as arrays, each file as one message", &rows);
}
