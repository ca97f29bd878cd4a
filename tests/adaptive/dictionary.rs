//! Dictionaries: their messages, their training, and their stored bytes.

use std::collections::BTreeMap;
use std::fmt::Debug;

use crate::common::{Chain, Miscounted, heap::measure, kind, rich::Rich};
use fastrand::Rng;
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny};
use serde::{Deserialize, Serialize};
use serde_elias::adaptive::{Dictionary, Encoder, from_bytes, to_bytes};
use serde_elias::{ErrorKind, Options};
use serde_json::{Value, json};

#[derive(Clone, Debug, Deserialize, PartialEq, Serialize)]
struct Order {
    id: u64,
    city: String,
    note: String,
    price: f64,
    items: Vec<(u16, bool)>,
}

/// Their ids rise with time.
fn orders() -> impl Iterator<Item = Order> {
    let mut rng = Rng::with_seed(12);
    (5_000_000..).map(move |id| Order {
        id,
        city: ["Lisbon", "Oslo", "Quito", "Hanoi"][rng.usize(..4)].into(),
        note: format!("ring bell {} on floor {}", rng.u8(..32), rng.u8(..8)),
        price: f64::from(rng.u8(..16)) * 10.0 + 0.5,
        items: (0..rng.u8(..3)).map(|_| (rng.u16(..64), true)).collect(),
    })
}

/// A dictionary, and orders that it has not seen.
fn trained() -> (Dictionary, Vec<Order>) {
    let dictionary = Dictionary::train(orders().take(500)).unwrap();
    (dictionary, orders().skip(500).take(100).collect())
}

/// Returns the message's length.
#[track_caller]
fn round_trip<T>(dictionary: &Dictionary, value: &T) -> usize
where
    T: Serialize + DeserializeOwned + PartialEq + Debug,
{
    let bytes = dictionary.encode(value).unwrap();
    assert_eq!(&dictionary.decode::<T>(&bytes).unwrap(), value);
    bytes.len()
}

/// A stored dictionary with a right checksum.
fn sealed(samples: &[u8]) -> Vec<u8> {
    let bytes = [&[0xe1, 0x1c, 2], samples].concat();
    [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
}

#[test]
fn messages_are_a_quarter_of_packed_and_decode_in_any_order() {
    let (sender, orders) = trained();
    let receiver = Dictionary::from_bytes(sender.as_bytes()).unwrap();
    let encode = |order| (sender.encode(order).unwrap(), order);
    let mut sent: Vec<_> = orders.iter().map(encode).collect();
    let total: usize = sent.iter().map(|(bytes, _)| bytes.len()).sum();
    assert!(4 * total < serde_elias::to_bytes(&orders).unwrap().len());

    Rng::with_seed(13).shuffle(&mut sent);
    for (bytes, order) in sent.iter().step_by(2).chain(&sent) {
        assert_eq!(&receiver.decode::<Order>(bytes).unwrap(), *order);
        assert_eq!(&receiver.encode(order).unwrap(), bytes);
    }
}

#[test]
fn a_failed_or_hostile_message_changes_nothing() {
    let ((dictionary, orders), mut rng) = (trained(), Rng::with_seed(14));
    let (mut taken, mut refused) = (0, 0);
    let broken = Miscounted {
        declared: 3,
        yielded: 1,
    };
    for order in &orders {
        let bytes = dictionary.encode(order).unwrap();
        assert!(dictionary.encode(&(order, &broken)).is_err());
        assert!(dictionary.decode::<String>(&bytes).is_err());
        for len in 0..bytes.len() {
            assert!(dictionary.decode::<IgnoredAny>(&bytes[..len]).is_err());
        }
        let outcome = dictionary.decode::<Order>(&[&bytes[..], &[0]].concat());
        assert_eq!(kind(outcome), ErrorKind::TrailingBytes);
        for _ in 0..50 {
            let mut hostile = bytes.clone();
            hostile[rng.usize(1..bytes.len())] ^= rng.u8(1..);
            match dictionary.decode::<Value>(&hostile) {
                Ok(_) => taken += 1,
                Err(_) => refused += 1,
            }
        }
        assert_eq!(&dictionary.decode::<Order>(&bytes).unwrap(), order);
        assert_eq!(dictionary.encode(order).unwrap(), bytes);
    }
    assert!(taken > 500 && refused > 500, "{taken} and {refused}");
}

#[test]
fn a_seed_reads_a_message_into_its_own_state() {
    struct AppendTo<'a>(&'a mut Vec<Order>);

    impl<'de> DeserializeSeed<'de> for AppendTo<'_> {
        type Value = usize;

        fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<usize, D::Error> {
            self.0.push(Order::deserialize(from)?);
            Ok(self.0.len())
        }
    }

    let ((dictionary, orders), mut read) = (trained(), Vec::new());
    for (count, order) in (1..).zip(&orders) {
        let bytes = dictionary.encode(order).unwrap();
        let outcome = dictionary.decode_seed(AppendTo(&mut read), &bytes);
        assert_eq!(outcome.unwrap(), count);
    }
    assert_eq!(read, orders);

    let bytes = dictionary.encode(&orders[0]).unwrap();
    for (bytes, expected) in [
        (vec![], ErrorKind::UnexpectedEnd),
        (
            [&[!bytes[0]], &bytes[1..]].concat(),
            ErrorKind::WrongDictionary,
        ),
        ([&bytes[..], &[0]].concat(), ErrorKind::TrailingBytes),
    ] {
        let outcome = dictionary.decode_seed(AppendTo(&mut read), &bytes);
        assert_eq!(kind(outcome), expected);
    }
    let shallow = dictionary.with_options(Options::new().max_depth(1));
    let outcome = shallow.decode_seed(AppendTo(&mut read), &bytes);
    assert_eq!(kind(outcome), ErrorKind::DepthLimit);
}

