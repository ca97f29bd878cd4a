//! The packed format's limits, which the encoder and the decoder must agree on.

use std::collections::BTreeMap;

use crate::common::rich::Rich;
use crate::common::{Chain, bits, kind, on_small_stack};
use serde::Deserialize;
use serde_elias::*;

#[test]
fn deep_nesting_is_an_error_on_a_small_stack() {
    on_small_stack(|| {
        assert_eq!(
            kind(to_bytes(Chain::of_length(100_000))),
            ErrorKind::DepthLimit
        );
        let links = bits(&("0100".repeat(100_000) + "1"));
        assert_eq!(kind(from_bytes::<Chain>(&links)), ErrorKind::DepthLimit);
        assert_eq!(
            kind(from_reader::<_, Chain>(&links[..])),
            ErrorKind::DepthLimit
        );

        let deepest = to_bytes(Chain::of_length(256)).unwrap();
        assert_eq!(
            &from_bytes::<Chain>(&deepest).unwrap(),
            Chain::of_length(256)
        );
        assert_eq!(kind(to_bytes(Chain::of_length(257))), ErrorKind::DepthLimit);
    });
}

#[test]
fn recursion_that_reads_nothing_is_stopped() {
    #[derive(Debug, Deserialize)]
    struct Endless(#[expect(dead_code)] Box<Endless>);

    assert_eq!(kind(from_bytes::<Endless>(&[])), ErrorKind::DepthLimit);
}

#[test]
fn both_sides_count_depth_alike() {
    for value in Rich::samples(500) {
        let bytes = to_bytes(&value).unwrap();
        let within = |depth| Options::new().max_depth(depth);
        let needed = (0..=256).find(|&depth| within(depth).to_bytes(&value).is_ok());
        let needed = needed.unwrap();
        assert_eq!(within(needed).from_bytes::<Rich>(&bytes).unwrap(), value);
        for depth in 0..needed {
            let outcome = within(depth).from_bytes::<Rich>(&bytes);
            assert_eq!(kind(outcome), ErrorKind::DepthLimit);
        }
    }
}

#[test]
#[cfg(target_pointer_width = "32")]
fn a_length_beyond_usize_is_not_cut_short() {
    let bytes = to_bytes(&(1u64 << 32)).unwrap();
    for outcome in [
        kind(from_bytes::<Vec<()>>(&bytes)),
        kind(from_bytes::<String>(&bytes)),
        kind(from_reader::<_, Vec<()>>(&bytes[..])),
    ] {
        assert_eq!(outcome, ErrorKind::InvalidLength);
    }
}

#[test]
#[cfg(target_pointer_width = "64")]
fn a_huge_declared_length_fails_at_once() {
    let bytes = to_bytes(&(1u64 << 60)).unwrap();
    assert_eq!(kind(from_bytes::<Vec<u64>>(&bytes)), ErrorKind::WorkLimit);
    assert_eq!(kind(from_bytes::<Vec<()>>(&bytes)), ErrorKind::WorkLimit);
    assert_eq!(
        kind(from_bytes::<BTreeMap<(), ()>>(&bytes)),
        ErrorKind::WorkLimit
    );
    assert_eq!(kind(from_bytes::<String>(&bytes)), ErrorKind::UnexpectedEnd);
    assert_eq!(
        kind(from_reader::<_, Vec<()>>(&bytes[..])),
        ErrorKind::SizeLimit
    );
    assert_eq!(
        kind(from_reader::<_, String>(&bytes[..])),
        ErrorKind::SizeLimit
    );

    let within_the_size_limit = to_bytes(&(1u64 << 32)).unwrap();
    let outcome = from_reader::<_, Vec<()>>(&within_the_size_limit[..]);
    assert_eq!(kind(outcome), ErrorKind::UnexpectedEnd);
    assert_eq!(kind(to_bytes(&[(); 1 << 60][..])), ErrorKind::WorkLimit);
}

#[test]
fn the_default_allows_a_million_zero_width_elements() {
    crate::common::assert_round_trip(&vec![(); 1 << 20]);
    assert_eq!(
        kind(to_bytes(&vec![(); (1 << 20) + 100])),
        ErrorKind::WorkLimit
    );
}

#[test]
fn every_reader_accepts_exactly_what_the_encoder_allows() {
    type Message = (Vec<Vec<()>>, String);
    let options = Options::new().max_zero_width_elements(10);
    let mut refused = 0;
    for units in 0..200 {
        let value: Message = (vec![vec![(); units]; 2], "pays for some".into());
        let allowed = options.to_bytes(&value).is_ok();
        refused += usize::from(!allowed);

        let mut bytes = to_bytes(&value).unwrap();
        assert_eq!(options.from_bytes::<Message>(&bytes).is_ok(), allowed);
        // The next message must not pay for this one.
        bytes.extend([0; 100]);
        assert_eq!(options.take_from_bytes::<Message>(&bytes).is_ok(), allowed);
        assert_eq!(
            options
                .messages::<_, Message>(&bytes[..])
                .next()
                .unwrap()
                .is_ok(),
            allowed
        );
        let mut reader = &bytes[..];
        assert_eq!(
            options.from_reader::<_, Message>(&mut reader).is_ok(),
            allowed
        );
        assert!(!allowed || reader.len() == 100);
    }
    assert!((1..199).contains(&refused));
}

#[test]
fn the_size_limit_is_exact_and_for_each_message() {
    for value in Rich::samples(200) {
        let bytes = to_bytes(&value).unwrap();
        let enough = Options::new().max_message_bytes(bytes.len() as u64);
        enough.to_writer(Vec::new(), &value).unwrap();
        assert_eq!(enough.from_reader::<_, Rich>(&bytes[..]).unwrap(), value);
        let thrice = bytes.repeat(3);
        assert_eq!(
            enough
                .messages::<_, Rich>(&thrice[..])
                .map(Result::unwrap)
                .count(),
            3
        );

        let short = Options::new().max_message_bytes(bytes.len() as u64 - 1);
        assert_eq!(
            kind(short.to_writer(Vec::new(), &value)),
            ErrorKind::SizeLimit
        );
        assert_eq!(
            kind(short.from_reader::<_, Rich>(&thrice[..])),
            ErrorKind::SizeLimit
        );
        let outcome = short.messages::<_, Rich>(&thrice[..]).next().unwrap();
        assert_eq!(kind(outcome), ErrorKind::SizeLimit);
    }
}
