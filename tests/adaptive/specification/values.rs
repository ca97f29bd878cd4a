//! Kinds, numbers and lists.

use fastrand::Rng;

use super::{check_stream, check_value};
use crate::reference::tree::random::{random_messages, random_tree, random_word};
use crate::reference::tree::{Tree, double, single, text};
use crate::reference::{KINDS, Rules};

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
    let mut rules = Rules::default();
    for seed in 0..30 {
        rules.add(check_stream(&random_messages(seed, 150), &[]));
    }
    rules.assert_reached(KINDS.into_iter().filter(|&kind| kind != "Mode"));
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
    check_value(&5u128, Tree::integer(5)).assert_reached(["Unsigned"]);
    check_value(&-5i128, Tree::integer(-5)).assert_reached(["Signed"]);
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
    let predictors = ["from zero", "from previous", "from step", "from neighbour"];
    check_stream(&rows.collect::<Vec<_>>(), &predictors);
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
    check_stream(&messages, &["wide spread", "Rice escape", "zero not asked"]);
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
