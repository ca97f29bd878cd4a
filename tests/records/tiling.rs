//! What the readers of ranges that tile a file report together. The fuzz target uses it too.

use std::io::{Cursor, Read};
use std::ops::Range;

use serde_bytes::ByteBuf;
use serde_elias::adaptive::RecordReader;
use serde_elias::{ErrorKind, Options};

type Record = (u32, ByteBuf);

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Record(Record),
    Damage(Range<u64>, String),
    Error(ErrorKind, String),
}

#[derive(Debug, Default, PartialEq)]
pub struct Report {
    pub items: Vec<Item>,
    pub segments: u64,
    pub unfinished_runs: u64,
    pub finished_readers: u64,
}

impl Report {
    pub fn of_whole(file: &[u8], options: Options) -> Self {
        let mut report = Self::default();
        report.add(RecordReader::with_options(file, options).skip_damage());
        report
    }

    pub fn of_ranges(file: &[u8], options: Options, cuts: &[u64]) -> Self {
        let mut report = Self::default();
        for range in ranges(file, cuts) {
            let reader = RecordReader::with_options(Cursor::new(file), options).skip_damage();
            report.add(reader.range(range).unwrap());
        }
        report
    }

    fn add(&mut self, mut reader: RecordReader<impl Read, Record>) {
        while let Some(item) = reader.next() {
            self.items.push(match item {
                Ok(record) => Item::Record(record),
                Err(error) if error.kind() == ErrorKind::Damaged => {
                    Item::Damage(reader.last_damage().unwrap(), error.to_string())
                }
                Err(error) => Item::Error(error.kind(), error.to_string()),
            });
        }
        self.segments += reader.segments();
        self.unfinished_runs += reader.unfinished_runs();
        self.finished_readers += u64::from(reader.is_finished());
    }
}

/// The ranges between `cuts`, in order, from the start of the file to its end.
pub fn ranges(file: &[u8], cuts: &[u64]) -> Vec<Range<u64>> {
    let mut edges = [&[0, file.len() as u64], cuts].concat();
    edges.sort_unstable();
    edges.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
