//! A named list of messages, with its type erased.

use std::cell::OnceCell;
use std::hint::black_box;
use std::io::BufReader;

use serde::{Serialize, de::DeserializeOwned};

use super::adapted;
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
            messages: Box::new(List::new(name, messages)),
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

pub struct List<T> {
    name: &'static str,
    plain: Vec<T>,
    adapted: OnceCell<Option<Box<dyn Messages>>>,
}

impl<T: Message> List<T> {
    pub fn new(name: &'static str, plain: Vec<T>) -> Self {
        let adapted = OnceCell::new();
        Self {
            name,
            plain,
            adapted,
        }
    }

    /// The messages to pack in place of the plain ones, if the format wants adapters and any help.
    fn adapted(&self, format: Format) -> Option<&dyn Messages> {
        if format != Format::PackedAdapted {
            return None;
        }
        let follow_hints = || adapted::follow_hints(self.name, self);
        self.adapted.get_or_init(follow_hints).as_deref()
    }
}

impl<T: Message> Messages for List<T> {
    fn explain(&self) -> serde_elias::Report {
        serde_elias::explain(&self.plain).expect("packed carries the workload")
    }

    fn round_trip(&self, format: Format) -> Vec<Vec<u8>> {
        if let Some(adapted) = self.adapted(format) {
            return adapted.round_trip(Format::Packed);
        }
        let (mut encoded, mut decoded) = (Vec::new(), Vec::<T>::new());
        format.encode(&self.plain, &mut |bytes| encoded.push(bytes));
        format.decode(&encoded, &mut |message| decoded.push(message));
        assert!(decoded == self.plain, "{} changed the data", format.name());
        encoded
    }

    fn encode(&self, format: Format) {
        match self.adapted(format) {
            Some(adapted) => adapted.encode(Format::Packed),
            None => format.encode(black_box(&self.plain), &mut discard),
        }
    }

    fn decode(&self, format: Format, encoded: &[Vec<u8>]) {
        match self.adapted(format) {
            Some(adapted) => adapted.decode(Format::Packed, encoded),
            None => format.decode::<T>(black_box(encoded), &mut discard),
        }
    }

    fn decode_from_reader(&self, stream: &[u8]) {
        let mut reader = BufReader::new(black_box(stream));
        for _ in &self.plain {
            discard::<T>(serde_elias::from_reader(&mut reader).expect("a valid message"));
        }
    }

    fn decode_by_iterator(&self, stream: &[u8]) {
        for message in serde_elias::messages(BufReader::new(black_box(stream))) {
            discard::<T>(message.expect("a valid message"));
        }
    }
}
