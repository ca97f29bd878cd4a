//! Any bytes as a dictionary's message and as its samples, and round trips through the result.

#![no_main]

mod common;

use std::sync::LazyLock;

use common::{QUICK, golden, is_one_in, rich::Rich, values};
use libfuzzer_sys::fuzz_target;
use serde::de::IgnoredAny;
use serde_elias::adaptive::Dictionary;
use serde_json::Value;

const CHECKSUM_LEN: usize = 4;

/// The golden dictionary, and two that know the generated values.
static TRAINED: LazyLock<[Dictionary; 3]> = LazyLock::new(|| {
    let file = include_str!("../../tests/adaptive/golden/v2/dictionary.hex");
    let golden = Dictionary::from_bytes(&golden::expand(file));
    let (logs, rich) = (values::records(), Rich::samples(100));
    [golden, Dictionary::train(logs), Dictionary::train(rich)].map(Result::unwrap)
});

/// The same dictionaries, under the limits for reading any bytes.
static LIMITED: LazyLock<[Dictionary; 3]> =
    LazyLock::new(|| TRAINED.clone().map(|it| it.with_options(QUICK)));

static PROBES: LazyLock<Vec<Rich>> =
    LazyLock::new(|| values::records().take(2).chain(Rich::samples(1)).collect());

/// The first byte of a message is its dictionary's tag, which the input leaves out.
fn read(dictionary: &Dictionary, limited: &Dictionary, bytes: &[u8]) {
    let message = [&[dictionary.id() as u8], bytes].concat();
    drop(limited.decode::<Rich>(&message));
    if let Ok(value) = limited.decode::<Value>(&message) {
        limited.decode::<IgnoredAny>(&message).unwrap();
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

/// Loads `samples` behind a right header and checksum, and uses the dictionary.
fn forge(samples: &[u8]) {
    let mut bytes = [&TRAINED[0].as_bytes()[..golden::HEADER_LEN], samples].concat();
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    if let Ok(dictionary) = Dictionary::from_bytes(&bytes) {
        assert_round_trips(&dictionary, &PROBES);
        let limited = dictionary.clone().with_options(QUICK);
        // The last sample is likely to read as a message too.
        for len in 1..=samples.len().min(16) {
            read(&dictionary, &limited, &samples[samples.len() - len..]);
        }
    }
}

fn seed() {
    LazyLock::force(&LIMITED);
    LazyLock::force(&PROBES);
    let file = include_str!("../../tests/adaptive/golden/v2/dictionary_messages.hex");
    let messages =
        (file.split("\n\n")).map(|text| golden::with_choice(0, &golden::expand(text)[1..]));
    let stored = TRAINED[0].as_bytes();
    let samples = &stored[golden::HEADER_LEN..stored.len() - CHECKSUM_LEN];
    golden::seed(messages.chain([golden::with_choice(2, samples)]));
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let which = usize::from(choice / 4) % TRAINED.len();
    // Loading and training replay every sample, so most runs give them only a few.
    let (len, count) = if is_one_in(64, input) {
        (bytes.len(), 100)
    } else {
        (bytes.len().min(64), 4)
    };
    match choice % 4 {
        0 => read(&TRAINED[which], &LIMITED[which], bytes),
        1 => assert_round_trips(&TRAINED[which], &values::steered(bytes, count)),
        2 => forge(&bytes[..len]),
        _ => {
            let values = values::steered(bytes, count);
            let dictionary = Dictionary::train(values.iter().step_by(2)).unwrap();
            assert_round_trips(&dictionary, &values);
        }
    }
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
