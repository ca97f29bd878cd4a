//! Streams of adaptive messages, and what bad input does to them.

use crate::common::rich::Rich;
use crate::common::{Chain, Miscounted, hex, kind, on_small_stack};
use fastrand::Rng;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_elias::adaptive::{Decoder, Encoder, from_bytes, to_bytes};
use serde_elias::codec::{BitWriter, Code};
use serde_elias::{ErrorKind, Options};
use serde_json::{Value, json};

#[test]
fn arbitrary_values_round_trip() {
    for value in Rich::samples(1500) {
        assert_eq!(
            from_bytes::<Rich>(&to_bytes(&value).unwrap()).unwrap(),
            value
        );
    }
}

#[test]
fn each_message_decodes_on_arrival_as_any_type() {
    let samples = Rich::samples(400);
    let mut rng = Rng::with_seed(10);
    let (mut encoder, mut decoder, mut queued) = (Encoder::new(), Decoder::new(), Decoder::new());
    let (mut value, mut stream) = (&samples[0], Vec::new());
    for _ in 0..4000 {
        // Long repeats let the predictions become sure before they fail.
        if rng.u8(..20) < 3 {
            value = &samples[rng.usize(..samples.len())];
        }
        let bytes = encoder.encode(value).unwrap();
        match rng.u8(..4) {
            0 => drop(decoder.decode::<IgnoredAny>(&bytes).unwrap()),
            _ => assert_eq!(&decoder.decode::<Rich>(&bytes).unwrap(), value),
        }
        stream.push((value, bytes));
    }
    let joined: Vec<u8> = stream
        .iter()
        .flat_map(|(_, bytes)| bytes)
        .copied()
        .collect();
    let mut rest = &joined[..];
    for (value, _) in stream {
        let decoded: Rich;
        (decoded, rest) = queued.take(rest).unwrap();
        assert_eq!(&decoded, value);
    }
    assert!(rest.is_empty());
}

#[test]
fn every_truncation_is_an_error_and_no_damage_panics() {
    let (mut rng, mut read, mut refused) = (Rng::with_seed(11), 0, 0);
    for value in Rich::samples(150) {
        let bytes = to_bytes(&[&value; 2]).unwrap();
        for len in 0..bytes.len() {
            assert!(from_bytes::<IgnoredAny>(&bytes[..len]).is_err());
        }
        for _ in 0..30 {
            let mut damaged = bytes.clone();
            damaged[rng.usize(3..bytes.len())] ^= 1 << rng.u8(..8);
            // Skipping checks less than reading does, never more.
            let is_skipped = from_bytes::<IgnoredAny>(&damaged).is_ok();
            let is_read =
                from_bytes::<Value>(&damaged).is_ok() | from_bytes::<[Rich; 2]>(&damaged).is_ok();
            assert!(is_skipped || !is_read, "{}", hex(&damaged));
            read += usize::from(is_read);
            refused += usize::from(!is_skipped);
        }
    }
    assert!(read > 450 && refused > 450, "{read} and {refused}");
}

#[test]
fn a_wrong_header_or_version_says_so() {
    let mut bytes = to_bytes(&1).unwrap();
    bytes[2] = 3;
    let error = from_bytes::<u8>(&bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnsupportedVersion);
    assert!(error.to_string().contains("version 3"));

    let packed = serde_elias::to_bytes("some text").unwrap();
    assert_eq!(
        kind(from_bytes::<String>(&packed)),
        ErrorKind::InvalidHeader
    );
    let file = serde_elias::adaptive::RecordWriter::new(Vec::new())
        .finish()
        .unwrap();
    assert!(
        from_bytes::<u8>(&file)
            .unwrap_err()
            .to_string()
            .contains("RecordReader")
    );
}

#[test]
fn a_failed_message_makes_every_later_call_fail() {
    let mut encoder = Encoder::new();
    let first = encoder.encode(&1).unwrap();
    let second = encoder.encode(&2).unwrap();
    for (declared, yielded) in [(32, 5), (1, 2)] {
        assert_eq!(
            kind(to_bytes(&Miscounted { declared, yielded })),
            ErrorKind::LengthMismatch
        );
    }
    let mut buffer = vec![9];
    let broken = Miscounted {
        declared: 32,
        yielded: 5,
    };
    assert!(encoder.append_to_vec(&mut buffer, &broken).is_err());
    assert_eq!(buffer, [9]);
    assert_eq!(kind(encoder.encode(&3)), ErrorKind::Poisoned);

    let mut decoder = Decoder::new();
    assert_eq!(kind(decoder.decode::<String>(&first)), ErrorKind::Custom);
    assert_eq!(kind(decoder.decode::<u8>(&second)), ErrorKind::Poisoned);
    let mut decoder = Decoder::new();
    assert_eq!(
        kind(decoder.decode::<u8>(&[&first[..], &[0]].concat())),
        ErrorKind::TrailingBytes
    );
    assert_eq!(kind(decoder.decode::<u8>(&second)), ErrorKind::Poisoned);
}

