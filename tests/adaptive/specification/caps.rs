//! The caps on the model and on a message's decoded size, at their very edges.

use super::check_stream;
use crate::reference::tree::random::random_messages;
use crate::reference::tree::{FIELD_MARK, Tree, map, text};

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
            check_stream(&messages, &[]).reached("model replaced"),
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
        let rules = check_stream(&[full, last_fields], &["overflow slot", "model replaced"]);
        assert!(rules.reached("Other"));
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
        let rules = check_stream(&[heavy.clone(), heavy, Tree::Null], &[]);
        // The depth of a SomeNull always takes bits, so that message is never too short.
        assert_eq!(rules.reached("filler"), element != Tree::SomeNull(2));
    }
}

#[test]
fn filler_is_exact_on_both_sides_of_a_step() {
    // A new field's name counts once as a string that is read, and once as a field that occurs.
    for length in 12_770..12_800 {
        let nulls = Tree::Sequence(vec![Tree::Null; length]);
        check_stream(&[map([(".fifteen-letters", nulls)])], &["filler"]);
    }
}
