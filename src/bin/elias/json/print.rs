//! Prints any record as a line of JSON while it is decoded.

use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::Serialize;

use super::{number_text, swar};

/// A `DeserializeSeed` that replaces the buffer's contents with one record as JSON, plus a line
/// feed.
pub struct Line<'a>(pub &'a mut Vec<u8>);

impl<'de> DeserializeSeed<'de> for Line<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        self.0.clear();
        let printer = Printer {
            json: self.0,
            is_in_key: false,
        };
        printer.deserialize(deserializer)?;
        self.0.push(b'\n');
        Ok(())
    }
}

struct Printer<'a> {
    json: &'a mut Vec<u8>,
    /// Whether the value being printed is, or is inside, a map's key.
    ///
    /// JSON keys must be strings, so any other key is printed as JSON and then quoted. Keys nested
    /// inside a key are not quoted again, since each level would double the backslashes.
    is_in_key: bool,
}

impl Printer<'_> {
    fn child(&mut self, is_key: bool) -> Printer<'_> {
        Printer {
            json: self.json,
            is_in_key: self.is_in_key || is_key,
        }
    }

    fn print<E: de::Error>(self, value: impl Serialize) -> Result<(), E> {
        serde_json::to_writer(self.json, &value).map_err(E::custom)
    }

    fn print_non_finite<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.print(match value {
            f64::INFINITY => "Infinity",
            f64::NEG_INFINITY => "-Infinity",
            _ => "NaN",
        })
    }

    /// Adds a container's closing bracket, and drops the comma after its last element.
    fn close(&mut self, bracket: u8) {
        if self.json.last() == Some(&b',') {
            self.json.pop();
        }
        self.json.push(bracket);
    }
}

impl<'de> DeserializeSeed<'de> for Printer<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! as_serde_json_does {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<(), E> {
            self.print(value)
        }
    )*};
}

impl<'de> Visitor<'de> for Printer<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    as_serde_json_does!(
        visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_i128: i128, visit_u128: u128,
        visit_bytes: &[u8]
    );

    #[inline(always)]
    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        if swar::push_quoted(self.json, text) {
            return Ok(());
        }
        self.print(text)
    }

    fn visit_f32<E: de::Error>(self, value: f32) -> Result<(), E> {
        if !value.is_finite() {
            return self.print_non_finite(value.into());
        }
        self.print(value)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        if !value.is_finite() {
            return self.print_non_finite(value);
        }
        self.print(value)
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.print(())
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.print(())
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<(), D::Error> {
        content.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        self.json.push(b'[');
        while elements.next_element_seed(self.child(false))?.is_some() {
            self.json.push(b',');
        }
        self.close(b']');
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        let opening = self.json.len();
        self.json.push(b'{');
        let mut start = self.json.len();
        while entries.next_key_seed(self.child(true))?.is_some() {
            if self.json[start] != b'"' && !self.is_in_key {
                let key = self.json.split_off(start);
                self.child(false).print(String::from_utf8_lossy(&key))?;
            }
            self.json.push(b':');
            entries.next_value_seed(self.child(false))?;
            self.json.push(b',');
            start = self.json.len();
        }
        self.close(b'}');
        if self.json[opening..].starts_with(number_text::OPENING) {
            number_text::restore(self.json, opening);
        }
        Ok(())
    }
}