#[test]
fn a_bad_value_has_its_cause_path_and_offset() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Book<T> {
        orders: Vec<Order<T>>,
    }

    #[derive(Debug, Deserialize, Serialize)]
    struct Order<T> {
        price: T,
    }

    let book = Book {
        orders: [1, 2, 3, 300].map(|price| Order { price }).into(),
    };
    let error = from_bytes::<Book<u8>>(&to_bytes(&book).unwrap()).unwrap_err();
    assert_eq!(
        (error.kind(), error.path()),
        (ErrorKind::OutOfRange, Some("orders[3].price"))
    );
    assert!(error.to_string().contains("300") && error.offset() > Some(10));

    let price = Ok::<_, ()>(Miscounted {
        declared: 1,
        yielded: 0,
    });
    let error = to_bytes(&Book {
        orders: vec![Order { price }],
    })
    .unwrap_err();
    assert_eq!(error.path(), Some("orders[0].price.Ok"));
}

#[test]
fn deep_nesting_is_an_error_on_a_small_stack() {
    #[derive(Debug, Deserialize, Serialize)]
    struct Wrappers(Option<Box<Wrappers>>);

    #[derive(Serialize)]
    #[serde(untagged)]
    enum Mixed {
        Wrapper(Option<Box<Mixed>>),
        List(Vec<Mixed>),
    }

    on_small_stack(|| {
        let mixed = (0..100_000).fold(Mixed::Wrapper(None), |inner, level| match level % 200 {
            0 => Mixed::List(vec![inner]),
            _ => Mixed::Wrapper(Some(inner.into())),
        });
        assert_eq!(
            kind(to_bytes(Box::leak(Box::new(mixed)))),
            ErrorKind::DepthLimit
        );
        assert_eq!(
            kind(to_bytes(Chain::of_length(100_000))),
            ErrorKind::DepthLimit
        );
        assert_eq!(kind(to_bytes(Chain::of_length(257))), ErrorKind::DepthLimit);
        let deepest = to_bytes(Chain::of_length(256)).unwrap();
        assert_eq!(
            &from_bytes::<Chain>(&deepest).unwrap(),
            Chain::of_length(256)
        );
        assert!(from_bytes::<Value>(&deepest).is_ok());

        let wrappers = (0..100_000).fold(Wrappers(None), |inner, _| Wrappers(Some(inner.into())));
        assert_eq!(
            kind(to_bytes(Box::leak(Box::new(wrappers)))),
            ErrorKind::DepthLimit
        );
        assert_eq!(
            kind(from_bytes::<Wrappers>(&to_bytes(&1).unwrap())),
            ErrorKind::DepthLimit
        );
    });

    let write = || {
        Encoder::with_options(Options::new().max_depth(usize::MAX))
            .encode(Chain::of_length(100_000))
    };
    let writer = std::thread::Builder::new().stack_size(1 << 30).spawn(write);
    let bytes = writer.unwrap().join().unwrap().unwrap();
    on_small_stack(move || {
        assert_eq!(kind(from_bytes::<Chain>(&bytes)), ErrorKind::DepthLimit);
        assert_eq!(kind(from_bytes::<Value>(&bytes)), ErrorKind::DepthLimit);
        assert_eq!(
            kind(from_bytes::<IgnoredAny>(&bytes)),
            ErrorKind::DepthLimit
        );
    });
}

#[test]
fn the_decoder_reads_whatever_the_encoder_allows() {
    let mut refused = 0;
    for (index, value) in Rich::samples(1000).iter().enumerate() {
        let options = Options::new()
            .max_depth(index % 9)
            .max_decoded_bytes(index as u64);
        match Encoder::with_options(options).encode(value) {
            Ok(bytes) => assert_eq!(
                &Decoder::with_options(options)
                    .decode::<Rich>(&bytes)
                    .unwrap(),
                value
            ),
            Err(_) => refused += 1,
        }
    }
    assert!((100..900).contains(&refused));
}

/// A message that starts a sequence of this length, and then ends.
fn sequence_of(len: u64) -> Vec<u8> {
    let mut message = BitWriter::new(vec![0xe1, 0x1a, 1]);
    message.write(Code::DeltaPlusOne, 1).unwrap(); // The kind is a miss,
    message.write(Code::DeltaPlusOne, 1).unwrap(); // and so is a length of zero.
    message.write_bits(0b00001, 5).unwrap(); // The kind is Sequence.
    message.write(Code::DeltaPlusOne, 0).unwrap(); // Nothing else misses.
    message.write_bits(0, 4).unwrap();
    message.write(Code::DeltaPlusOne, len - 5).unwrap();
    message.finish().unwrap()
}

