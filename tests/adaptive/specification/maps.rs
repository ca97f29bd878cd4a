//! Maps and their fields.

use fastrand::Rng;

use super::{check_stream, check_value};
use crate::reference::tree::{FIELD_MARK, Tree, double, map, text};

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
    let rules = check_value(&expressions, Tree::Sequence(trees));
    rules.assert_reached(["new name", "namesake", "shared slot"]);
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
