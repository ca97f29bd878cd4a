//! Types that ignore errors so as to read what an older or a newer type wrote.

use std::collections::BTreeMap;
use std::fmt::{self, Debug};

use crate::common::{Trickle, Unsized, bits, kind};
use crate::ignored_errors::{Lenient, assert_fails};
use serde::de::{DeserializeOwned, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_elias::ErrorKind::*;
use serde_elias::{Options, from_bytes, from_reader, messages, take_from_bytes, to_bytes};

/// Every way to decode `written` gives `expected`.
#[track_caller]
fn assert_reads<T: DeserializeOwned + Debug + PartialEq>(written: impl Serialize, expected: T) {
    let bytes = to_bytes(&written).unwrap();
    let mut deserializer = serde_elias::Deserializer::from_bytes(&bytes);
    let (taken, rest) = take_from_bytes(&bytes).unwrap();
    let mut stream = messages(&bytes[..]);
    for value in [
        from_bytes::<T>(&bytes),
        Options::untrusted().from_bytes(&bytes),
        Ok(taken),
        from_reader(Trickle::new(&bytes)),
        stream.next().unwrap(),
        T::deserialize(&mut deserializer),
    ] {
        assert_eq!(value.unwrap(), expected);
    }
    assert!(rest.is_empty() && stream.next().is_none());
    deserializer.finish().unwrap();
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Record {
    flag: bool,
    note: Option<u8>,
    name: String,
    size: u32,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Adapted(
    #[serde(with = "serde_elias::diffs")] Vec<u32>,
    #[serde(with = "serde_elias::fixed")] u32,
    #[serde(with = "serde_elias::decimal")] f32,
);

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Described(#[serde(with = "serde_elias::described")] u32);

#[test]
fn last_fields_of_any_type_may_be_absent() {
    fn check<T: DeserializeOwned + Debug + PartialEq>() {
        let absent = || Lenient::<T>(None);
        // These leave every amount of padding, and the last has whole bytes behind it.
        for number in (0..40).map(|log| 1u64 << log) {
            assert_reads((number,), (number, absent()));
            assert_reads(number, (number, absent(), absent(), absent()));
        }
        let text = "longer than a word".to_owned();
        assert_reads(&text, (text.clone(), absent()));
    }

    macro_rules! each {
        ($($type:ty),*) => { $(check::<$type>();)* };
    }
    each!(u8, i32, u128, f32, f64, char, String, [u8; 2], [bool; 8]);
    each!(Vec<u8>, Vec<String>, BTreeMap<u8, u8>, Result<(), ()>);
    each!((u32, u32), (bool, String), Record, Box<(Record, Record)>);
    each!(Adapted, Described);
}

#[test]
fn an_absent_bit_is_read_from_the_padding_while_that_lasts() {
    let (seven, eight) = ([true; 7], [true; 8]);
    assert_reads(seven, (seven, Lenient(Some(false)), Lenient::<bool>(None)));
    assert_reads(seven, (seven, Lenient(Some(None::<u32>))));
    assert_reads(eight, (eight, Lenient::<Option<u32>>(None)));
}

#[test]
fn a_field_may_be_absent_at_any_depth() {
    let absent = || Lenient::<String>(None);
    assert_reads(vec![7], vec![(7, absent())]);
    assert_reads((1, Some(7)), (1, Some((7, absent()))));
    assert_reads(Ok::<_, ()>(()), Ok::<_, ()>(absent()));
    assert_reads(7, Lenient(Some((7, absent()))));
}

#[test]
fn a_visitor_may_stop_at_the_first_absent_field() {
    #[derive(Debug, PartialEq)]
    struct Present(Vec<u32>);

    impl<'de> Visitor<'de> for Present {
        type Value = Self;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("some fields")
        }

        fn visit_seq<A: SeqAccess<'de>>(mut self, mut fields: A) -> Result<Self, A::Error> {
            while let Ok(Some(field)) = fields.next_element() {
                self.0.push(field);
            }
            Ok(self)
        }
    }

    impl<'de> Deserialize<'de> for Present {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_struct("", &["a", "b", "c"], Self(Vec::new()))
        }
    }

    assert_reads(7, Present(vec![7]));
    assert_fails::<Present>(&to_bytes(&(7, -1, 7)).unwrap(), UnreadElements);
}

#[test]
fn the_deserializer_goes_on_after_an_absent_value() {
    let bytes = to_bytes(&7).unwrap();
    let mut deserializer = serde_elias::Deserializer::from_reader(&bytes[..]);
    assert_eq!(u32::deserialize(&mut deserializer).unwrap(), 7);
    assert_eq!(kind(String::deserialize(&mut deserializer)), UnexpectedEnd);
    assert_eq!(kind(Record::deserialize(&mut deserializer)), UnexpectedEnd);
    deserializer.finish().unwrap();
}

#[test]
fn a_value_that_is_cut_in_its_middle_fails_the_message() {
    #[track_caller]
    fn check<T: DeserializeOwned + Debug + Serialize>(value: T) {
        // The value's first byte is always there.
        let bytes = to_bytes(&([true; 8], value)).unwrap();
        assert!(bytes.len() > 2);
        for len in 2..bytes.len() {
            assert_fails::<([bool; 8], Lenient<T>)>(&bytes[..len], UnexpectedEnd);
        }
    }

    (8..128).for_each(|log| check((1u128 << log) / 2 * 2));
    check(0f32);
    check(0f64);
    check([0u8; 3]);
    check([false; 20]);
    check("\0\0\0".to_owned());
    check((7u32, 7u32, 7u32));
    check(Some(Ok::<_, ()>(0f32)));
    check(vec![7u32; 3]);
    check(Unsized(vec![7u32; 3]));
    check(BTreeMap::from([(7u32, 7u32), (6, 6)]));
    check(Described(7));

    // Each of these ends where a part would begin, with only padding left.
    assert_fails::<Lenient<(u32, String)>>(&bits("1"), UnexpectedEnd);
    assert_fails::<Lenient<Record>>(&bits("0 0 1"), UnexpectedEnd);
    assert_fails::<Lenient<Option<u32>>>(&bits("1"), UnexpectedEnd);
    assert_fails::<Lenient<Result<u32, ()>>>(&bits("1"), UnexpectedEnd);
    assert_fails::<Lenient<String>>(&bits("0101"), UnexpectedEnd);
}

#[test]
fn what_the_message_announces_cannot_be_absent() {
    let one_of_two = to_bytes(&(2, 7)).unwrap();
    assert_fails::<Vec<Lenient<u32>>>(&one_of_two, UnexpectedEnd);
    assert_fails::<Vec<Lenient<(u32,)>>>(&one_of_two, UnexpectedEnd);
    assert_fails::<BTreeMap<u32, Lenient<u32>>>(&one_of_two, UnexpectedEnd);
    assert_fails::<Option<Lenient<u32>>>(&bits("1"), UnexpectedEnd);
}

/// A struct whose only field may be absent.
#[derive(Debug, Deserialize, PartialEq)]
struct Item {
    id: Lenient<u32>,
}

#[test]
fn a_struct_that_is_announced_cannot_lack_all_its_fields() {
    let bytes = to_bytes(&vec![1000u32, 2000, 3000, 4000, 5000]).unwrap();
    assert_fails::<Vec<Item>>(&bytes[..8], UnexpectedEnd);
    assert_fails::<Vec<Item>>(&bytes[..1], UnexpectedEnd);
    assert_fails::<Option<Item>>(&bits("1"), UnexpectedEnd);

    // An announced struct that takes no space is whole, and a new field may follow it.
    let item = || Item { id: Lenient(None) };
    assert_reads(vec![((),)], (vec![((),)], item()));
    assert_reads(Some(((),)), (Some(((),)), item()));
}

#[test]
fn a_list_or_map_that_is_cut_at_any_byte_gains_no_element() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Wrapped<T>(T);

    #[track_caller]
    fn every_cut_fails<T: DeserializeOwned + Debug>(value: impl Serialize) {
        let bytes = to_bytes(&value).unwrap();
        from_bytes::<T>(&bytes).unwrap();
        for len in 1..bytes.len() {
            assert_fails::<T>(&bytes[..len], UnexpectedEnd);
        }
    }

    let mut random = fastrand::Rng::with_seed(21);
    for _ in 0..100 {
        let ids: Vec<u32> = (0..random.u32(1..7))
            .map(|_| random.u32(..) >> random.u32(..32))
            .collect();
        every_cut_fails::<Vec<Item>>(&ids);
        every_cut_fails::<Lenient<Vec<Item>>>(&ids);
        every_cut_fails::<Vec<Lenient<Item>>>(&ids);
        every_cut_fails::<Vec<Wrapped<Box<[Item; 1]>>>>(&ids);
        every_cut_fails::<Vec<((), Item, Lenient<()>)>>(&ids);
        every_cut_fails::<Vec<Option<Item>>>(Vec::from_iter(ids.iter().map(Some)));
        every_cut_fails::<Vec<Vec<Item>>>([&ids, &ids].as_slice());
        let map = BTreeMap::from_iter(ids.iter().zip(&ids));
        every_cut_fails::<BTreeMap<u32, Item>>(&map);
        every_cut_fails::<BTreeMap<(Lenient<u32>,), Item>>(&map);

        // After a cut in the first element, zeros that are left over could pass for the rest.
        type Maybe = Option<(bool, Lenient<u32>)>;
        let first = Some((true, ids[0]));
        every_cut_fails::<Vec<Maybe>>(vec![first, None]);
        every_cut_fails::<Vec<Option<Vec<Maybe>>>>(vec![Some(vec![first]), None]);
        every_cut_fails::<BTreeMap<Maybe, bool>>(BTreeMap::from([(first, false)]));
        every_cut_fails::<BTreeMap<bool, Maybe>>((2, true, first, false, None::<()>));
    }
}

