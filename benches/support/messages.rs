//! A list of messages, with its type erased.

use std::hint::black_box;
use std::io::BufReader;

use serde::{Serialize, de::DeserializeOwned};

use super::formats::Format;

pub trait Message: Serialize + DeserializeOwned + PartialEq + 'static {}

impl<T: Serialize + DeserializeOwned + PartialEq + 'static> Message for T {}

pub trait Messages {
    /// The size report of all the messages together.
    fn explain(&self) -> serde_elias::Report;
    /// Encodes the messages, and panics unless they decode to what they were.
    fn round_trip(&self, format: Format) -> Vec<Vec<u8>>;
    fn encode(&self, format: Format);
    fn decode(&self, format: Format, encoded: &[Vec<u8>]);
    /// Decodes packed messages from a `BufReader`, with `from_reader`.
    fn decode_from_reader(&self, stream: &[u8]);
    /// Decodes packed messages from a `BufReader`, with the `messages` iterator.
    fn decode_by_iterator(&self, stream: &[u8]);
}

fn discard<T>(value: T) {
    black_box(&value);
}

pub struct List<T>(pub Vec<T>);

impl<T: Message> Messages for List<T> {
    fn explain(&self) -> serde_elias::Report {
        serde_elias::explain(&self.0).expect("packed carries the workload")
    }

    fn round_trip(&self, format: Format) -> Vec<Vec<u8>> {
        let (mut encoded, mut decoded) = (Vec::new(), Vec::<T>::new());
        format.encode(&self.0, &mut |bytes| encoded.push(bytes));
        format.decode(&encoded, &mut |message| decoded.push(message));
        assert!(decoded == self.0, "{} changed the data", format.name());
        encoded
    }

    fn encode(&self, format: Format) {
        format.encode(black_box(&self.0), &mut discard);
    }

    fn decode(&self, format: Format, encoded: &[Vec<u8>]) {
        format.decode::<T>(black_box(encoded), &mut discard);
    }

    fn decode_from_reader(&self, stream: &[u8]) {
        let mut reader = BufReader::new(black_box(stream));
        for _ in &self.0 {
            discard::<T>(serde_elias::from_reader(&mut reader).expect("a valid message"));
        }
    }

    fn decode_by_iterator(&self, stream: &[u8]) {
        for message in serde_elias::messages(BufReader::new(black_box(stream))) {
            discard::<T>(message.expect("a valid message"));
        }
    }
}
