//! Messages that must each decode alone: our dictionary against zstd's, and against bincode 2.

use std::cell::RefCell;
use std::hint::black_box;
use std::rc::Rc;

use serde_elias::adaptive::Dictionary;

use super::corpus::{self, Data, Kind, Visitor, split::Split};
use super::zstd_dictionary::ZstdDictionary;

/// How many of a file's messages a timed task takes.
const MOST_TIMED: usize = 2000;
/// zstd refuses to train on a handful of samples.
const FEWEST_RECORDS: usize = 20;

/// One way to send a file's messages. Every round trip has been checked.
pub struct Contender {
    pub name: &'static str,
    pub bytes_a_message: f64,
    pub dictionary_bytes: Option<usize>,
    pub encode: Box<dyn Fn()>,
    pub decode: Box<dyn Fn()>,
}

impl Contender {
    fn new<R: Data>(
        name: &'static str,
        dictionary_bytes: Option<usize>,
        messages: &[R],
        encode: impl Fn(&R) -> Vec<u8> + 'static,
        decode: impl Fn(&[u8]) -> R + 'static,
    ) -> Self {
        let mut encoded: Vec<_> = messages.iter().map(&encode).collect();
        for (bytes, message) in encoded.iter().zip(messages) {
            assert!(decode(bytes) == *message, "{name} changed the data");
        }
        let total: usize = encoded.iter().map(Vec::len).sum();
        encoded.truncate(MOST_TIMED);
        let timed = messages[..encoded.len()].to_vec();
        Self {
            name,
            bytes_a_message: total as f64 / messages.len() as f64,
            dictionary_bytes,
            encode: Box::new(move || {
                for message in black_box(&timed) {
                    black_box(&encode(message));
                }
            }),
            decode: Box::new(move || {
                for bytes in black_box(&encoded) {
                    black_box(&decode(bytes));
                }
            }),
        }
    }

    fn ours<R: Data>(samples: &[R], messages: &[R]) -> Self {
        let sender = Rc::new(Dictionary::train(samples).expect("adaptive carries the samples"));
        let receiver = Rc::clone(&sender);
        Self::new(
            "our dictionary",
            Some(sender.as_bytes().len()),
            messages,
            move |message| sender.encode(message).expect("any value encodes"),
            move |bytes| receiver.decode(bytes).expect("a valid message"),
        )
    }

    /// Over MessagePack with names for documents, and over postcard for the rest.
    fn zstd<R: Data>(kind: Kind, samples: &[R], messages: &[R]) -> Self {
        let write = move |record: &R| match kind {
            Kind::Documents => rmp_serde::to_vec_named(record).expect("it carries the record"),
            _ => postcard::to_stdvec(record).expect("it carries the record"),
        };
        let read = move |plain: &[u8]| match kind {
            Kind::Documents => rmp_serde::from_slice(plain).expect("a valid message"),
            _ => postcard::from_bytes(plain).expect("a valid message"),
        };
        let write_all = |records: &[R]| Vec::from_iter(records.iter().map(write));
        let dictionary = ZstdDictionary::train(&write_all(samples), &write_all(messages));
        let size = dictionary.size;
        let sender = Rc::new(RefCell::new(dictionary));
        let receiver = Rc::clone(&sender);
        Self::new(
            "zstd's dictionary",
            Some(size),
            messages,
            move |message| sender.borrow_mut().compress(&write(message)),
            move |bytes| read(receiver.borrow_mut().decompress(bytes)),
        )
    }

    fn bincode<R: Data>(messages: &[R]) -> Self {
        use bincode2::{config::standard, serde};
        Self::new(
            "bincode 2",
            None,
            messages,
            |message| serde::encode_to_vec(message, standard()).expect("it carries the record"),
            |bytes| (serde::borrow_decode_from_slice(bytes, standard()).expect("it is valid")).0,
        )
    }
}

/// Hands `measure` the name and the contenders, ours first, of each file that has many records.
pub fn for_each_file(kind: Kind, split: Split, measure: &mut Measure) {
    corpus::visit(super::corpus_folder(), kind, &mut Files { split, measure });
}

type Measure<'a> = dyn FnMut(&'static str, &[Contender]) + 'a;

struct Files<'a, 'b> {
    split: Split,
    measure: &'a mut Measure<'b>,
}

impl Visitor for Files<'_, '_> {
    fn file<W: Data, R: Data>(&mut self, kind: Kind, name: &'static str, _: W, records: Vec<R>) {
        if records.len() < FEWEST_RECORDS {
            return;
        }
        let (samples, messages) = self.split.apply(&records);
        let mut contenders = vec![
            Contender::ours(&samples, &messages),
            Contender::zstd(kind, &samples, &messages),
        ];
        if kind != Kind::Documents {
            contenders.push(Contender::bincode(&messages));
        }
        (self.measure)(name, &contenders);
    }
}
