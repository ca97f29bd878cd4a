//! What docs/compatibility.md says that the `described` adapter rescues.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::common::{assert_round_trip, reread};

#[track_caller]
fn assert_rescued<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(bound = "T: Serialize + DeserializeOwned")]
    struct Message<T>(u32, #[serde(with = "serde_elias::described")] T, bool);

    assert!(reread::<T>(&value).is_err());
    assert_round_trip(&Message(7, value, true));
}

#[test]
fn attributes_that_need_names() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Skipping {
        #[serde(skip_serializing_if = "Option::is_none")]
        note: Option<String>,
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Flat {
        #[serde(flatten)]
        rest: BTreeMap<String, u32>,
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(untagged)]
    enum Untagged {
        Number(u32),
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(tag = "type")]
    enum Tagged {
        Move { steps: u32 },
    }

    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(tag = "type", content = "content")]
    enum Adjacent {
        Move(u32),
    }

    let rest = [("a".to_owned(), 1)].into();
    assert_rescued(Skipping { note: None });
    assert_rescued(Flat { rest });
    assert_rescued(Untagged::Number(1));
    assert_rescued(Tagged::Move { steps: 1 });
    assert_rescued(Adjacent::Move(1));
}

#[test]
fn types_of_other_crates() {
    assert_rescued(rust_decimal::Decimal::new(-12_345, 2));
    assert_rescued("-1.125".parse::<bigdecimal::BigDecimal>().unwrap());
    assert_rescued("2026-02-03".parse::<toml::value::Datetime>().unwrap());
    assert_rescued(serde_json::json!({ "a": [1, 2.5, null] }));
}
