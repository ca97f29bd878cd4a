//! Types that ignore an error: the message fails if part of a value was left unread.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};
use std::io::{self, Read, Write};
use std::marker::PhantomData;
use std::num::NonZeroU8;

use crate::common::{Miscounted, Unsized, bits, io_source, kind, reread};
use serde::de::{self, DeserializeOwned, EnumAccess, MapAccess, SeqAccess, Visitor};
use serde::ser::{SerializeMap, SerializeSeq, SerializeStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_elias::ErrorKind::{self, *};
use serde_elias::{Options, from_bytes, from_reader, messages, take_from_bytes, to_bytes};

/// `None` in place of any error.
#[derive(Debug, Eq, Ord, PartialEq, PartialOrd)]
pub struct Lenient<T>(pub Option<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Lenient<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(T::deserialize(deserializer).ok()))
    }
}

/// Fails without asking for anything.
#[derive(Debug, Eq, Ord, PartialEq, PartialOrd)]
struct Refuses;

impl<'de> Deserialize<'de> for Refuses {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(de::Error::custom("refused"))
    }
}

impl Serialize for Refuses {
    fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom("refused"))
    }
}

/// The elements of a sequence, or the values of a map, that do not fail.
#[derive(Debug, PartialEq)]
struct Sifted<T, const IS_MAP: bool = false>(Vec<T>);

impl<'de, T: Deserialize<'de>, const IS_MAP: bool> Visitor<'de> for Sifted<T, IS_MAP> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a collection")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut seq: A) -> Result<Self, A::Error> {
        while let Some(element) = seq.next_element().transpose() {
            self.0.extend(element);
        }
        Ok(self)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry::<NonZeroU8, T>().transpose() {
            self.0.extend(entry.map(|(_, value)| value));
        }
        Ok(self)
    }
}

impl<'de, T: Deserialize<'de>, const IS_MAP: bool> Deserialize<'de> for Sifted<T, IS_MAP> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if IS_MAP {
            deserializer.deserialize_map(Self(Vec::new()))
        } else {
            deserializer.deserialize_seq(Self(Vec::new()))
        }
    }
}

/// Every way to decode `bytes` as a `T` fails with `expected`.
#[track_caller]
pub fn assert_fails<T: DeserializeOwned + Debug>(bytes: &[u8], expected: ErrorKind) {
    assert_eq!(kind(from_bytes::<T>(bytes)), expected);
    assert_eq!(kind(take_from_bytes::<T>(bytes)), expected);
    assert_eq!(kind(from_reader::<_, T>(bytes)), expected);
    assert_eq!(kind(messages::<_, T>(bytes).next().unwrap()), expected);

    let mut deserializer = serde_elias::Deserializer::from_bytes(bytes);
    let _ = T::deserialize(&mut deserializer);
    assert_eq!(kind(<()>::deserialize(&mut deserializer)), expected);
    assert_eq!(kind(deserializer.into_rest()), expected);
}

#[track_caller]
fn assert_lost<T: DeserializeOwned + Debug>(value: impl Serialize, expected: ErrorKind) {
    let bytes = to_bytes(&(value, true)).unwrap();
    assert_fails::<(Lenient<T>, bool)>(&bytes, expected);
}