#[test]
fn a_small_input_cannot_demand_a_huge_output() {
    // A modest length gets past the limit, and fails on its elements.
    assert_ne!(
        kind(from_bytes::<IgnoredAny>(&sequence_of(5))),
        ErrorKind::WorkLimit
    );
    assert_eq!(
        kind(from_bytes::<Vec<u64>>(&sequence_of(1 << 60))),
        ErrorKind::WorkLimit
    );
    assert_eq!(
        kind(from_bytes::<Vec<()>>(&sequence_of(1 << 60))),
        ErrorKind::WorkLimit
    );
    #[cfg(target_pointer_width = "64")]
    assert_eq!(
        kind(to_bytes(&[(); 1 << 60][..])),
        ErrorKind::DecodedSizeLimit
    );

    let repetitive = vec!["x".repeat(4000); 2000];
    let bytes = to_bytes(&repetitive).unwrap();
    assert!(bytes.len() * 1024 >= 4000 * 2000);
    assert!(from_bytes::<Vec<String>>(&bytes).unwrap() == repetitive);
    assert_eq!(
        kind(from_bytes::<Vec<String>>(&bytes[..4000])),
        ErrorKind::WorkLimit
    );
    let small = Options::new().max_decoded_bytes(1 << 20);
    let outcome = Decoder::with_options(small).decode::<IgnoredAny>(&bytes);
    assert_eq!(kind(outcome), ErrorKind::DecodedSizeLimit);
}

#[test]
fn full_tables_lose_nothing() {
    let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
    for round in 0..3 {
        let row = |row: usize| -> Value {
            let cell = |cell| {
                (
                    format!("{round}-{cell}"),
                    json!({ "a": [format!("{row}x{cell}")], "b": cell }),
                )
            };
            Value::Object((0..1200).map(cell).collect())
        };
        let message: Value = (0..8)
            .map(|table| (format!("t{table}"), json!([row(0), row(1), row(2)])))
            .collect::<serde_json::Map<_, _>>()
            .into();
        for _ in 0..2 {
            assert!(
                decoder
                    .decode::<Value>(&encoder.encode(&message).unwrap())
                    .unwrap()
                    == message
            );
        }
    }
}

#[test]
fn a_clone_carries_on_from_an_acknowledged_state() {
    let (mut acknowledged, mut received) = (Encoder::new(), Decoder::new());
    let (mut unbroken, mut rng) = (Encoder::new(), Rng::with_seed(12));
    for value in Rich::samples(300) {
        let (mut encoder, mut decoder) = (acknowledged.clone(), received.clone());
        let bytes = encoder.encode(&value).unwrap();
        assert_eq!(decoder.decode::<Rich>(&bytes).unwrap(), value);
        if rng.bool() {
            assert_eq!(unbroken.encode(&value).unwrap(), bytes);
            (acknowledged, received) = (encoder, decoder);
        } else {
            assert!(decoder.decode::<Rich>(&[]).is_err());
        }
    }
}

#[test]
fn tables_that_fill_in_mid_message_lose_nothing() {
    let mut rng = Rng::with_seed(13);
    let ids: Vec<u64> = (0..16).map(|_| rng.u64(..)).collect();
    // Numbers are cached by the time that they turn new, and no string makes room for them.
    let number = |n| {
        if n < 300 {
            ids[rng.usize(..16)]
        } else {
            rng.u64(..)
        }
    };
    let numbers: Vec<u64> = (0..70_000).map(number).collect();
    let texts = (0..70_000).map(|n| match n % 20_000 {
        0 => format!("{n} ").repeat(1 << 20),
        1 => String::new(),
        _ => format!("job {} of {n:07}", rng.u8(..)),
    });
    let value = (numbers, Vec::from_iter(texts), ids);
    assert!(from_bytes(&to_bytes(&value).unwrap()).ok() == Some(value));
}

#[test]
fn templates_whose_hashes_collide_keep_their_values() {
    // The `Ok` slot gets those templates whose numbers crowd one corner of the encoder's index.
    let line = |template: u32, number: u32| {
        let product = u128::from(template) * 0x9e37_79b9_7f4a_7c15;
        let text = format!("{} {number}", char::from_u32(0x4e00 + template).unwrap());
        match ((product >> 64) ^ product) % 128 {
            0..4 => Ok(text),
            _ => Err(text),
        }
    };
    let mut lines = vec![Ok("x".repeat(100) + " 1")];
    lines.extend((0..1500).flat_map(|template| [line(template, 1), line(template, 900_001)]));
    lines.extend((0..1500).rev().map(|template| line(template, 55)));
    assert!(from_bytes(&to_bytes(&lines).unwrap()).ok() == Some(lines));
}
