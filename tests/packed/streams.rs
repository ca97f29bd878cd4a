//! Packed messages over `io::Read` and `io::Write`.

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