#[track_caller]
fn assert_ignored<T: DeserializeOwned + Debug + PartialEq>(value: impl Serialize) {
    let bytes = to_bytes(&(value, 77u32)).unwrap();
    assert_eq!(from_bytes(&bytes).ok(), Some((Lenient::<T>(None), 77u32)));
    assert_eq!(
        from_reader(&bytes[..]).ok(),
        Some((Lenient::<T>(None), 77u32))
    );
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Pair<A, B> {
    first: A,
    second: B,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Wrapper<T>(T);

fn pair<A, B>(first: A, second: B) -> Pair<A, B> {
    Pair { first, second }
}

#[test]
fn a_failure_before_the_end_of_a_value_fails_the_message() {
    assert_lost::<String>(-1, InvalidLength);
    assert_lost::<Vec<bool>>(-2, InvalidLength);
    assert_lost::<BTreeMap<u8, u8>>(u128::MAX, InvalidLength);
    assert_lost::<Result<u8, u8>>(u64::MAX, InvalidVariant);
    assert_lost::<u64>([false; 30], CodewordTooLong);
    assert_lost::<(NonZeroU8, bool)>((0u8, false), Custom);
    assert_lost::<Pair<u8, bool>>(pair(300, false), OutOfRange);
    assert_lost::<Vec<i8>>(vec![300, 0], OutOfRange);
    assert_lost::<Vec<i8>>(Unsized(vec![300]), OutOfRange);
    assert_lost::<BTreeMap<i8, bool>>(BTreeMap::from([(300, false)]), OutOfRange);
    assert_lost::<BTreeMap<u8, i8>>(BTreeMap::from([(1, 300), (2, 0)]), OutOfRange);
}

#[test]
fn a_failure_before_the_start_of_a_part_fails_the_message() {
    assert_lost::<Option<Refuses>>(Some(false), Custom);
    assert_lost::<Wrapper<Refuses>>(false, Custom);
    assert_lost::<Result<Refuses, ()>>(Ok::<_, ()>(false), Custom);
    assert_lost::<Pair<bool, Refuses>>(pair(true, false), Custom);
    assert_lost::<Sifted<Refuses>>(vec![false], Custom);

    /// Rejects whichever variant it finds, and so never reaches the contents.
    #[derive(Debug)]
    struct NoVariant;

    impl<'de> Visitor<'de> for NoVariant {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("nothing")
        }

        fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Self, A::Error> {
            data.variant_seed(PhantomData::<u32>)?;
            Err(de::Error::custom("retired"))
        }
    }

    impl<'de> Deserialize<'de> for NoVariant {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_enum("", &[], Self)
        }
    }

    assert_lost::<NoVariant>(Ok::<_, ()>(false), Custom);
}

#[test]
fn the_end_of_the_input_inside_a_value_cannot_be_ignored() {
    let byte = bits("0100 0000");
    assert_fails::<(bool, Lenient<u8>)>(&byte, UnexpectedEnd);
    assert_fails::<Lenient<f32>>(&byte, UnexpectedEnd);
    assert_fails::<Lenient<f64>>(&byte, UnexpectedEnd);
    assert_fails::<Lenient<[u8; 2]>>(&byte, UnexpectedEnd);
    assert_fails::<Lenient<String>>(&to_bytes(&5).unwrap(), UnexpectedEnd);
}

#[test]
fn a_limit_cannot_be_ignored() {
    let bytes = to_bytes(&(Some(false), true)).unwrap();
    let shallow = Options::new().max_depth(1);
    let outcome = shallow.take_from_bytes::<(Lenient<Option<bool>>, bool)>(&bytes);
    assert_eq!(kind(outcome), DepthLimit);

    let bytes = to_bytes("more than four bytes").unwrap();
    let short = Options::new().max_message_bytes(4);
    assert_eq!(
        kind(short.from_reader::<_, Lenient<String>>(&bytes[..])),
        SizeLimit
    );
    assert_eq!(kind(reread::<Lenient<Vec<()>>>(&(1 << 30))), WorkLimit);
}

#[test]
fn a_failure_after_a_whole_value_can_be_ignored() {
    assert_ignored::<NonZeroU8>(0u8);
    assert_ignored::<i8>(300);
    assert_ignored::<char>(u64::MAX);
    assert_ignored::<String>(vec![0xffu8]);
    assert_ignored::<std::ffi::CString>("a\0b");
    assert_ignored::<Option<NonZeroU8>>(Some(0));
    assert_ignored::<Wrapper<i8>>(300);
    assert_ignored::<Result<i8, ()>>(Ok::<_, ()>(300));
    assert_ignored::<Pair<bool, i8>>(pair(true, 300));
    assert_ignored::<Vec<i8>>(vec![1, 300]);
    assert_ignored::<BTreeMap<u8, i8>>(BTreeMap::from([(1, 300)]));
    assert_ignored::<std::time::Duration>((u64::MAX, u32::MAX));
}