#[test]
fn any_value_encodes_in_about_the_size_of_a_cold_start() {
    let values = Rich::samples(400);
    let alike = [0, 1, 200].map(|count| Dictionary::train(&values[..count]).unwrap());
    for dictionary in alike.iter().chain([&trained().0]) {
        for value in &values[200..] {
            let (len, cold) = (round_trip(dictionary, value), to_bytes(value).unwrap());
            assert!(len <= cold.len() * 3 / 2 + 16, "{len} for {value:?}");
        }
        round_trip(dictionary, &values);
    }
}

#[test]
fn huge_empty_and_wide_values_encode() {
    let (dictionary, mut orders) = trained();
    for note in [String::new(), "ring bell 7 on floor ".repeat(250_000)] {
        orders[0].note = note;
        round_trip(&dictionary, &orders[0]);
    }
    // More places than a model has slots.
    let tuples = Box::new([[[1u16; 16]; 16]; 16]);
    round_trip(&dictionary, &[(); 16].map(|()| tuples.clone()));
    let keys = ('一'..).take(1500).map(|key| (key.to_string(), json!([1])));
    round_trip(&dictionary, &Value::from_iter(keys));
}

#[test]
fn a_type_may_change_after_training() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Later {
        price: Option<f64>,
        coupon: Option<String>,
        #[serde(alias = "city")]
        town: String,
        id: i128,
    }

    let (dictionary, orders) = trained();
    let bytes = dictionary.encode(&orders[0]).unwrap();
    let mut later = Later {
        price: Some(orders[0].price),
        coupon: None,
        town: orders[0].city.clone(),
        id: orders[0].id.into(),
    };
    assert_eq!(dictionary.decode::<Later>(&bytes).unwrap(), later);
    (later.coupon, later.id) = (Some("SPRING".into()), i128::MIN);
    assert!(round_trip(&dictionary, &later) < to_bytes(&later).unwrap().len());
}

#[test]
fn options_hold_in_both_directions() {
    let (plain, orders) = trained();
    let (bytes, defaults) = (plain.encode(&orders[0]).unwrap(), Options::new());
    for (options, expected) in [
        (defaults.max_depth(1), ErrorKind::DepthLimit),
        (defaults.max_decoded_bytes(50), ErrorKind::DecodedSizeLimit),
        (
            Options::untrusted().max_message_bytes(3),
            ErrorKind::SizeLimit,
        ),
    ] {
        let limited = plain.clone().with_options(options);
        assert_eq!(kind(limited.encode(&orders[0])), expected);
        assert_eq!(kind(limited.decode::<Order>(&bytes)), expected);
    }
    let untrusted = plain.with_options(Options::untrusted());
    assert_eq!(untrusted.encode(&orders[0]).unwrap(), bytes);
}

#[test]
fn a_message_is_appended_whole_or_not_at_all() {
    let (dictionary, orders) = trained();
    let (mut buffer, bytes) = (vec![9], dictionary.encode(&orders[0]).unwrap());
    dictionary.append_to_vec(&mut buffer, &orders[0]).unwrap();
    let outcome = dictionary.append_to_vec(&mut buffer, Chain::of_length(300));
    assert_eq!(kind(outcome), ErrorKind::DepthLimit);
    assert_eq!(buffer, [&[9], &bytes[..]].concat());
}

