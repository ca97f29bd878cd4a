//! Any bytes as a dictionary's message and as its samples, and round trips through the result.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

#[allow(dead_code)]
mod lessons;

use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};
use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde::de::IgnoredAny;
use serde_elias::adaptive::Dictionary;
use serde_json::Value;

static TRAINED: LazyLock<[Dictionary; 2]> = LazyLock::new(|| {
    [lessons::records().collect(), Rich::samples(100)]
        .map(|samples| Dictionary::train(samples).unwrap())
});

/// Few enough to replay for each input.
static SMALL: LazyLock<Dictionary> =
    LazyLock::new(|| Dictionary::train(lessons::records().take(40)).unwrap());

fn read(dictionary: &Dictionary, bytes: &[u8]) {
    let message = [&[dictionary.id() as u8], bytes].concat();
    drop(dictionary.decode::<Rich>(&message));
    if let Ok(value) = dictionary.decode::<Value>(&message) {
        dictionary.decode::<IgnoredAny>(&message).unwrap();
        let again = dictionary.encode(&value).unwrap();
        assert_eq!(dictionary.decode::<Value>(&again).unwrap(), value);
    }
}

fn assert_round_trips(dictionary: &Dictionary, values: &[Rich]) {
    for value in values {
        let bytes = dictionary.encode(value).unwrap();
        assert_eq!(&dictionary.decode::<Rich>(&bytes).unwrap(), value);
    }
}

/// Loads `start` and `samples` behind a right checksum, and uses the dictionary.
fn forge(start: &[u8], samples: &[u8]) {
    let mut bytes = [start, samples].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    if let Ok(dictionary) = Dictionary::from_bytes(&bytes) {
        let values = lessons::records().take(4).chain(Rich::samples(2));
        assert_round_trips(&dictionary, &Vec::from_iter(values));
        // The last sample is likely to read as a message too.
        for len in 1..=samples.len().min(16) {
            read(&dictionary, &samples[samples.len() - len..]);
        }
    }
}

fuzz_target!(|bytes: &[u8]| {
    let Some((&choice, bytes)) = bytes.split_first() else {
        return;
    };
    let (trained, small) = (&TRAINED[usize::from(choice >> 7)], SMALL.as_bytes());
    let values = || {
        let steps = Arbitrary::arbitrary_take_rest(Unstructured::new(bytes));
        lessons::messages(steps.unwrap_or_default())
    };
    match choice % 5 {
        0 => read(trained, bytes),
        1 => assert_round_trips(trained, &values()),
        2 => forge(&small[..3], bytes),
        3 => forge(&small[..small.len() - 4], bytes),
        _ => {
            let values = values();
            let dictionary = Dictionary::train(values.iter().step_by(2)).unwrap();
            assert_round_trips(&dictionary, &values);
        }
    }
});