#[test]
fn a_visitor_can_skip_elements_that_were_read_whole() {
    assert_eq!(
        reread(&vec![1, 300, 2]).ok(),
        Some(Sifted::<i8>(vec![1, 2]))
    );
    assert_eq!(
        reread(&Unsized(vec![300, 2])).ok(),
        Some(Sifted::<i8>(vec![2]))
    );
    let map = BTreeMap::from([(1, 300), (2, 5)]);
    assert_eq!(reread(&map).ok(), Some(Sifted::<i8, true>(vec![5])));
}

#[test]
fn a_visitor_that_skips_every_failure_comes_to_an_end() {
    assert_fails::<Sifted<bool>>(&bits("0100 11 11"), UnexpectedEnd);
    let bad_key = to_bytes(&BTreeMap::from([(0, true), (1, true)])).unwrap();
    assert_fails::<Sifted<bool, true>>(&bad_key, UnreadElements);
}

#[test]
fn a_reader_is_left_alone_once_the_place_is_lost() {
    struct TimesOutOnce(bool);

    impl Read for TimesOutOnce {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            assert!(!std::mem::replace(&mut self.0, true), "it was read again");
            Err(io::ErrorKind::TimedOut.into())
        }
    }

    let outcome = from_reader::<_, (Lenient<u32>, u32)>(TimesOutOnce(false));
    assert_eq!(io_source(&outcome.unwrap_err()), io::ErrorKind::TimedOut);
}

/// A sequence, of unknown length, that ignores its elements' failures.
struct Careless<T>(Vec<T>);

impl<T: Serialize> Serialize for Careless<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(None)?;
        for element in &self.0 {
            let _ = seq.serialize_element(element);
        }
        seq.end()
    }
}

#[test]
fn a_container_that_ignores_a_failed_part_fails() {
    struct KeyTwice;

    impl Serialize for KeyTwice {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(1))?;
            map.serialize_key(&1)?;
            let _ = map.serialize_key(&2);
            map.serialize_value(&2)?;
            map.end()
        }
    }

    assert_eq!(kind(to_bytes(&Careless(vec![Refuses]))), Custom);
    assert_eq!(kind(to_bytes(&KeyTwice)), Custom);
}

#[test]
fn a_writer_is_left_alone_once_it_has_failed() {
    struct FailsOnce(bool);

    impl Write for FailsOnce {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            assert!(
                !std::mem::replace(&mut self.0, true),
                "it was written again"
            );
            Err(io::ErrorKind::TimedOut.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    assert!(serde_elias::to_writer(FailsOnce(false), &Careless(vec![(); 100_000])).is_err());
}

#[test]
fn the_serializer_fails_after_a_value_that_failed_or_was_left_unfinished() {
    type ToSlice<'a> = serde_elias::Serializer<&'a mut [u8]>;
    let mishaps: [fn(&mut ToSlice); 5] = [
        |to| drop("longer than the buffer".serialize(to)),
        |to| drop(Some(Refuses).serialize(to)),
        |to| drop(pair(1, Refuses).serialize(to)),
        |to| {
            drop(
                Miscounted {
                    declared: 2,
                    yielded: 1,
                }
                .serialize(to),
            )
        },
        |to| {
            to.serialize_struct("", 2)
                .unwrap()
                .serialize_field("", &1)
                .unwrap()
        },
    ];
    for mishap in mishaps {
        let mut buffer = [0; 8];
        let mut serializer = ToSlice::new(&mut buffer);
        mishap(&mut serializer);
        assert_eq!(kind(true.serialize(&mut serializer)), Custom);
        assert_eq!(kind(serializer.finish()), Custom);
    }
}

#[test]
fn the_serializer_carries_on_after_each_kind_of_whole_value() {
    let values = crate::common::rich::Rich::samples(100);
    let rest = (vec![1], (2,), BTreeMap::from([(3, 4)]), pair(5, 6));
    let mut serializer = serde_elias::Serializer::new(Vec::new());
    values.len().serialize(&mut serializer).unwrap();
    for value in &values {
        value.serialize(&mut serializer).unwrap();
    }
    rest.0.serialize(&mut serializer).unwrap();
    rest.1.serialize(&mut serializer).unwrap();
    rest.2.serialize(&mut serializer).unwrap();
    rest.3.serialize(&mut serializer).unwrap();
    assert_eq!(
        serializer.finish().unwrap(),
        to_bytes(&(values, rest)).unwrap()
    );
}