#[test]
fn threads_share_one() {
    let (dictionary, orders) = trained();
    let shared = std::sync::Arc::new(dictionary);
    let threads = [(); 3].map(|()| {
        let (shared, orders) = (shared.clone(), orders.clone());
        std::thread::spawn(move || Vec::from_iter(orders.iter().map(|o| round_trip(&shared, o))))
    });
    let [first, second, third] = threads.map(|thread| thread.join().unwrap());
    assert!(first == second && second == third);
}

#[test]
fn the_heap_for_a_message_does_not_grow_with_the_dictionary() {
    let [small, large] = [20, 2000].map(|count| {
        let mut rng = Rng::with_seed(15);
        let mut samples = orders().map(|order| {
            let name: String = (0..12).map(|_| rng.lowercase()).collect();
            (order, name)
        });
        let dictionary = Dictionary::train(samples.by_ref().take(count)).unwrap();
        let peak = |value| measure(|| round_trip(&dictionary, &value)).peak_bytes;
        (
            dictionary.as_bytes().len(),
            samples.take(50).map(peak).max(),
        )
    });
    assert!(large.0 > 30 * small.0);
    assert!(
        large.1 <= small.1.map(|peak| peak * 5 / 4),
        "{small:?} {large:?}"
    );
    assert!(large.1 < Some(16 << 10), "{large:?}");
}

#[test]
fn an_unseen_key_does_not_copy_the_names_of_its_map() {
    let [few, many] = [10, 1000].map(|count| {
        let mut rng = Rng::with_seed(17);
        let mut word = || (0..8).map(|_| rng.lowercase()).collect::<String>();
        let keys: Vec<_> = (0..count).map(|_| word()).collect();
        let sample = |_| BTreeMap::from([(); 4].map(|()| (&keys[rng.usize(..count)], 1)));
        let dictionary = Dictionary::train((0..2000).map(sample)).unwrap();
        let message = json!({"unseen": 1});
        measure(|| round_trip(&dictionary, &message)).allocations
    });
    assert!(many <= 2 * few, "{few} {many}");
}

#[test]
fn one_huge_sample_does_not_push_out_the_others() {
    let samples = ["first", &"x".repeat(5 << 20), "the last of the samples"];
    let dictionary = Dictionary::train(samples).unwrap();
    assert!(round_trip(&dictionary, &samples[2].to_owned()) < 6);
}

#[test]
fn training_is_deterministic_and_keeps_to_its_size() {
    for max_bytes in [100, 3000] {
        let train = || Dictionary::train_within(orders().take(1000), max_bytes).unwrap();
        let bytes = train().as_bytes().to_vec();
        assert!((max_bytes / 2..=max_bytes).contains(&bytes.len()));
        assert_eq!(train().as_bytes(), bytes);
    }
    let mut rng = Rng::with_seed(16);
    let noise = Dictionary::train((0..10_000).map(|_| rng.u128(..).to_le_bytes())).unwrap();
    assert!((100 << 10..=110 << 10).contains(&noise.as_bytes().len()));
}

#[test]
fn training_streams_its_samples() {
    let peak = |count| measure(|| Dictionary::train_within(orders().take(count), 500).unwrap());
    let (few, many) = (peak(400), peak(4000));
    assert!(
        many.peak_bytes <= few.peak_bytes * 5 / 4,
        "{few:?} {many:?}"
    );
}

#[test]
fn training_fails_on_a_bad_sample_or_if_none_fits() {
    let too_deep = Dictionary::train([Chain::of_length(1), Chain::of_length(300)]);
    assert_eq!(kind(too_deep), ErrorKind::DepthLimit);
    for max_bytes in [0, 6, 20] {
        let outcome = Dictionary::train_within(orders().take(5), max_bytes);
        assert_eq!(kind(outcome), ErrorKind::SizeLimit);
    }
}

#[test]
fn the_error_for_a_huge_sample_names_the_cap_that_it_is_over() {
    let message = |outcome: serde_elias::Result<Dictionary>| outcome.unwrap_err().to_string();
    let large = message(Dictionary::train_within([vec![0u32; 262_144]], 100_000_000));
    assert!(large.contains("decoded size may be 2097152"), "{large}");
    let distinct = Vec::from_iter((0..70_000).map(|number| number.to_string()));
    let varied = message(Dictionary::train_within([distinct], 100_000_000));
    assert!(varied.contains("65536 distinct values"), "{varied}");
    assert!(message(Dictionary::train_within(["a long sample"], 10)).contains("of 10 bytes"));
}

