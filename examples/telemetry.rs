//! Streams telemetry through a file in each format, one reading at a time.

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufReader, BufWriter, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_elias::adaptive::{RecordReader, RecordWriter};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Reading {
    sensor: String,
    unix_millis: u64,
    celsius: f32,
}

fn readings() -> impl Iterator<Item = Reading> {
    (0..100_000u32).map(|n| Reading {
        sensor: ["inlet", "boiler", "outlet"][n as usize % 3].into(),
        unix_millis: 1_760_000_000_000 + u64::from(n) * 250,
        celsius: (600.0 + 50.0 * (n as f32 / 900.0).sin()).round() / 10.0,
    })
}

/// Reads the file back, and prints its size.
fn check(
    format: &str,
    path: &Path,
    mut stored: impl Iterator<Item = serde_elias::Result<Reading>>,
) -> Result<(), Box<dyn Error>> {
    for expected in readings() {
        assert_eq!(stored.next().transpose()?, Some(expected));
    }
    assert!(stored.next().is_none());
    println!("{format}: {} bytes", fs::metadata(path)?.len());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::temp_dir().join(format!("telemetry-{}.bin", std::process::id()));

    let mut file = BufWriter::new(File::create_new(&path)?);
    for reading in readings() {
        serde_elias::to_writer(&mut file, &reading)?;
    }
    file.into_inner()?.flush()?;
    let messages = serde_elias::messages(BufReader::new(File::open(&path)?));
    check("packed", &path, messages)?;

    let mut records = RecordWriter::new(File::create(&path)?);
    for reading in readings() {
        records.write(&reading)?;
    }
    records.finish()?;
    check("adaptive", &path, RecordReader::new(File::open(&path)?))?;

    Ok(fs::remove_file(path)?)
}
