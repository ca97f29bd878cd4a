//! Deserializes a record of a record file into a [`Record`], so that `train` can use it as a
//! sample.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{MAX_DEPTH, Node, Record};

impl<'de> Deserialize<'de> for Record {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut record = Self::default();
        Loader(&mut record, 0).deserialize(deserializer)?;
        Ok(record)
    }
}

/// Deserializes one value, and appends it to the `Record`. The number is the value's nesting depth.
struct Loader<'a>(&'a mut Record, usize);

impl Loader<'_> {
    fn open(&mut self) -> usize {
        self.0.is_too_deep |= self.1 >= MAX_DEPTH;
        self.0.open()
    }

    fn child(&mut self) -> Loader<'_> {
        Loader(self.0, self.1 + 1)
    }

    fn push_wide(self, value: impl ToString) {
        let digits = self.0.store(&value.to_string());
        self.0.nodes.push(Node::Wide(digits));
    }
}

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
        visit_f32(value: f32) => Node::Single(value),
        visit_f64(value: f64) => Node::Float(value),
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<(), E> {
        self.push_wide(value);
        Ok(())
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<(), E> {
        self.push_wide(value);
        Ok(())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        self.0.push_text(text);
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<(), D::Error> {
        content.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        let (at, mut len) = (self.open(), 0);
        while elements.next_element_seed(self.child())?.is_some() {
            len += 1;
        }
        self.0.close(at, len, false);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        let (at, mut len) = (self.open(), 0);
        while entries.next_key_seed(self.child())?.is_some() {
            entries.next_value_seed(self.child())?;
            len += 1;
        }
        self.0.close(at, len, true);
        Ok(())
    }
}
