//! Checks docs/adaptive.md: a decoder written from that page must read what the crate writes.

use crate::reference::{Decoder, KINDS, PREDICTORS, Tree};
use fastrand::Rng;
use serde::ser::{Serialize, SerializeSeq, SerializeStruct, SerializeTuple, Serializer};
use serde_elias::adaptive::{Encoder, to_bytes};
use std::collections::BTreeSet;
use std::sync::Mutex;

/// A map whose keys all start with this is serialized as a struct.
const FIELD_MARK: char = '.';

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Tree::Null => serializer.serialize_unit(),
            Tree::SomeNull(1) => serializer.serialize_some(&Tree::Null),
            Tree::SomeNull(depth) => serializer.serialize_some(&Tree::SomeNull(depth - 1)),
            Tree::Bool(value) => serializer.serialize_bool(*value),
            Tree::Natural(value) => match u64::try_from(*value) {
                Ok(value) => serializer.serialize_u64(value),
                Err(_) => serializer.serialize_u128(*value),
            },
            Tree::Negative(value) => match i64::try_from(*value) {
                Ok(value) => serializer.serialize_i64(value),
                Err(_) => serializer.serialize_i128(*value),
            },
            Tree::Single(bits) => serializer.serialize_f32(f32::from_bits(*bits)),
            Tree::Double(bits) => serializer.serialize_f64(f64::from_bits(*bits)),
            Tree::Text(text) => serializer.serialize_str(text),
            Tree::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Tree::Sequence(elements) => serializer.collect_seq(elements),
            Tree::OpenSequence(elements) => {
                let mut sequence = serializer.serialize_seq(None)?;
                for element in elements {
                    sequence.serialize_element(element)?;
                }
                sequence.end()
            }
            Tree::Tuple(elements) => {
                let mut tuple = serializer.serialize_tuple(elements.len())?;
                for element in elements {
                    tuple.serialize_element(element)?;
                }
                tuple.end()
            }
            Tree::Map(entries) => {
                let names: Option<Vec<_>> =
                    entries.iter().map(|(key, _)| field_name(key)).collect();
                let Some(names) = names else {
                    return serializer.collect_map(entries.iter().map(|(key, value)| (key, value)));
                };
                let mut fields = serializer.serialize_struct("Struct", names.len())?;
                for (name, (_, value)) in names.into_iter().zip(entries) {
                    fields.serialize_field(name, value)?;
                }
                fields.end()
            }
        }
    }
}

/// Interns the name, because serde wants a struct's names to be static.
fn field_name(key: &Tree) -> Option<&'static str> {
    static NAMES: Mutex<BTreeSet<&str>> = Mutex::new(BTreeSet::new());
    let name = match key {
        Tree::Text(name) if name.starts_with(FIELD_MARK) => name.as_str(),
        _ => return None,
    };
    let mut names = NAMES.lock().unwrap();
    if !names.contains(name) {
        names.insert(name.to_owned().leak());
    }
    names.get(name).copied()
}

fn text(text: impl Into<String>) -> Tree {
    Tree::Text(text.into())
}

fn double(value: f64) -> Tree {
    Tree::Double(value.to_bits())
}

fn single(value: f32) -> Tree {
    Tree::Single(value.to_bits())
}

fn map<K: Into<String>>(entries: impl IntoIterator<Item = (K, Tree)>) -> Tree {
    Tree::Map(
        entries
            .into_iter()
            .map(|(key, value)| (text(key), value))
            .collect(),
    )
}

#[track_caller]
fn assert_messages(decoder: &Decoder, expected: &[Tree]) {
    assert_eq!(decoder.messages.len(), expected.len());
    for (index, (decoded, expected)) in decoder.messages.iter().zip(expected).enumerate() {
        assert_eq!(decoded, expected, "message {index}");
    }
}

#[track_caller]
fn assert_reached(decoder: &Decoder, rules: &[&str]) {
    for rule in rules {
        assert!(decoder.reached(rule), "no message used the rule: {rule}");
    }
}

/// The reference decoder reads to the end of its input, so a spare or missing byte fails too.
#[track_caller]
fn check_stream(messages: &[Tree], rules: &[&str]) -> Decoder {
    let mut encoder = Encoder::new();
    let bytes: Vec<u8> = messages
        .iter()
        .flat_map(|message| encoder.encode(message).unwrap())
        .collect();
    let decoder = Decoder::message_stream(&bytes);
    assert_messages(&decoder, messages);
    assert_reached(&decoder, rules);
    decoder
}

