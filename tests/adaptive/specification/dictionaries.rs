//! Dictionaries and their messages.

use serde_elias::Options;
use serde_elias::adaptive::{Dictionary, Encoder};

use super::rules::OF_DICTIONARIES;
use crate::golden::{beside, trees};
use crate::reference::tree::random::random_messages;
use crate::reference::tree::{Tree, natural, text};
use crate::reference::{self, Rules};

#[track_caller]
fn check_dictionary(samples: &[Tree], messages: &[Tree]) -> Rules {
    check_messages(&Dictionary::train(samples).unwrap(), messages)
}

#[track_caller]
fn check_messages(dictionary: &Dictionary, messages: &[Tree]) -> Rules {
    let reference = reference::Dictionary::load(dictionary.as_bytes()).unwrap();
    let mut rules = Rules::default();
    for (index, message) in messages.iter().enumerate() {
        let outcome = reference.message(&dictionary.encode(message).unwrap());
        let (decoded, reached) = outcome.unwrap_or_else(|why| panic!("message {index}: {why}"));
        assert!(decoded.stands_for(message), "message {index} differs");
        rules.add(reached);
    }
    rules
}

#[test]
fn messages_use_every_rule() {
    check_dictionary(&beside::samples(), &beside::messages()).assert_reached(OF_DICTIONARIES);
}

#[test]
fn random_values_like_the_samples_and_unlike_them() {
    for seed in 0..24 {
        let mut samples = random_messages(seed, 130);
        let mut messages = samples.split_off(100);
        messages.extend(random_messages(seed + 100, 10));
        messages.push(Tree::Sequence(messages.clone()));
        check_dictionary(&samples, &messages);
    }
}

#[test]
fn a_dictionary_of_no_samples() {
    check_dictionary(&[], &random_messages(5, 50));
}

/// The lists are read in copies, which go on learning from what was frozen.
#[test]
fn copies_of_frozen_caches_codes_and_templates() {
    for samples in [
        trees::cached_integers(),
        trees::cached_floats(),
        trees::cached_strings(),
        trees::cached_templates(),
        trees::buckets(),
        trees::templates(),
        trees::front_coded(),
    ] {
        let others = [trees::cached_templates(), trees::cached_integers()].concat();
        check_dictionary(&samples, &[samples.clone(), others].concat());
    }
}

/// The bytes of a dictionary whose samples are not chosen by training.
fn dictionary_of(samples: &[Tree]) -> Vec<u8> {
    let mut encoder = Encoder::with_options(Options::new().max_depth(300));
    let encode = |sample| encoder.encode(sample).unwrap();
    let mut bytes: Vec<u8> = samples.iter().flat_map(encode).collect();
    bytes[1] = 0x1c;
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

#[test]
fn a_dictionary_with_full_tables_makes_no_room() {
    let number = |n| {
        natural(trees::noise(if n % 4 == 3 {
            n
        } else {
            trees::noise(n) % 4
        }))
    };
    let sample = |strings: u32, first: u64| {
        let incremented = (0..strings).map(|n| text(format!("{n:04096}")));
        let numbers = (first..first + 400).flat_map(|n| vec![number(n); 1 + n as usize % 2]);
        let lists = [numbers.collect(), incremented.collect()];
        Tree::Tuple(lists.map(Tree::OpenSequence).into())
    };
    for (strings, are_full) in [(1023, false), (1024, true)] {
        let dictionary = Dictionary::from_bytes(&dictionary_of(&[sample(strings, 0)])).unwrap();
        let rules = check_messages(&dictionary, &[Tree::Null, sample(3, 1000)]);
        assert_eq!(rules.reached("number not added"), are_full);
    }
}

#[test]
fn samples_nest_up_to_256_levels() {
    for (lists, somes, fits) in [
        (256, 0, true),
        (257, 0, false),
        (255, 4, true),
        (255, 5, false),
    ] {
        let leaf = if somes == 0 {
            Tree::Null
        } else {
            Tree::SomeNull(somes)
        };
        let sample = (0..lists).fold(leaf, |tree, _| Tree::Sequence(vec![tree]));
        let bytes = dictionary_of(&[sample]);
        assert_eq!(
            Dictionary::from_bytes(&bytes).is_ok(),
            fits,
            "{lists}, {somes}"
        );
        assert_eq!(reference::Dictionary::load(&bytes).is_ok(), fits);
    }
}

#[test]
fn a_message_starts_from_the_scalars_of_the_last_sample() {
    let key = |n| 1 + trees::noise(n) % 6;
    let sample = |n| Tree::Tuple(vec![text(trees::word(key(n))), natural(key(n + 1))]);
    let samples: Vec<_> = (0..400).map(sample).collect();
    let dictionary = Dictionary::from_bytes(&dictionary_of(&samples)).unwrap();
    check_messages(&dictionary, &[sample(400)]).assert_reached(["strings: by context"]);
}
