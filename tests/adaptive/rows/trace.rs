//! A visitor that writes down every call that it gets, size hints included.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

pub const REQUESTS: &str = "any bool i64 u8 u64 u128 f32 f64 char str string bytes byte_buf \
    option unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier \
    ignored_any";

#[derive(Clone, Copy, Debug)]
pub struct Trace {
    /// The `deserialize_` method to call for the value, and the method for whatever it holds.
    pub outer: &'static str,
    pub inner: &'static str,
    /// It stops after this many elements of a list.
    pub most: usize,
}

impl Trace {
    /// Every pair of requests, on the whole of a list and on a part of it.
    pub fn all() -> impl Iterator<Item = Self> {
        let pair = |outer| REQUESTS.split_whitespace().map(move |inner| (outer, inner));
        let pairs = REQUESTS.split_whitespace().flat_map(pair);
        pairs.flat_map(|(outer, inner)| [2, 99].map(|most| Self { outer, inner, most }))
    }

    fn inside(self) -> Self {
        Self {
            outer: self.inner,
            inner: "any",
            ..self
        }
    }
}

impl<'de> DeserializeSeed<'de> for Trace {
    type Value = String;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<String, D::Error> {
        macro_rules! requests {
            ($($method:ident($($argument:expr),*))*) => {$(
                if stringify!($method).strip_prefix("deserialize_") == Some(self.outer) {
                    return from.$method($($argument,)* self);
                }
            )*};
        }
        requests! {
            deserialize_any() deserialize_bool() deserialize_i64() deserialize_u8()
            deserialize_u64() deserialize_u128() deserialize_f32() deserialize_f64()
            deserialize_char() deserialize_str() deserialize_string() deserialize_bytes()
            deserialize_byte_buf() deserialize_option() deserialize_unit()
            deserialize_unit_struct("") deserialize_newtype_struct("") deserialize_seq()
            deserialize_tuple(6) deserialize_tuple_struct("", 2) deserialize_map()
            deserialize_struct("", &["a"]) deserialize_enum("", &["a"]) deserialize_identifier()
            deserialize_ignored_any()
        }
        unreachable!("{}", self.outer)
    }
}

macro_rules! calls {
    ($($method:ident($($value:ident: $type:ty)?))*) => {$(
        fn $method<E>(self $(, $value: $type)?) -> Result<String, E> {
            Ok(format!("{}{:?}", stringify!($method), ($($value,)?)))
        }
    )*};
}

impl<'de> Visitor<'de> for Trace {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("anything but an enum")
    }

    calls! {
        visit_bool(v: bool) visit_u8(v: u8) visit_i64(v: i64) visit_u64(v: u64) visit_u128(v: u128)
        visit_i128(v: i128) visit_f32(v: f32) visit_f64(v: f64) visit_str(v: &str)
        visit_bytes(v: &[u8]) visit_byte_buf(v: Vec<u8>) visit_unit() visit_none()
    }

    fn visit_some<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("some {}", self.inside().deserialize(inner)?))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, inner: D) -> Result<String, D::Error> {
        Ok(format!("newtype {}", self.inside().deserialize(inner)?))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<String, A::Error> {
        let mut calls = Vec::new();
        while calls.len() < self.most {
            let hint = list.size_hint();
            let Some(element) = list.next_element_seed(self.inside())? else {
                break;
            };
            calls.push((hint, element));
        }
        Ok(format!("seq {calls:?}"))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<String, A::Error> {
        let entries = std::iter::from_fn(|| {
            map.next_entry_seed(self.inside(), self.inside())
                .transpose()
        });
        Ok(format!("map {:?}", entries.collect::<Result<Vec<_>, _>>()?))
    }
}