#[test]
fn one_sample_already_spares_the_names() {
    let order = orders().next().unwrap();
    let [none, one] = [0, 1].map(|count| Dictionary::train(orders().take(count)).unwrap());
    assert!(2 * round_trip(&one, &order) < round_trip(&none, &order));
}

#[test]
fn samples_in_time_order_serve_as_well_as_shuffled_ones() {
    let mut samples: Vec<_> = orders().take(2000).collect();
    // The city changes for good halfway, long after the first samples have filled the dictionary.
    (samples[1000..].iter_mut()).for_each(|order| order.city = "Ouagadougou".into());
    let in_order = Dictionary::train_within(&samples, 3000).unwrap();
    Rng::with_seed(17).shuffle(&mut samples);
    let [in_order, shuffled] =
        [in_order, Dictionary::train_within(&samples, 3000).unwrap()].map(|dictionary| -> usize {
            let len = |order| round_trip(&dictionary, order);
            samples[..300].iter().map(len).sum()
        });
    assert!(in_order <= shuffled * 11 / 10, "{in_order} {shuffled}");
}

#[test]
fn any_damage_to_a_stored_dictionary_is_an_error() {
    let dictionary = Dictionary::train(orders().take(20)).unwrap();
    let bytes = dictionary.as_bytes();
    for at in 0..bytes.len() {
        assert!(Dictionary::from_bytes(&bytes[..at]).is_err());
        let mut damaged = bytes.to_vec();
        damaged[at] ^= 1 << (at % 8);
        let expected = match at {
            0 | 1 => ErrorKind::InvalidHeader,
            2 => ErrorKind::UnsupportedVersion,
            _ => ErrorKind::ChecksumMismatch,
        };
        assert_eq!(kind(Dictionary::from_bytes(&damaged)), expected);
    }
    let error = from_bytes::<Value>(bytes).unwrap_err();
    assert!(error.to_string().contains("Dictionary"));
}

#[test]
fn a_forged_dictionary_is_refused_or_works() {
    let (honest, orders) = trained();
    let honest = Dictionary::train_within(&orders, honest.as_bytes().len() / 10).unwrap();
    let samples = &honest.as_bytes()[3..honest.as_bytes().len() - 4];
    let (mut rng, mut loaded) = (Rng::with_seed(18), 0);
    for _ in 0..300 {
        let mut forged = samples.to_vec();
        forged[rng.usize(..samples.len())] ^= 1 << rng.u8(..8);
        if let Ok(dictionary) = Dictionary::from_bytes(&sealed(&forged)) {
            loaded += 1;
            for order in &orders[..10] {
                round_trip(&dictionary, order);
            }
        }
    }
    assert!((1..300).contains(&loaded));
}

#[test]
fn loading_stops_at_32_mib_of_samples() {
    let (mut encoder, mut stream, text) = (Encoder::new(), Vec::new(), "x".repeat(1 << 20));
    for count in 1..=32 {
        encoder.append_to_vec(&mut stream, &text).unwrap();
        if count == 31 {
            assert!(Dictionary::from_bytes(&sealed(&stream[3..])).is_ok());
        }
    }
    let outcome = Dictionary::from_bytes(&sealed(&stream[3..]));
    assert_eq!(kind(outcome), ErrorKind::DecodedSizeLimit);
}

#[test]
fn the_first_byte_tells_dictionaries_apart() {
    let train = |seed: u32| Dictionary::train([seed]).unwrap();
    let by_byte: BTreeMap<_, _> = (0..20).map(train).map(|d| (d.id() as u8, d)).collect();
    assert!(by_byte.len() > 15);
    for (&byte, dictionary) in &by_byte {
        assert!(
            dictionary
                .as_bytes()
                .ends_with(&dictionary.id().to_le_bytes())
        );
        let bytes = dictionary.encode(&7).unwrap();
        assert_eq!(bytes[0], byte);
        for (&other_byte, other) in &by_byte {
            let expected = (other_byte == byte).then_some(7);
            let outcome = other.decode::<u8>(&bytes).map_err(|error| error.kind());
            assert_eq!(outcome, expected.ok_or(ErrorKind::WrongDictionary));
        }
    }
}
