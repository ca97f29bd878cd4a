//! For each request and each stored value, a visitor gets what serde_json would give it.

use std::collections::BTreeMap;
use std::fmt;

use crate::common::{Unsized, kind};
use serde::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};
use serde::{Deserialize, Serialize, Serializer};
use serde_bytes::Bytes;
use serde_elias::ErrorKind;
use serde_elias::adaptive::{Decoder, Encoder, from_bytes, to_bytes};

const REQUESTS: &str = "any bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string \
    bytes byte_buf option unit unit_struct newtype_struct seq tuple tuple_struct map struct enum \
    identifier ignored_any";

/// Makes one request, and says which of its methods was called with what.
#[derive(Clone, Copy)]
enum Probe {
    Value(&'static str),
    /// Of a map's only entry.
    Key(&'static str),
    /// Of a list's elements, and of what a `Some` or a newtype holds.
    Inner(&'static str),
}

impl Probe {
    fn inner(self) -> Self {
        match self {
            Self::Inner(request) => Self::Value(request),
            _ => Self::Value("ignored_any"),
        }
    }
}

impl<'de> DeserializeSeed<'de> for Probe {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<String, D::Error> {
        let request = match self {
            Self::Value(request) => request,
            Self::Key(_) => "map",
            Self::Inner(_) => "seq",
        };
        macro_rules! requests {
            ($($method:ident($($argument:expr),*))*) => {$(
                if stringify!($method).strip_prefix("deserialize_") == Some(request) {
                    return from.$method($($argument,)* self);
                }
            )*};
        }
        requests! {
            deserialize_any() deserialize_bool() deserialize_i8() deserialize_i16()
            deserialize_i32() deserialize_i64() deserialize_i128() deserialize_u8()
            deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_char() deserialize_str()
            deserialize_string() deserialize_bytes() deserialize_byte_buf() deserialize_option()
            deserialize_unit() deserialize_unit_struct("") deserialize_newtype_struct("")
            deserialize_seq() deserialize_tuple(2) deserialize_tuple_struct("", 2)
            deserialize_map() deserialize_struct("", &[]) deserialize_enum("", &[])
            deserialize_identifier() deserialize_ignored_any()
        }
        unreachable!("{request}")
    }
}

macro_rules! scalars {
    ($($method:ident($type:ty))*) => {$(
        fn $method<E>(self, value: $type) -> Result<String, E> {
            Ok(format!("{} {value:?}", stringify!($type)))
        }
    )*};
}

impl<'de> Visitor<'de> for Probe {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("anything")
    }

    scalars! {
        visit_bool(bool) visit_i64(i64) visit_u64(u64) visit_i128(i128) visit_u128(u128)
        visit_str(&str) visit_bytes(&[u8])
    }

    /// To single precision, to which serde_json may round when it is asked for an `f32`.
    fn visit_f64<E>(self, value: f64) -> Result<String, E> {
        Ok(format!("f64 {:?}", value as f32))
    }

    fn visit_unit<E>(self) -> Result<String, E> {
        Ok("unit".into())
    }

    fn visit_none<E>(self) -> Result<String, E> {
        Ok("none".into())
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("some {}", self.inner().deserialize(inner)?))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("newtype {}", self.inner().deserialize(inner)?))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<String, A::Error> {
        let elements = std::iter::from_fn(|| list.next_element_seed(self.inner()).transpose());
        Ok(format!(
            "seq {:?}",
            elements.collect::<Result<Vec<_>, _>>()?
        ))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        let request = if let Self::Key(request) = self {
            request
        } else {
            "str"
        };
        let entry = map.next_entry_seed(Self::Value(request), Self::Value("ignored_any"))?;
        Ok(entry.map_or("empty map".into(), |(key, _)| format!("key {key}")))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, variant: A) -> Result<String, A::Error> {
        let (name, contents) = variant.variant_seed(Self::Value("identifier"))?;
        contents.unit_variant().map(|()| format!("enum {name}"))
    }
}

/// What JSON gives if it succeeds, and what the adaptive format gives after the message `before`.
fn answers(probe: Probe, before: &impl Serialize, value: &impl Serialize) -> Option<[String; 2]> {
    let text = serde_json::to_string(value).ok()?;
    let mut json = serde_json::Deserializer::from_str(&text);
    let theirs = probe
        .deserialize(&mut json)
        .ok()
        .filter(|_| json.end().is_ok())?;
    let (mut encoder, mut decoder) = (Encoder::new(), Decoder::new());
    decoder
        .decode::<IgnoredAny>(&encoder.encode(before).unwrap())
        .unwrap();
    let ours = decoder.decode_seed(probe, &encoder.encode(value).unwrap());
    Some([theirs, ours.unwrap_or_else(|error| error.to_string())])
}

struct Keyed<K>(K);

impl<K: Serialize> Serialize for Keyed<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(&self.0, 0)])
    }
}