#[test]
fn an_added_option_is_none_in_every_old_message() {
    for number in 0..600u32 {
        let bytes = to_bytes(&number).unwrap();
        let (_, flags): (u32, Lenient<Option<(bool, bool)>>) = from_bytes(&bytes).unwrap();
        assert_eq!(flags.0.flatten(), None);
    }
}

#[test]
fn an_empty_stream_has_no_message_of_absent_fields() {
    assert_eq!(from_bytes(&[]).ok(), Some(Lenient::<u32>(None)));
    assert_eq!(kind(from_reader::<_, Lenient<u32>>(&[][..])), EndOfStream);
}

#[test]
fn an_unknown_variant_without_contents_can_be_ignored() {
    #[derive(Debug, Deserialize, PartialEq)]
    enum Old {
        A,
        B(u8),
    }

    #[derive(Serialize)]
    enum New {
        A,
        B(u8),
        C,
    }

    let known = [Some(Old::A), None, Some(Old::B(5))];
    assert_reads(
        vec![New::A, New::C, New::B(5)],
        Vec::from(known.map(Lenient)),
    );
    assert_reads((Some(New::C), 7), (Lenient::<Option<Old>>(None), 7));
    assert_reads((1, New::C, 7), (Lenient::<(u32, Old)>(None), 7));

    let bytes = to_bytes(&(New::C, 1, 7)).unwrap();
    assert_fails::<(Lenient<(Old, u32)>, u32)>(&bytes, InvalidVariant);
}
