//! The adaptive format with serde_json's `arbitrary_precision`, which any dependency can switch on.

#![cfg(test)]

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize, Serializer};
use serde_elias::adaptive::{from_bytes, to_bytes};
use serde_elias::{ErrorKind, Result};
use serde_json::value::RawValue;
use serde_json::{Number, Value, json};

fn reread<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    from_bytes(&to_bytes(value)?)
}

fn number(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// `text` is stored just as `plain` is, and either reads back as `text`.
#[track_caller]
fn assert_stored_as(text: &str, plain: impl Serialize) {
    assert_eq!(
        to_bytes(&number(text)).unwrap(),
        to_bytes(&plain).unwrap(),
        "{text}"
    );
    assert_eq!(reread::<Value>(&plain).unwrap(), number(text));
    assert_eq!(
        Value::Number(reread::<Number>(&plain).unwrap()),
        number(text)
    );
}

#[test]
fn wider_integers_read_as_integers_and_pass_through_flatten() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Open {
        #[serde(flatten)]
        rest: BTreeMap<String, Value>,
    }

    for value in [1 << 64, i128::MIN] {
        let wide = number(&value.to_string());
        assert_eq!(reread::<i128>(&wide).unwrap(), value);
        assert_eq!(reread::<Value>(&value).unwrap(), wide);
        let open = reread::<Open>(&json!({ "n": wide })).unwrap();
        assert_eq!(open.rest["n"], wide);
    }
}

#[test]
fn integers_of_up_to_64_bits_are_stored_as_integers() {
    for value in [0, 1, -1, i64::MIN.into(), i128::from(u64::MAX)] {
        assert_stored_as(&value.to_string(), value);
    }
    let plain = BTreeMap::from([("n", [1, -2])].map(|(key, list)| (key, list.to_vec())));
    assert_eq!(
        to_bytes(&json!({ "n": [1, -2] })).unwrap(),
        to_bytes(&plain).unwrap()
    );
}

#[test]
fn every_float_that_serde_json_spells_is_stored_as_a_float() {
    let edges = [0.0, -0.0, 0.1, 5e-324, f64::MAX, 1125899906842624.25];
    let powers = (-30..30).flat_map(|power| [1.0, -1.25].map(|digits| digits * 10f64.powi(power)));
    let words = (1..20_000u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let noise =
        words.flat_map(|word| [f64::from_bits(word), word as f64 / 1e3, word as f64 / 1e20]);
    for value in edges.into_iter().chain(powers).chain(noise) {
        if value.is_finite() {
            assert_stored_as(&json!(value).to_string(), value);
        }
    }
}

#[test]
fn any_other_number_keeps_its_text() {
    let too_wide = "340282366920938463463374607431768211456";
    let too_fine = "0.1000000000000000000001";
    for text in [
        too_wide,
        too_fine,
        "1125899906842624.3",
        "1.10",
        "1e2",
        "-0",
        "1e-999",
    ] {
        assert_eq!(reread::<Value>(&number(text)).unwrap(), number(text));
        let float = reread::<f64>(&number(text)).unwrap();
        assert_eq!(float.to_bits(), text.parse::<f64>().unwrap().to_bits());
    }
    assert_eq!(reread::<Value>(&number("1e999")).unwrap(), number("1e999"));
    assert_eq!(
        reread::<f64>(&number("1e999")).unwrap_err().kind(),
        ErrorKind::OutOfRange
    );
    assert!(reread::<u128>(&number(too_wide)).is_err());
}

#[test]
fn version_1_data_with_the_private_map_reads_as_values_and_as_numbers() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Plain {
        n: u8,
        wide: i128,
        x: f64,
    }

    let hex = "\
        e11a01545a9077540b0939e5e5932dfd5cf7ee74eb872d3db0f4cae9d4eebb7165e4d56c5055ae1efa726569\
        480a6b58b170c1ab962d99306ec5bb462c59b066d19342782264b9ac";
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
    let bytes: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect();
    let (n, wide, x) = (1, -1i128 << 70, 2.5);
    assert_eq!(
        from_bytes::<Value>(&bytes).unwrap(),
        json!({ "n": n, "wide": wide, "x": x })
    );
    assert_eq!(from_bytes::<Plain>(&bytes).unwrap(), Plain { n, wide, x });
}

#[test]
fn a_raw_value_is_stored_as_its_text() {
    let text = r#"{"a": [1.50, 2]}"#;
    let raw = RawValue::from_string(text.into()).unwrap();
    assert_eq!(reread::<Box<RawValue>>(&raw).unwrap().get(), text);
    assert_eq!(reread::<Value>(&raw).unwrap(), number(text));
    assert!(reread::<BTreeMap<String, Vec<f64>>>(&raw).is_err());
    assert!(reread::<Box<RawValue>>(&number(text)).is_err());
}

/// An object whose entries all have serde_json's private key, as the `elias` command stores them.
struct Private(&'static [&'static str]);

impl Serialize for Private {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let entries = self.0.iter().map(|it| ("$serde_json::private::Number", it));
        serializer.collect_map(entries)
    }
}

#[test]
fn a_value_sees_a_long_number_of_the_command_and_refuses_a_lookalike_object() {
    let seen = reread::<Value>(&Private(&["1766281193.123456789"]));
    assert_eq!(seen.unwrap(), number("1766281193.123456789"));
    let lookalike = Private(&["1.10", "1.10"]);
    assert!(reread::<Value>(&lookalike).is_err());
    assert_eq!(
        reread::<BTreeMap<String, String>>(&lookalike)
            .unwrap()
            .len(),
        1
    );
}