#[track_caller]
fn check_value(value: &impl Serialize, expected: Tree) -> Decoder {
    let decoder = Decoder::message_stream(&to_bytes(value).unwrap());
    assert_messages(&decoder, &[expected]);
    decoder
}

fn random_word(rng: &mut Rng) -> u64 {
    rng.u64(..) >> rng.u32(..64)
}

fn random_text(rng: &mut Rng) -> Tree {
    text(match rng.u8(..5) {
        0 => ["", "red", "green", "grün", "grän", "日本語"][rng.usize(..6)].to_owned(),
        1 => format!("order-{:04}/{}", rng.u32(990..1010), rng.u8(..10)),
        2 => format!("/home/{}/notes", rng.alphabetic()),
        3 => (0..rng.u8(..6)).map(|_| rng.char(..)).collect(),
        _ => (0..rng.u8(..20)).map(|_| rng.alphanumeric()).collect(),
    })
}

/// `shape` picks the kinds and `rng` the contents, so that a stream can repeat a shape.
fn random_tree(shape: &mut Rng, rng: &mut Rng, depth: u32) -> Tree {
    let kind = shape.u8(..if depth == 0 { 14 } else { 26 });
    let mut children = |rng: &mut Rng, most: usize| -> Vec<Tree> {
        (0..shape.usize(..=most))
            .map(|_| random_tree(shape, rng, depth - 1))
            .collect()
    };
    match kind {
        0 => Tree::Null,
        1 => Tree::SomeNull(rng.u64(1..4)),
        2 => Tree::Bool(rng.bool()),
        3 => Tree::Natural(rng.u128(..4)),
        4 => Tree::Natural(random_word(rng).into()),
        5 => Tree::integer((rng.i64(..) >> rng.u32(..64)).into()),
        6 => Tree::integer(rng.i128(..) >> rng.u32(..70)),
        7 => Tree::Single(rng.u32(..)),
        8 => single(rng.i16(..) as f32 / 100.0),
        9 => Tree::Double(rng.u64(..)),
        10 => double(f64::from(rng.i32(..)) / 10u64.pow(rng.u32(..8)) as f64),
        11 => Tree::Bytes((0..rng.u8(..5)).map(|_| rng.u8(..)).collect()),
        12 | 13 => random_text(rng),
        14 | 15 => Tree::Sequence(children(rng, 6)),
        16 | 17 => Tree::OpenSequence(children(rng, 4)),
        18 | 19 => Tree::Tuple(children(rng, if depth == 1 { 18 } else { 4 })),
        _ => {
            let values = children(rng, 5);
            let entries = values.into_iter().enumerate().map(|(index, value)| {
                let key = match kind {
                    20 => random_tree(&mut rng.fork(), rng, depth / 2),
                    21 | 22 => random_text(rng),
                    _ => text(format!("{FIELD_MARK}field{index}")),
                };
                (key, value)
            });
            Tree::Map(entries.collect())
        }
    }
}

fn random_messages(seed: u64, count: usize) -> Vec<Tree> {
    let mut rng = Rng::with_seed(seed);
    let shapes: Vec<Rng> = (0..1 + seed % 6).map(|_| rng.fork()).collect();
    let mut message = || {
        let usual = Rng::with_seed(shapes[rng.usize(..shapes.len())].get_seed());
        let mut shape = if rng.u8(..10) == 0 { rng.fork() } else { usual };
        random_tree(&mut shape, &mut rng, 3)
    };
    (0..count).map(|_| message()).collect()
}

#[test]
fn random_single_values() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let tree = random_tree(&mut rng.fork(), &mut rng, 4);
        check_value(&tree, tree.clone());
    }
}

#[test]
fn random_streams_use_every_kind() {
    let decoders: Vec<_> = (0..40)
        .map(|seed| check_stream(&random_messages(seed, 150), &[]))
        .collect();
    for rule in KINDS.into_iter().chain(["weights halved"]) {
        assert!(
            decoders.iter().any(|decoder| decoder.reached(rule)),
            "{rule}"
        );
    }
}

