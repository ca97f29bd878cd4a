//! Packed messages over `io::Read` and `io::Write`.

use std::cell::Cell;
use std::io::{self, BufReader, Read};

use crate::common::rich::Rich;
use crate::common::{Broken, io_source, kind, socket_pair};
use serde_elias::*;

#[test]
fn a_message_on_a_socket_arrives_without_waiting_for_the_next() {
    let (sender, receiver) = socket_pair();
    sender.set_nodelay(true).unwrap();
    let values = Rich::samples(100);
    for value in &values {
        to_writer(&sender, value).unwrap();
        assert_eq!(&from_reader::<_, Rich>(&receiver).unwrap(), value);
    }
    let mut incoming = messages::<_, Rich>(BufReader::new(&receiver));
    for value in &values {
        to_writer(&sender, value).unwrap();
        assert_eq!(&incoming.next().unwrap().unwrap(), value);
    }
    drop(sender);
    assert!(incoming.next().is_none());
}

#[test]
fn messages_queued_on_a_socket_all_arrive() {
    let (sender, receiver) = socket_pair();
    let values = Rich::samples(30);
    values
        .iter()
        .for_each(|value| to_writer(&sender, value).unwrap());
    drop(sender);

    let mut decoded: Vec<Rich> = vec![from_reader(&receiver).unwrap()];
    let mut buffered = BufReader::new(&receiver);
    decoded.extend(messages(&mut buffered).take(10).map(Result::unwrap));
    decoded.push(from_reader(&mut buffered).unwrap());
    decoded.extend(messages(&mut buffered).map(Result::unwrap));
    assert_eq!(decoded, values);
}

#[test]
fn the_end_between_messages_differs_from_the_end_inside_one() {
    let bytes = to_bytes("whole").unwrap().repeat(2);
    assert_eq!(
        kind(from_reader::<_, String>(io::empty())),
        ErrorKind::EndOfStream
    );
    assert_eq!(
        messages::<_, String>(&bytes[..])
            .map(Result::unwrap)
            .count(),
        2
    );

    let mut cut = messages::<_, String>(&bytes[..bytes.len() - 1]);
    assert_eq!(cut.next().unwrap().unwrap(), "whole");
    assert_eq!(kind(cut.next().unwrap()), ErrorKind::UnexpectedEnd);
    assert!(cut.next().is_none());
}

#[test]
fn io_errors_are_the_source() {
    let reset = io::ErrorKind::ConnectionReset;
    assert_eq!(io_source(&to_writer(Broken(reset), &1).unwrap_err()), reset);
    assert_eq!(
        io_source(&to_writer(Broken(reset), &vec![1; 99_999]).unwrap_err()),
        reset
    );

    let bytes = to_bytes(&("text", 70_000)).unwrap();
    for len in 0..bytes.len() {
        let reader = || bytes[..len].chain(Broken(reset));
        assert_eq!(
            io_source(&from_reader::<_, (String, i32)>(reader()).unwrap_err()),
            reset
        );
        let outcome = messages::<_, (String, i32)>(BufReader::new(reader())).next();
        assert_eq!(io_source(&outcome.unwrap().unwrap_err()), reset);
    }

    // A decompressor reports damage this way. It must not pass for a clean end.
    let cut_short = io::ErrorKind::UnexpectedEof;
    assert_eq!(
        io_source(&from_reader::<_, u8>(Broken(cut_short)).unwrap_err()),
        cut_short
    );
}

#[test]
fn zero_byte_messages_do_not_loop() {
    assert!(messages::<_, ()>(io::empty()).next().is_none());
    let outcomes: Vec<_> = messages::<_, ()>(&[1u8, 2][..]).take(5).map(kind).collect();
    assert_eq!(outcomes, [ErrorKind::EmptyMessage]);
}

#[test]
fn long_text_crosses_every_internal_buffer() {
    for shift in 0..8 {
        let value = (
            vec![true; shift],
            "é€🦀".repeat(5000),
            vec![7u8; 20_000],
            true,
        );
        let mut bytes = Vec::new();
        to_writer(&mut bytes, &value).unwrap();
        assert!(bytes == to_bytes(&value).unwrap());
        assert!(value == from_reader(BufReader::new(&bytes[..])).unwrap());
        assert!(
            value
                == messages(BufReader::new(&bytes[..]))
                    .next()
                    .unwrap()
                    .unwrap()
        );
    }
}

thread_local! {
    /// How many more `Sparse` values take any space.
    static SOLID: Cell<usize> = const { Cell::new(0) };
}

/// A type that keeps state between its values: the first few are a bit, and the rest nothing.
#[derive(Clone, Debug, PartialEq)]
struct Sparse;

fn next_is_solid() -> bool {
    SOLID.replace(SOLID.get().saturating_sub(1)) > 0
}

impl serde::Serialize for Sparse {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if next_is_solid() {
            serializer.serialize_bool(true)
        } else {
            serializer.serialize_unit()
        }
    }
}

impl<'de> serde::Deserialize<'de> for Sparse {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if next_is_solid() {
            bool::deserialize(deserializer)?;
        }
        Ok(Self)
    }
}

#[test]
fn from_reader_never_swallows_the_next_message() {
    let value = (vec![Sparse; 200], 70_000u32);
    let mut refused = Vec::new();
    for solid in 0..=200 {
        SOLID.set(solid);
        let stream = [to_bytes(&value).unwrap(), vec![0xff; 50]].concat();

        SOLID.set(solid);
        let mut reader = &stream[..];
        match from_reader::<_, (Vec<Sparse>, u32)>(&mut reader) {
            Ok(decoded) => assert_eq!((&decoded, reader.len()), (&value, 50)),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::TrailingBytes);
                assert!(error.to_string().contains("`messages`"));
                refused.push(solid);
            }
        }

        SOLID.set(solid);
        let mut incoming = messages::<_, (Vec<Sparse>, u32)>(&stream[..]);
        assert_eq!(incoming.next().unwrap().unwrap(), value);
        assert_eq!(incoming.into_inner().len(), 50);
    }
    assert!([0, 1, 200].iter().all(|solid| !refused.contains(solid)));
}

#[test]
fn an_error_becomes_an_io_error_of_a_fitting_kind() {
    fn io_kind<T: std::fmt::Debug>(outcome: Result<T>) -> io::ErrorKind {
        let error = outcome.unwrap_err();
        let (kind, text) = (error.kind(), error.to_string());
        let converted = io::Error::from(error);
        assert_eq!(converted.to_string(), text);
        let io_kind = converted.kind();
        assert_eq!(converted.downcast::<Error>().unwrap().kind(), kind);
        io_kind
    }

    use io::ErrorKind::*;
    assert_eq!(io_kind(from_reader::<_, u8>(Broken(TimedOut))), TimedOut);
    assert_eq!(io_kind(to_writer(Broken(BrokenPipe), &1)), BrokenPipe);
    assert_eq!(io_kind(from_reader::<_, u8>(io::empty())), UnexpectedEof);
    assert_eq!(io_kind(from_bytes::<f32>(&[0])), UnexpectedEof);
    assert_eq!(io_kind(from_bytes::<bool>(&[0xff])), InvalidData);
    assert_eq!(io_kind(to_slice(&1, &mut [])), WriteZero);
    assert_eq!(io_kind(from_bytes::<serde_json::Value>(&[0])), InvalidInput);
}
