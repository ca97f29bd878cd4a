//! Measures a dictionary on records that it was not trained on.

use serde::de::{Deserialize, DeserializeSeed, Deserializer};
use serde_elias::adaptive::Dictionary;

use crate::json::{Line, Record};
use crate::progress::counted;

/// The held-out records: a tenth of all, or fewer if those would take more than `CAPACITY` bytes.
///
/// Each record draws a ticket, which is a 64-bit hash of its number. Halving the bound on tickets
/// drops half of the held-out records, evenly through the input.
pub struct Trial {
    /// Each record with its ticket.
    records: Vec<(u64, Record)>,
    decoded_size: u64,
    /// A record is held out if its ticket is below this bound.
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

    /// Holds the record out, or returns it to be trained on.
    pub fn offer(&mut self, record: Record) -> Option<Record> {
        // Fibonacci hashing spreads the tickets evenly. Taking every tenth record instead could
        // fall in with a cycle in the data.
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

/// The length of a message as JSON.
struct JsonLen(usize);

impl<'de> Deserialize<'de> for JsonLen {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut line = Vec::new();
        Line(&mut line).deserialize(deserializer)?;
        Ok(Self(line.trim_ascii_end().len()))
    }
}