#[test]
fn serde_types_have_the_listed_kinds() {
    #[derive(serde::Serialize)]
    struct Unit;
    #[derive(serde::Serialize)]
    struct Newtype<T>(T);
    #[derive(serde::Serialize)]
    struct Pair(i8, char);
    let pair = Tree::Tuple(vec![Tree::integer(-1), text("é")]);
    check_value(&Unit, Tree::Null);
    check_value(&None::<u8>, Tree::Null);
    check_value(&Some(Newtype(Some(Unit))), Tree::SomeNull(2));
    check_value(&Some(Some(Newtype(Pair(-1, 'é')))), pair);
    check_value(&std::net::Ipv4Addr::new(1, 2, 3, 4), text("1.2.3.4"));
    check_value(&vec![1u8, 2], Tree::Bytes(vec![1, 2]));
    check_value(&[7u8; 32], Tree::Bytes(vec![7; 32]));
    check_value(&[7u8; 2], Tree::Bytes(vec![7; 2]));
    check_value(&Vec::<u8>::new(), Tree::Sequence(Vec::new()));
    check_value(
        &(1u8, true),
        Tree::Tuple(vec![Tree::integer(1), Tree::Bool(true)]),
    );
    assert_reached(&check_value(&5u128, Tree::integer(5)), &["Unsigned"]);
    assert_reached(&check_value(&-5i128, Tree::integer(-5)), &["Signed"]);
}

#[test]
fn integers_use_every_predictor() {
    let mut rng = Rng::with_seed(2);
    let mut walk = 1 << 40;
    let rows = (0..400).map(|index| {
        walk += rng.i128(-50..50);
        let noise = rng.i128(0..1 << 50);
        let row = [rng.i128(0..9), walk, index * 1000, noise, noise + 1];
        Tree::Tuple(row.map(Tree::integer).to_vec())
    });
    check_stream(&rows.collect::<Vec<_>>(), &PREDICTORS);
}

#[test]
fn magnitudes_of_every_size() {
    let mut rng = Rng::with_seed(3);
    let mut words: Vec<u64> = vec![u64::MAX, 0, 1 << 63, u64::MAX, 1];
    words.extend((0..300).map(|_| random_word(&mut rng)));
    words.extend([0; 300]);
    // With a zero in every four values, the rate keeps crossing 3072.
    words.extend((0..20_000).map(|_| rng.u64(..4)));
    words.extend((0..600).map(|_| rng.u64(..)));
    let mut messages: Vec<_> = words
        .into_iter()
        .map(|word| Tree::Natural(word.into()))
        .collect();
    for edge in [
        i128::MIN,
        i64::MIN.into(),
        0,
        i64::MAX.into(),
        u64::MAX.into(),
    ] {
        messages.extend([edge, edge.wrapping_sub(1), edge + 1].map(Tree::integer));
    }
    messages.push(Tree::Natural(u128::MAX));
    check_stream(&messages, &["wide spread", "escape", "zero not asked"]);
}

#[test]
fn floats_at_every_scale_and_as_bit_patterns() {
    let mut rng = Rng::with_seed(4);
    let mut values: Vec<f64> = Vec::new();
    for scale in (0..=24).chain((0..24).rev()) {
        let decimal = |_| {
            format!("{}e-{scale}", rng.i32(-999..999))
                .parse::<f64>()
                .unwrap()
        };
        values.extend((0..20).map(decimal));
    }
    values.extend([-0.0, f64::NAN, f64::INFINITY, f64::MIN, 5e-324, 9e15, 9e18]);
    values.extend((0..100).map(|_| rng.f64() - 0.5));
    let doubles: Vec<_> = values.iter().map(|&value| double(value)).collect();
    let singles: Vec<_> = values.iter().map(|&value| single(value as f32)).collect();
    let pairs = doubles.iter().zip(&singles);
    let mixed: Vec<_> = pairs.flat_map(|(a, b)| [a.clone(), b.clone()]).collect();
    for messages in [doubles, singles, mixed] {
        check_stream(&messages, &["scaled", "finest scale", "bit pattern"]);
    }
}

