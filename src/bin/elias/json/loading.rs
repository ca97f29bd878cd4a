//! Loads any stored record into a [`Record`], to be encoded again.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::record::{Node, Record};

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut record = Self::default();
        Loader(&mut record).deserialize(deserializer)?;
        Ok(record)
    }
}

struct Loader<'a>(&'a mut Record);

impl<'de> DeserializeSeed<'de> for Loader<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.0.values += 1;
        deserializer.deserialize_any(self)
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $node:expr,)*) => {$(
        fn $method<E: de::Error>(self $(, $value: $type)?) -> Result<(), E> {
            self.0.nodes.push($node);
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for Loader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    scalars! {
        visit_unit() => Node::Null,
        visit_none() => Node::Null,
        visit_bool(value: bool) => Node::Bool(value),
        visit_u64(value: u64) => Node::Unsigned(value),
        visit_i64(value: i64) => Node::Signed(value),
        visit_u128(value: u128) => Node::WideUnsigned(value.to_ne_bytes()),
        visit_i128(value: i128) => Node::WideSigned(value.to_ne_bytes()),
        visit_f32(value: f32) => Node::Single(value),
        visit_f64(value: f64) => Node::Float(value),
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.0.push_text(text);
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<(), D::Error> {
        content.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut elements: A) -> Result<(), A::Error> {
        let (at, mut len) = (self.0.nodes.len(), 0);
        self.0.nodes.push(Node::Null);
        while elements.next_element_seed(Loader(self.0))?.is_some() {
            len += 1;
        }
        let end = self.0.nodes.len();
        self.0.nodes[at] = Node::Array { len, end };
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let (at, mut len) = (self.0.nodes.len(), 0);
        self.0.nodes.push(Node::Null);
        while entries.next_key_seed(Loader(self.0))?.is_some() {
            entries.next_value_seed(Loader(self.0))?;
            len += 1;
        }
        let end = self.0.nodes.len();
        self.0.nodes[at] = Node::Object { len, end };
        Ok(())
    }
}