/// Tries `value` alone, after a negative number, and as a key. The answers are JSON's, but for the
/// requests listed in `differences`, by what the format knows and JSON does not.
#[track_caller]
fn check(value: impl Serialize, differences: &[(&str, &str)]) {
    let mut compared = 0;
    for request in REQUESTS.split(' ') {
        let (alone, key) = (Probe::Value(request), Probe::Key(request));
        let tries = [
            (request.into(), answers(alone, &(), &value)),
            (request.into(), answers(alone, &-1, &value)),
            (format!("key:{request}"), answers(key, &(), &Keyed(&value))),
            (
                format!("key:{request}"),
                answers(key, &Keyed(-1), &Keyed(&value)),
            ),
            (
                format!("key:{request}"),
                answers(key, &Keyed(&value), &Keyed(&value)),
            ),
        ];
        for (name, answers) in tries {
            let Some([theirs, ours]) = answers else {
                continue;
            };
            let is_listed = |(names, _): &&(&str, &str)| names.split(' ').any(|one| one == name);
            let expected = differences
                .iter()
                .find(is_listed)
                .map_or(&*theirs, |found| found.1);
            assert_eq!(ours, expected, "{name}, where JSON gives {theirs}");
            compared += 1;
        }
    }
    assert!(compared >= 8);
}

/// Serde buffers keys through these, and would lose a key's type if it came as text.
const KEY_AS_STORED: &str = "key:any key:identifier";

#[test]
fn scalars_come_as_in_json() {
    check((), &[]);
    check(true, &[(KEY_AS_STORED, "key bool true")]);
    check(0, &[(KEY_AS_STORED, "key u64 0")]);
    check(300i64, &[(KEY_AS_STORED, "key u64 300")]);
    check(-5, &[(KEY_AS_STORED, "key i64 -5")]);
    check(7i128, &[(KEY_AS_STORED, "key u64 7")]);
    check(u64::MAX, &[(KEY_AS_STORED, "key u64 18446744073709551615")]);
    check(1.5f32, &[(KEY_AS_STORED, "key f64 1.5")]);
    check(-2.0f64, &[(KEY_AS_STORED, "key f64 -2.0")]);
    let texts = ["", "a", "true", "5", "-5", "300", "1.5", "-0.0", "1e3"];
    let wide_texts = ["18446744073709551616", "-9223372036854775809"];
    texts
        .iter()
        .chain(&wide_texts)
        .for_each(|text| check(text, &[]));
}

#[test]
fn an_integer_beyond_64_bits_is_rounded_only_on_request() {
    for (value, exact) in [
        (1 << 64, "u128 18446744073709551616"),
        (-1i128 << 64, "i128 -18446744073709551616"),
    ] {
        check(
            value,
            &[("any", exact), (KEY_AS_STORED, &format!("key {exact}"))],
        );
    }
    let exact = format!("u128 {}", u128::MAX);
    check(
        u128::MAX,
        &[("any", &exact), (KEY_AS_STORED, &format!("key {exact}"))],
    );

    let bytes = to_bytes(&(u128::MAX, i128::MIN)).unwrap();
    let floats = (u128::MAX as f64, i128::MIN as f32);
    assert_eq!(from_bytes::<(f64, f32)>(&bytes).unwrap(), floats);
    assert_eq!(
        kind(from_bytes::<(u64, i64)>(&bytes)),
        ErrorKind::OutOfRange
    );
}

#[test]
fn containers_come_as_in_json() {
    check([1u16, 999], &[]);
    check(vec!["a"], &[]);
    check(Unsized(vec![1u16]), &[]);
    check(BTreeMap::<u8, u8>::new(), &[]);
    check(BTreeMap::from([("a", ())]), &[]);
    check(BTreeMap::from([(1, ())]), &[]);
    check(Ok::<_, ()>(()), &[]);
}

#[test]
fn bytes_and_somes_come_as_such_to_a_type_that_can_take_them() {
    check(Bytes::new(&[1, 2]), &[("bytes byte_buf", "&[u8] [1, 2]")]);
    check(vec![1u8, 2], &[("bytes byte_buf", "&[u8] [1, 2]")]);
    check(Vec::<u8>::new(), &[("bytes byte_buf", "&[u8] []")]);
    check(Unsized::<u8>(vec![]), &[("bytes byte_buf", "&[u8] []")]);
    check(Some(()), &[("any option", "some unit")]);

    let requests = REQUESTS.split(' ');
    let tries = requests.filter_map(|request| answers(Probe::Inner(request), &(), &[0u8, 200]));
    assert!(
        tries
            .inspect(|[theirs, ours]| assert_eq!(ours, theirs))
            .count()
            >= 16
    );
}

#[test]
fn whether_a_value_decodes_does_not_depend_on_earlier_ones() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Event {
        Move(i32),
        Select(#[serde(deserialize_with = "only_u64")] u64),
    }

    fn only_u64<'de, D: Deserializer<'de>>(from: D) -> Result<u64, D::Error> {
        let answer = from.deserialize_u64(Probe::Value(""))?;
        let id = answer.strip_prefix("u64 ").and_then(|id| id.parse().ok());
        id.ok_or_else(|| D::Error::custom(answer))
    }

    let events = [Event::Move(-1), Event::Select(5)];
    assert_eq!(
        from_bytes::<[Event; 2]>(&to_bytes(&events).unwrap()).unwrap(),
        events
    );
}
