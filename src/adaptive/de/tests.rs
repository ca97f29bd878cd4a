use core::marker::PhantomData;
use std::{collections::BTreeMap, format, string::String, vec, vec::Vec};

use serde::de::{DeserializeOwned, Deserializer, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::{Decoder, Event};
use crate::adaptive::{Encoder, to_bytes};
use crate::{ErrorKind, Options};

#[derive(Debug, Deserialize)]
#[allow(dead_code)]
enum Shape {
    Dot,
    Line(u8, u8),
}

#[derive(Debug, Deserialize)]
#[allow(dead_code)]
struct Record {
    id: u8,
    shapes: Vec<Shape>,
}

#[derive(Clone, Serialize)]
#[serde(untagged)]
enum Any {
    Number(u16),
    Text(&'static str),
    List(Vec<Any>),
    Map(BTreeMap<&'static str, Any>),
}

/// Deserializes a `T`, and succeeds even if that fails.
#[derive(Debug)]
struct Shrug<T>(core::marker::PhantomData<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Shrug<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        drop(T::deserialize(deserializer));
        Ok(Self(core::marker::PhantomData))
    }
}

/// Checks that `value` fails to decode as a `T`, and that the next message still decodes. It does
/// so many times in one stream, because a map's keys are encoded differently as the model learns
/// them: first as plain values, then as new fields, and then as predicted fields.
#[track_caller]
fn assert_misfit<T: DeserializeOwned>(value: impl Serialize, kind: ErrorKind) {
    let (mut encoder, mut stream) = (Encoder::new(), Vec::new());
    for round in 0..60 {
        encoder.append_to_vec(&mut stream, &value).unwrap();
        encoder
            .append_to_vec(&mut stream, &(round, "next"))
            .unwrap();
    }
    let plain = Decoder::new().take::<T>(&stream).map(drop).unwrap_err();
    let (mut decoder, mut rest) = (Decoder::new(), &stream[..]);
    for round in 0..60 {
        let (misfit, after) = decoder.take_or_skip(PhantomData::<T>, rest).unwrap();
        let error = misfit.map(drop).unwrap_err();
        assert_eq!(error.kind(), kind, "{error}");
        if round == 0 {
            assert_eq!((error.kind(), error.path()), (plain.kind(), plain.path()));
            // The offsets may differ for `UnreadElements`: if the type ignored an earlier error,
            // this error is raised only after the unread part has been skipped.
            assert!(kind == ErrorKind::UnreadElements || error.offset() == plain.offset());
        }
        let (next, after) = decoder
            .take_or_skip(PhantomData::<(u8, String)>, after)
            .unwrap();
        assert_eq!(next.unwrap(), (round, "next".into()));
        rest = after;
    }
    assert!(rest.is_empty());
}

#[test]
fn a_message_that_does_not_fit_is_skipped() {
    use {Any::*, ErrorKind::*};
    let map = |entries: &[_]| Map(entries.iter().cloned().collect());
    let more = || List(vec![map(&[("a", List(vec![Number(1)]))]), Text("b")]);
    let record = |id, shape| {
        let shapes = List(vec![Text("Dot"), shape, Text("Dot")]);
        map(&[("id", id), ("shapes", shapes), ("z", more())])
    };
    let shaped = |entries: &[_]| record(Number(1), map(entries));
    let line = |len| ("Line", List(vec![Number(1); len]));
    assert_misfit::<Record>("text", Custom);
    assert_misfit::<String>(more(), Custom);
    assert_misfit::<u8>(shaped(&[line(2)]), Custom);
    assert_misfit::<Record>(map(&[("id", Number(1)), ("z", more())]), Custom);
    assert_misfit::<Record>(record(more(), Text("Dot")), Custom);
    assert_misfit::<Record>(record(Number(300), Text("Dot")), OutOfRange);
    assert_misfit::<Record>(record(Number(1), Text("Star")), InvalidVariant);
    assert_misfit::<Record>(shaped(&[("Star", more())]), InvalidVariant);
    assert_misfit::<Record>(shaped(&[line(4)]), UnreadElements);
    assert_misfit::<Record>(shaped(&[line(2), ("x", more())]), UnreadElements);
    assert_misfit::<Record>(BTreeMap::from([((1, 2), 3), ((4, 5), 6)]), Custom);
    assert_misfit::<BTreeMap<(u8,), u8>>(
        BTreeMap::from([((1, 2), 3), ((4, 5), 6)]),
        UnreadElements,
    );
    assert_misfit::<(u8, u8)>([1u8, 2, 3], UnreadElements);
    assert_misfit::<Vec<Option<u8>>>(vec![Some(Some(None::<u8>)); 3], Custom);
    assert_misfit::<Vec<Shrug<Vec<u8>>>>([[1, 999, 2], [3, 4, 5]], UnreadElements);
    assert_misfit::<Shrug<bool>>(more(), UnreadElements);
}

#[test]
fn a_fault_in_the_skipped_rest_poisons() {
    let bytes = to_bytes(&(1, "a long enough text", [[[2]]])).unwrap();
    let mut decoder = Decoder::new();
    let cut = decoder.take_or_skip(PhantomData::<(String,)>, &bytes[..bytes.len() - 8]);
    assert_eq!(cut.unwrap_err().kind(), ErrorKind::UnexpectedEnd);
    let later = decoder.take_or_skip(PhantomData::<IgnoredAny>, &bytes);
    assert_eq!(later.unwrap_err().kind(), ErrorKind::Poisoned);

    let mut decoder = Decoder::with_options(Options::new().max_depth(3));
    let deep = decoder.take_or_skip(PhantomData::<(String,)>, &bytes);
    assert_eq!(deep.unwrap_err().kind(), ErrorKind::DepthLimit);
}

#[test]
fn a_walk_meets_every_part_in_order() {
    #[derive(Serialize)]
    struct Parts(
        &'static str,
        [u8; 2],
        Option<()>,
        BTreeMap<i8, f32>,
        Result<Vec<bool>, ()>,
    );

    let parts = Parts("a", [1, 2], Some(()), [(-1, 0.5)].into(), Ok(vec![true]));
    let bytes = to_bytes(&parts).unwrap();
    let (mut met, mut bits) = (Vec::new(), Vec::new());
    let rest = Decoder::new().walk(&bytes, &mut |event, bit| {
        bits.push(bit);
        met.push(match event {
            Event::Scalar(scalar) => format!("{scalar:?}"),
            Event::Text(text) => format!("text{text:?}"),
            Event::Bytes(bytes) => format!("bytes{bytes:?}"),
            Event::ListStart(_, len) => format!("[{len:?}"),
            Event::ListEnd => "]".into(),
            Event::MapStart => "{".into(),
            Event::Field(name) => format!(".{name}"),
            Event::OtherKey => "key".into(),
            Event::MapEnd => "}".into(),
        });
        Ok(())
    });
    assert!(rest.unwrap().is_empty());
    assert_eq!(
        met.join(" "),
        "[Some(5) text[97] bytes[1, 2] Null { somes: 1 } { key Signed(-1) Single(0.5) } \
         { .Ok [Some(1) Bool(true) ] } ]"
    );
    assert!(bits.is_sorted());
    assert_eq!(bits.last().unwrap().div_ceil(8), bytes.len() as u64 - 3);
}

#[test]
fn both_ends_count_the_same_decoded_size() {
    let options = Options::untrusted();
    let (mut encoder, mut decoder) = (
        Encoder::with_options(options),
        Decoder::with_options(options),
    );
    let bytes = encoder.encode(&("abc", Some(()))).unwrap();
    decoder.decode::<(String, Option<()>)>(&bytes).unwrap();
    assert_eq!(
        [encoder.decoded_size(), decoder.decoded_size()],
        [4 * 8 + 3; 2]
    );
}
