//! The heap and time that the costliest known messages take under `Options::untrusted`.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize, Serializer};
use serde_elias::adaptive::{self, Decoder, Dictionary};
use serde_elias::{Options, Result};
use serde_json::{Value, json, value::RawValue};

use crate::heap;
use crate::support::table;

const LIMITS: Options = Options::untrusted();

#[derive(Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
struct Six {
    a: Option<String>,
    b: Option<String>,
    c: Option<String>,
    d: Option<String>,
    e: Option<String>,
    f: Option<String>,
}

#[derive(Deserialize, Serialize)]
struct FourSixes {
    a: Option<Six>,
    b: Option<Six>,
    c: Option<Six>,
    d: Option<Six>,
}

/// A null inside this many `Some`s.
struct Somes(u32);

impl Serialize for Somes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            0 => serializer.serialize_none(),
            somes => serializer.serialize_some(&Self(somes - 1)),
        }
    }
}

pub fn print() {
    let empty = json!({});
    let nested = (0..100).fold(json!(null), |inner, _| json!({ "": inner }));
    let raw = RawValue::from_string(nested.to_string()).expect("valid JSON");
    // Each position of a tuple has its own slot, so these are 28,672 slots.
    let tuples = [[[[""; 16]; 16]; 16]; 7];
    // Just over 2¹⁴ slots cost the most for their size, since the vector of slots has just doubled.
    let slots_and_raw = |count| ([tuples[0]; 4], vec![&raw; count]);
    let dictionary = Dictionary::train([1]).expect("a sample");
    let strict = dictionary.clone().with_options(LIMITS);

    let rows = [
        table::row("read as", ["message", "peak heap", "time"]),
        list::<String>("a list of `String`", ""),
        fullest(
            "one `String` that repeats a letter",
            |len| adaptive::to_bytes(&"a".repeat(len)),
            decode::<String>,
        ),
        list::<BTreeSet<String>>("a list of `BTreeSet<String>`, one in each", [""]),
        list::<Six>("a list of `Six`", &empty),
        list::<FourSixes>("a list of structs of four `Option<Six>`", &empty),
        list::<BTreeSet<Six>>("a list of `BTreeSet<Six>`, one in each", [&empty]),
        list::<BTreeMap<String, Six>>(
            "a list of `BTreeMap<String, Six>`, one in each",
            json!({ "": {} }),
        ),
        list::<Value>("`Value`, from nested maps of one entry", &nested),
        list::<Value>("`Value`, from `RawValue`s of such maps", &raw),
        cost(
            "nothing, from a string in each of 28,672 slots",
            adaptive::to_bytes(&tuples),
            decode::<IgnoredAny>,
        ),
        fullest(
            "`Value`, from 16,384 such slots and then `RawValue`s",
            |count| adaptive::to_bytes(&slots_and_raw(count)),
            decode::<Value>,
        ),
        fullest(
            "the same, with a dictionary",
            |count| dictionary.encode(&slots_and_raw(count)),
            |bytes| strict.decode::<Value>(bytes).is_ok(),
        ),
        cost(
            "nine million `Six`",
            adaptive::to_bytes(&vec![&empty; 9_000_000]),
            decode::<Vec<Six>>,
        ),
        cost(
            "32,700 nulls in 1,016 `Some`s each",
            adaptive::to_bytes(&vec![&Somes(1016); 32_700]),
            decode::<Vec<Value>>,
        ),
        packed_list::<Option<Six>>("packed: a list of `Option<Six>`", Some(Six::default())),
        packed_list::<BTreeSet<Six>>(
            "packed: a list of `BTreeSet<Six>`, one in each",
            vec![Six::default()],
        ),
    ];
    table::print("The worst cases under `Options::untrusted`", &rows);
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> bool {
    Decoder::with_options(LIMITS).decode::<T>(bytes).is_ok()
}

fn list<T: DeserializeOwned>(label: &str, element: impl Serialize) -> Vec<String> {
    let encode = |count| adaptive::to_bytes(&vec![&element; count]);
    fullest(label, encode, decode::<Vec<T>>)
}

fn packed_list<T: DeserializeOwned>(label: &str, element: impl Serialize) -> Vec<String> {
    let encode = |count| serde_elias::to_bytes(&vec![&element; count]);
    fullest(label, encode, |bytes| {
        LIMITS.from_bytes::<Vec<T>>(bytes).is_ok()
    })
}

/// The cost of the largest message from `encode` that `accepts` takes, found by bisection.
fn fullest(
    label: &str,
    encode: impl Fn(usize) -> Result<Vec<u8>>,
    accepts: impl Fn(&[u8]) -> bool,
) -> Vec<String> {
    let fits = |count| encode(count).is_ok_and(|bytes| accepts(&bytes));
    let mut count = 1;
    while fits(2 * count) {
        count *= 2;
    }
    for bit in (0..count.ilog2()).rev() {
        if fits(count + (1 << bit)) {
            count += 1 << bit;
        }
    }
    cost(label, encode(count), accepts)
}

/// The time is the median of five runs, and includes dropping the value.
fn cost(label: &str, message: Result<Vec<u8>>, accepts: impl Fn(&[u8]) -> bool) -> Vec<String> {
    let bytes = message.expect("the default limits allow the message");
    let peak_bytes = heap::measure(|| accepts(&bytes)).peak_bytes;
    let mut runs = [(); 5].map(|()| {
        let start = Instant::now();
        let is_accepted = accepts(&bytes);
        (start.elapsed(), is_accepted)
    });
    runs.sort();
    let (time, is_accepted) = runs[2];
    table::row(
        &format!("{label}{}", if is_accepted { "" } else { ", refused" }),
        [
            format!("{:.1} KB", bytes.len() as f64 / 1e3),
            format!("{:.1} MB", peak_bytes as f64 / 1e6),
            format!("{:.1} ms", time.as_secs_f64() * 1e3),
        ],
    )
}
