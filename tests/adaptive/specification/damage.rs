//! The crate and the pages must also agree on bytes that no encoder wrote.

use fastrand::Rng;
use serde_elias::adaptive::{Decoder, Dictionary};

use super::encode_each;
use crate::common::hex;
use crate::golden::{beside, trees};
use crate::reference;
use crate::reference::tree::Tree;
use crate::reference::tree::random::random_messages;

fn damaged(rng: &mut Rng, bytes: &[u8], from: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.u8(1..3) {
        let at = rng.usize(from..bytes.len());
        match rng.u8(..8) {
            0 => bytes[at] = rng.u8(..),
            1 => bytes.insert(at, rng.u8(..)),
            _ => bytes[at] ^= 1 << rng.u8(..8),
        }
    }
    bytes
}

/// Reads until either decoder refuses, and returns how many messages both took.
fn agreed_messages(mut bytes: &[u8]) -> usize {
    let (mut reference, mut unread) = reference::Decoder::after_header(bytes).unwrap();
    let (mut decoder, whole) = (Decoder::new(), bytes);
    let mut count = 0;
    loop {
        match (decoder.take::<Tree>(bytes), reference.message(unread)) {
            (Ok((tree, rest)), Ok((expected, length))) => {
                (bytes, unread) = (rest, &unread[length..]);
                let is_same = tree == expected.as_visited() && rest.len() == unread.len();
                assert!(is_same, "message {count} of {}", hex(whole));
            }
            (Err(_), Err(_)) => return count,
            (Ok(_), Err(why)) => panic!("only the pages refuse {}: {why}", hex(whole)),
            (Err(why), Ok(_)) => panic!("only the crate refuses {}: {why}", hex(whole)),
        }
        count += 1;
    }
}

#[test]
fn damaged_streams() {
    let mut rng = Rng::with_seed(1);
    let mut streams: Vec<_> = (0..12).map(|seed| random_messages(seed, 8)).collect();
    streams.extend([
        trees::templates(),
        trees::front_coded(),
        trees::cached_templates(),
        trees::cached_floats(),
        beside::samples(),
    ]);
    let (mut taken, mut refused) = (0, 0);
    for messages in streams {
        let bytes = encode_each(&messages).concat();
        for _ in 0..15 {
            match agreed_messages(&damaged(&mut rng, &bytes, 3)) >= messages.len() {
                true => taken += 1,
                false => refused += 1,
            }
        }
    }
    assert!(taken > 10 && refused > 10, "{taken} and {refused}");
}

fn both_take(dictionary: &Dictionary, reference: &reference::Dictionary, bytes: &[u8]) -> bool {
    match (dictionary.decode::<Tree>(bytes), reference.message(bytes)) {
        (Ok(tree), Ok((expected, _))) => assert_eq!(tree, expected.as_visited(), "{}", hex(bytes)),
        (Err(_), Err(_)) => return false,
        (Ok(_), Err(why)) => panic!("only the pages refuse {}: {why}", hex(bytes)),
        (Err(why), Ok(_)) => panic!("only the crate refuses {}: {why}", hex(bytes)),
    }
    true
}

#[test]
fn damaged_messages_of_a_dictionary() {
    let mut rng = Rng::with_seed(2);
    let mut light = beside::messages();
    // The last one fills the model, which takes too long to repeat.
    light.pop();
    let mut cases = vec![(beside::samples(), light)];
    cases.extend((0..3).map(|seed| {
        (
            random_messages(seed, 40),
            random_messages(seed, 50).split_off(35),
        )
    }));
    let (mut taken, mut refused) = (0, 0);
    for (samples, messages) in cases {
        let dictionary = Dictionary::train(samples).unwrap();
        let reference = reference::Dictionary::load(dictionary.as_bytes()).unwrap();
        for message in messages.iter().cycle().take(200) {
            let bytes = damaged(&mut rng, &dictionary.encode(message).unwrap(), 1);
            match both_take(&dictionary, &reference, &bytes) {
                true => taken += 1,
                false => refused += 1,
            }
        }
    }
    assert!(taken > 10 && refused > 10, "{taken} and {refused}");
}

#[test]
fn damaged_samples_under_a_sound_checksum() {
    let mut rng = Rng::with_seed(3);
    let (mut taken, mut refused) = (0, 0);
    for seed in 0..20 {
        let samples = random_messages(seed, 5);
        let dictionary = Dictionary::train(&samples).unwrap();
        let encode = |sample| dictionary.encode(sample).unwrap();
        let messages: Vec<_> = samples.iter().map(encode).collect();
        let (summed, _) = dictionary.as_bytes().split_last_chunk::<4>().unwrap();
        for _ in 0..20 {
            let mut bytes = damaged(&mut rng, summed, 3);
            bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
            match (
                Dictionary::from_bytes(&bytes),
                reference::Dictionary::load(&bytes),
            ) {
                (Ok(loaded), Ok(reference)) => {
                    for message in &messages {
                        let bytes = [&[loaded.id() as u8], &message[1..]].concat();
                        taken += usize::from(both_take(&loaded, &reference, &bytes));
                    }
                }
                (Err(_), Err(_)) => refused += 1,
                (Ok(_), Err(why)) => panic!("only the pages refuse {}: {why}", hex(&bytes)),
                (Err(why), Ok(_)) => panic!("only the crate refuses {}: {why}", hex(&bytes)),
            }
        }
    }
    assert!(taken > 10 && refused > 10, "{taken} and {refused}");
}