#[test]
fn lists_on_both_sides_of_the_positional_limits() {
    let mut messages = Vec::new();
    for list in [Tree::Tuple, Tree::Sequence, Tree::OpenSequence, Tree::Tuple] {
        for length in [0, 1, 4, 4, 4, 5, 5, 5, 16, 16, 17, 17, 3, 3, 0, 0, 3] {
            messages.push(list((0..length).map(|i| Tree::integer(i * i)).collect()));
        }
        // An integer shares its series with the lengths.
        messages.push(Tree::integer(3));
        messages.push(list(vec![text("a"), Tree::Null, double(0.5)]));
    }
    check_stream(&messages, &["Tuple", "Sequence", "OpenSequence"]);
}

#[test]
fn strings_in_every_way() {
    let mut rng = Rng::with_seed(5);
    let mut messages = vec![text("again"); 5];
    messages.extend((0..90).map(|i| text(["north", "east", "süd"][i % 3])));
    for count in (990..1020).chain((95..105).rev()) {
        messages.push(text(format!("v{:02}.{:02}é", count / 100, count % 100)));
    }
    messages.extend((0..30u128).map(|i| text((10u128.pow(30) + i * 10u128.pow(17)).to_string())));
    messages.extend((0..500).map(|_| random_text(&mut rng)));
    messages.extend([text("both"), Tree::Bytes(b"both".to_vec()), text("both")]);
    check_stream(
        &messages,
        &[
            "same string",
            "follower",
            "Known",
            "Counted",
            "Edited",
            "wide text",
        ],
    );
}

#[test]
fn long_strings_are_not_stored() {
    let lengths = [
        4095, 4096, 4096, 4097, 4097, 4097, 3, 4096, 5000, 3, 3, 4097,
    ];
    let texts = lengths.map(|length| text("7".repeat(length)));
    let bytes = lengths.map(|length| Tree::Bytes(vec![0xff; length]));
    check_stream(&[texts, bytes].concat(), &["unstored string"]);
}

#[test]
fn an_unstored_string_clears_a_follower() {
    let mut messages: Vec<_> = (0..120).map(|i| text(["a", "b", "c"][i % 3])).collect();
    messages[100] = text("b".repeat(4097));
    check_stream(&messages, &["follower", "unstored string"]);
}

/// The second column shows whether the text state of other slots is reset too.
fn numbered_rows(count: usize, width: usize) -> Vec<Tree> {
    let padding = "x".repeat(width - 6);
    let row = |i| {
        Tree::Tuple(vec![
            text(format!("{padding}{i:06}")),
            text(["a", "b"][i % 2]),
        ])
    };
    (0..count).map(row).collect()
}

#[test]
fn the_store_empties_when_full_of_entries() {
    let rows = Tree::Sequence(numbered_rows(65_600, 6));
    check_stream(&[rows], &["store full of entries"]);
}

#[test]
fn the_store_empties_when_full_of_bytes() {
    let rows = numbered_rows(1040, 4096);
    check_stream(&rows, &["store full of bytes"]);
    // These fill the store to the byte.
    let exact: Vec<_> = (0..1030).map(|i| text(format!("{i:04096}"))).collect();
    check_stream(&exact, &["store full of bytes"]);
}

#[derive(serde::Serialize)]
enum Expression {
    Nothing,
    Literal(i32),
    Sum(Box<Expression>, Box<Expression>),
    Call {
        name: char,
        argument: Box<Expression>,
    },
}

fn random_expression(rng: &mut Rng, depth: u32) -> (Box<Expression>, Tree) {
    let (expression, tree) = match if depth == 0 {
        rng.u8(..2)
    } else {
        rng.u8(1..6)
    } {
        0 => (Expression::Nothing, text("Nothing")),
        1 => {
            let value = rng.i32(-9..99);
            (
                Expression::Literal(value),
                map([("Literal", Tree::integer(value.into()))]),
            )
        }
        2 => {
            let name = rng.lowercase();
            let (argument, tree) = random_expression(rng, depth - 1);
            let fields = map([("name", text(name)), ("argument", tree)]);
            (Expression::Call { name, argument }, map([("Call", fields)]))
        }
        _ => {
            let (left, left_tree) = random_expression(rng, depth - 1);
            let (right, right_tree) = random_expression(rng, depth - 1);
            let operands = Tree::Tuple(vec![left_tree, right_tree]);
            (Expression::Sum(left, right), map([("Sum", operands)]))
        }
    };
    (Box::new(expression), tree)
}

