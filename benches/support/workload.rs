//! A named list of messages, with its type erased.

use std::hint::black_box;
use std::io::BufReader;

use serde::{Serialize, de::DeserializeOwned};

use super::corpus::{self, Data, Kind, Visitor};
use super::formats::Format;
use super::table::Sizes;

pub trait Message: Serialize + DeserializeOwned + PartialEq + 'static {}

impl<T: Serialize + DeserializeOwned + PartialEq + 'static> Message for T {}

pub struct Workload {
    pub name: &'static str,
    pub messages: Box<dyn Messages>,
}

impl Workload {
    /// One message that holds the whole value.
    pub fn whole(name: &'static str, value: impl Message) -> Self {
        Self::separate(name, vec![value])
    }

    /// Many messages, each encoded on its own.
    pub fn separate(name: &'static str, messages: Vec<impl Message>) -> Self {
        Self {
            name,
            messages: Box::new(messages),
        }
    }

    pub fn sizes(&self, formats: &[Format]) -> Sizes {
        let size = |&format| self.messages.round_trip(format).iter().map(Vec::len).sum();
        (self.name, formats.iter().map(size).collect())
    }
}

/// Measures each file of one kind, as one message.
pub fn map_files<T>(kind: Kind, mut measure: impl FnMut(&Workload) -> T) -> Vec<T> {
    struct Whole<'a>(&'a mut dyn FnMut(Workload));

    impl Visitor for Whole<'_> {
        fn file<W: Data, R: Data>(&mut self, _: Kind, name: &'static str, whole: W, _: Vec<R>) {
            self.0(Workload::whole(name, whole));
        }
    }

    let mut results = Vec::new();
    let mut visitor = Whole(&mut |workload| results.push(measure(&workload)));
    corpus::visit(super::corpus_folder(), kind, &mut visitor);
    results
}

pub trait Messages {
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

impl<T: Message> Messages for Vec<T> {
    fn round_trip(&self, format: Format) -> Vec<Vec<u8>> {
        let (mut encoded, mut decoded) = (Vec::new(), Vec::<T>::new());
        format.encode(self, &mut |bytes| encoded.push(bytes));
        format.decode(&encoded, &mut |message| decoded.push(message));
        assert!(decoded == *self, "{} changed the data", format.name());
        encoded
    }

    fn encode(&self, format: Format) {
        format.encode(black_box(self), &mut discard);
    }

    fn decode(&self, format: Format, encoded: &[Vec<u8>]) {
        format.decode::<T>(black_box(encoded), &mut discard);
    }

    fn decode_from_reader(&self, stream: &[u8]) {
        let mut reader = BufReader::new(black_box(stream));
        for _ in self {
            discard::<T>(serde_elias::from_reader(&mut reader).expect("a valid message"));
        }
    }

    fn decode_by_iterator(&self, stream: &[u8]) {
        for message in serde_elias::messages(BufReader::new(black_box(stream))) {
            discard::<T>(message.expect("a valid message"));
        }
    }
}
