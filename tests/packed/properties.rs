//! What holds for every packed message.

use std::io::BufReader;

use crate::common::rich::Rich;
use crate::common::{Trickle, kind};
use fastrand::Rng;
use serde_elias::*;

#[test]
fn every_way_to_encode_gives_the_same_bytes() {
    let mut samples = Rich::samples(1500);
    samples.push(Rich::List(samples.clone()));
    for value in samples {
        let bytes = to_bytes(&value).unwrap();
        assert_eq!(serialized_size(&value).unwrap(), bytes.len() as u64);
        assert_eq!(
            explain(&value).unwrap().total_bits(),
            serialized_bits(&value).unwrap()
        );

        let mut written = vec![1, 2, 3];
        to_writer(&mut written, &value).unwrap();
        assert!(written[3..] == bytes);
        let mut appended = vec![1, 2, 3];
        append_to_vec(&mut appended, &value).unwrap();
        assert!(appended == written);

        for spare in [0, 1, 7, 20] {
            assert!(to_slice(&value, &mut vec![0xff; bytes.len() + spare]).unwrap() == bytes);
        }
    }
}

#[test]
fn every_short_slice_is_an_error() {
    for value in Rich::samples(200) {
        for len in 0..serialized_size(&value).unwrap() as usize {
            assert_eq!(
                kind(to_slice(&value, &mut vec![0; len])),
                ErrorKind::BufferFull
            );
        }
    }
}

#[test]
fn every_way_to_decode_gives_the_value_and_leaves_the_rest() {
    let mut samples = Rich::samples(1500);
    samples.push(Rich::List(samples.clone()));
    for value in samples {
        let mut bytes = to_bytes(&value).unwrap();
        assert_eq!(from_bytes::<Rich>(&bytes).unwrap(), value);
        assert_eq!(from_reader::<_, Rich>(Trickle::new(&bytes)).unwrap(), value);

        let next = [0xff; 20];
        bytes.extend(next);
        assert_eq!(take_from_bytes(&bytes).unwrap(), (value.clone(), &next[..]));
        let mut reader = &bytes[..];
        assert_eq!(from_reader::<_, Rich>(&mut reader).unwrap(), value);
        assert_eq!(reader, next);
        let mut iterator = messages::<_, Rich>(&bytes[..]);
        assert_eq!(iterator.next().unwrap().unwrap(), value);
        assert_eq!(iterator.into_inner(), next);
    }
}

#[test]
fn messages_cross_the_edges_of_any_buffer() {
    let values = Rich::samples(300);
    let stream: Vec<u8> = values
        .iter()
        .flat_map(|value| to_bytes(value).unwrap())
        .collect();
    for capacity in [1, 2, 7, 8, 9, 61, 8192] {
        let decoded = messages(BufReader::with_capacity(capacity, &stream[..]));
        assert_eq!(decoded.collect::<Result<Vec<Rich>>>().unwrap(), values);
    }
    let decoded = messages(BufReader::new(Trickle::new(&stream)));
    assert_eq!(decoded.collect::<Result<Vec<Rich>>>().unwrap(), values);
}

#[test]
fn every_truncation_is_an_error() {
    for value in Rich::samples(300) {
        let bytes = to_bytes(&value).unwrap();
        for len in 1..bytes.len() {
            let cut = &bytes[..len];
            assert_eq!(kind(from_bytes::<Rich>(cut)), ErrorKind::UnexpectedEnd);
            assert_eq!(kind(from_reader::<_, Rich>(cut)), ErrorKind::UnexpectedEnd);
            assert_eq!(
                kind(messages::<_, Rich>(cut).next().unwrap()),
                ErrorKind::UnexpectedEnd
            );
        }
    }
}

#[test]
fn whatever_decodes_encodes_to_itself() {
    // No sequence or map, which have more than one spelling.
    #[derive(serde::Deserialize, serde::Serialize)]
    enum Canonical {
        Numbers(u8, i16, u64, i128),
        Text(String, char, bool),
        Floats(f32, Option<f64>),
        Pair(Box<Canonical>, [u8; 2], Option<Box<Canonical>>),
    }

    let mut rng = Rng::with_seed(3);
    let mut decoded = 0;
    for _ in 0..60_000 {
        let bytes: Vec<u8> = (0..40)
            .map(|_| rng.u8(..) & rng.u8(..=255) | rng.u8(..64))
            .collect();
        if let Ok((value, rest)) = take_from_bytes::<Canonical>(&bytes) {
            assert_eq!(to_bytes(&value).unwrap(), bytes[..bytes.len() - rest.len()]);
            decoded += 1;
        }
    }
    assert!(decoded > 500, "only {decoded} inputs decoded");
}

#[test]
fn slices_and_streams_agree_on_damaged_input() {
    let mut rng = Rng::with_seed(4);
    let mut decoded = 0;
    for value in Rich::samples(4000) {
        let mut bytes = to_bytes(&value).unwrap();
        let at = rng.usize(..bytes.len());
        bytes[at] ^= 1 << rng.u8(..8);
        let expected = take_from_bytes::<Rich>(&bytes).ok().map(|(value, _)| value);
        assert_eq!(from_reader(&bytes[..]).ok(), expected);
        assert_eq!(messages(&bytes[..]).next().unwrap().ok(), expected);
        decoded += usize::from(expected.is_some());
    }
    assert!((400..3600).contains(&decoded), "{decoded} inputs decoded");
}