#[test]
fn a_recursive_enum_has_namesakes_and_shared_slots() {
    let mut rng = Rng::with_seed(6);
    let (expressions, trees): (Vec<_>, Vec<_>) =
        (0..30).map(|_| random_expression(&mut rng, 10)).unzip();
    let decoder = check_value(&expressions, Tree::Sequence(trees));
    assert_reached(&decoder, &["new name", "namesake", "shared slot"]);
}

#[test]
fn a_map_key_is_promoted_when_it_comes_again() {
    let message = map([("left", Tree::integer(1)), ("größe", Tree::Null)]);
    let messages = vec![message; 4];
    assert!(!check_stream(&messages[..1], &["Other"]).reached("new name"));
    check_stream(&messages[..2], &["new name"]);
    check_stream(&messages, &[]);
}

#[test]
fn only_short_text_keys_become_fields() {
    let keyed_by = |key: Tree| vec![Tree::Map(vec![(key, Tree::Bool(true))]); 4];
    check_stream(&keyed_by(text("k".repeat(256))), &["new name"]);
    for key in [
        text("k".repeat(257)),
        text(FIELD_MARK.to_string().repeat(257)),
        Tree::Null,
        Tree::integer(-7),
        Tree::Bytes(b"key".to_vec()),
        Tree::Tuple(vec![text("key"), double(1.5)]),
    ] {
        assert!(!check_stream(&keyed_by(key), &["Other"]).reached("new name"));
    }
}

#[test]
fn a_slot_stops_at_1024_fields() {
    let wide = |mark| map((0..1030).map(|i| (format!("{mark}{i}"), Tree::integer(i))));
    for mark in [FIELD_MARK, 'k'] {
        check_stream(&vec![wide(mark); 3], &["last field", "Other"]);
    }
}

/// Tuples nested so that the message needs exactly `nodes` nodes besides the root.
fn tree_of_nodes(nodes: usize) -> Tree {
    let width = nodes.min(16);
    let below = |i| tree_of_nodes((nodes - width + i) / width);
    match nodes {
        0 => Tree::integer(1),
        _ => Tree::Tuple((0..width).map(below).collect()),
    }
}

#[test]
fn the_model_is_replaced_from_32767_nodes() {
    for (nodes, replaced) in [(32_766, false), (32_767, true)] {
        let messages = [tree_of_nodes(nodes - 2), Tree::integer(9)];
        assert_eq!(
            check_stream(&messages, &[]).reached("model reset"),
            replaced
        );
    }
}

#[test]
fn the_overflow_slot_serves_a_full_model() {
    // The last field and its `keys` child bring the model to 32,767 nodes, or to 32,768.
    for nodes in [32_766, 32_767] {
        let last_fields = map([(".a", text("x")), (".b", Tree::Natural(u128::MAX))]);
        let overflow = Tree::Sequence(random_messages(5, 100));
        let filling = tree_of_nodes(nodes - 5);
        let full = Tree::Tuple(vec![filling, last_fields.clone(), overflow]);
        let decoder = check_stream(&[full, last_fields], &["overflow slot", "model reset"]);
        assert!(decoder.reached("Other"));
    }
}

#[test]
fn heavy_messages_end_in_filler() {
    let name = format!("{FIELD_MARK}{}", "n".repeat(200));
    let elements = [
        Tree::Null,
        text("t".repeat(300)),
        map([(name, Tree::Null)]),
        Tree::Map(vec![(Tree::Null, Tree::Null)]),
        Tree::SomeNull(2),
        Tree::Natural(u128::MAX),
        Tree::Bytes(vec![1; 300]),
    ];
    for element in elements {
        let heavy = Tree::Sequence(vec![element.clone(); 3000]);
        let decoder = check_stream(&[heavy.clone(), heavy, Tree::Null], &[]);
        // The depth of a SomeNull always takes bits, so that message is never too short.
        assert_eq!(decoder.reached("filler"), element != Tree::SomeNull(2));
    }
}

#[test]
fn filler_is_exact_on_both_sides_of_a_step() {
    // A new field's name weighs once as a string that is read, and once as a field that occurs.
    for length in 12_770..12_800 {
        let nulls = Tree::Sequence(vec![Tree::Null; length]);
        check_stream(&[map([(".fifteen-letters", nulls)])], &["filler"]);
    }
}
