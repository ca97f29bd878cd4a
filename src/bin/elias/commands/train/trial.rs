//! Measures a dictionary on records that it was not trained on.

use serde::de::{Deserialize, DeserializeSeed, Deserializer};
use serde_elias::adaptive::Dictionary;

use crate::json::{Line, Record};
use crate::progress::counted;

/// The records that are held out of training, to test the dictionary on. They are a tenth of all
/// records, or fewer if a tenth would take more than `CAPACITY` bytes.
///
/// Each record gets a *ticket*, a 64-bit hash of its index, and is held out if the ticket is below
/// `bound`. Halving `bound` drops half of the held-out records, evenly across the input.
pub struct Trial {
    /// Each held-out record with its ticket, which is a hash of the record's index.
    records: Vec<(u64, Record)>,
    decoded_size: u64,
    /// A record is held out of training if its ticket (the hash of its index) is below this bound.
    bound: u64,
    pub seen: u64,
}

impl Trial {
    const CAPACITY: u64 = 4 << 20;

    pub fn new() -> Self {
        Self {
            records: Vec::new(),
            decoded_size: 0,
            bound: u64::MAX / 10,
            seen: 0,
        }
    }

    /// Either keeps `record` for testing and returns `None`, or gives it back to be trained on.
    pub fn offer(&mut self, record: Record) -> Option<Record> {
        // Pick records by a Fibonacci hash of their index, which spreads the picks evenly. Simply
        // taking every tenth record would give a biased sample of data that repeats in a cycle.
        let ticket = self.seen.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        self.seen += 1;
        if ticket >= self.bound {
            return Some(record);
        }
        self.decoded_size += record.decoded_size();
        self.records.push((ticket, record));
        while self.decoded_size > Self::CAPACITY && self.records.len() > 1 {
            self.bound /= 2;
            self.records.retain(|&(ticket, _)| ticket < self.bound);
            self.decoded_size = self.records.iter().map(|(_, it)| it.decoded_size()).sum();
        }
        None
    }

    pub fn report(&self, dictionary: &Dictionary) -> Result<String, Box<dyn std::error::Error>> {
        let (mut bytes, mut json_bytes) = (0, 0);
        for (_, record) in &self.records {
            let message = dictionary.encode(record)?;
            bytes += message.len();
            let JsonLen(len) = dictionary.decode(&message)?;
            json_bytes += len;
        }
        let mean = |total: usize| total as f64 / self.records.len() as f64;
        Ok(format!(
            "expect {:.1} bytes a message (JSON takes {:.1}), measured on {} kept from training",
            mean(bytes),
            mean(json_bytes),
            counted(self.records.len() as u64, "record"),
        ))
    }
}

/// Deserializes any value, and keeps only the length in bytes that it has as JSON.
struct JsonLen(usize);

impl<'de> Deserialize<'de> for JsonLen {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut line = Vec::new();
        Line(&mut line).deserialize(deserializer)?;
        Ok(Self(line.trim_ascii_end().len()))
    }
}
