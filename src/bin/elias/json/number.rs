//! Chooses whether a JSON number is stored as an integer, as a float, or as its text.
//!
//! docs/command.md states the rules, under "Numbers".

use std::io::Cursor;

use super::record::Node;

/// Any decimal of this many digits comes back unchanged from a double that is not subnormal.
pub const SAFE_DIGITS: usize = 15;
/// The exact decimal value of a double has at most this many significant digits.
const MOST_DIGITS: usize = 767;

/// How a number is stored.
pub enum Number {
    /// As an integer of up to 64 bits, or as a float.
    Value(Node),
    /// As an integer of 128 bits.
    WideInteger,
    /// As its text; see `number_text`.
    Text,
}

/// Which numbers are stored as a double, from the fewest to the most.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubles {
    /// Those that `unpack` would print exactly as they are spelled.
    Exact,
    /// Those whose digits are a double's shortest form, in any spelling: `1.50` and `15e-1` too.
    Shortest,
    /// Also those that are a double rounded to more digits, as `printf("%.17g")` prints it.
    Printed,
    /// All those whose nearest double is finite.
    Nearest,
}

/// Returns `None` if `text` is not a JSON number.
pub fn parse(text: &str, doubles: Doubles) -> Option<Number> {
    let (whole, rest) = split_digits(text.strip_prefix('-').unwrap_or(text).as_bytes());
    let fraction = match (whole, rest) {
        ([] | [b'0', _, ..], _) => return None,
        (_, [b'.', after @ ..]) => Some(split_digits(after).0).filter(|it| !it.is_empty())?,
        _ => &[],
    };
    // Only a float can hold the sign of `-0`.
    if rest.is_empty() && text != "-0" {
        let narrow = (text.parse().map(Node::Unsigned)).or_else(|_| text.parse().map(Node::Signed));
        if let Ok(node) = narrow {
            return Some(Number::Value(node));
        } else if text.parse::<u128>().is_ok() || text.parse::<i128>().is_ok() {
            return Some(Number::WideInteger);
        } else if doubles != Doubles::Nearest {
            return Some(Number::Text);
        }
    }
    // Only the exponent is still unchecked, and Rust's grammar for it is the same as JSON's.
    let value: f64 = text.parse().ok()?;
    let is_short = whole.len() + fraction.len() <= SAFE_DIGITS && value.is_normal();
    let is_double = value.is_finite()
        && match doubles {
            Doubles::Exact => prints_as(value, text.as_bytes()),
            Doubles::Nearest => true,
            _ => is_short || has_digits_of(value, text.as_bytes(), doubles),
        };
    Some(if is_double {
        Number::Value(Node::Float(value))
    } else {
        Number::Text
    })
}

/// Whether `text` is a JSON number that some writer would store as text: `pack`, or serde_json
/// under `arbitrary_precision`. No writer stores `12` as text, so a map with that text is the
/// user's own object.
pub fn is_stored_as_text(text: &[u8]) -> bool {
    let number = parse(
        std::str::from_utf8(text).unwrap_or_default(),
        Doubles::Exact,
    );
    matches!(number, Some(Number::Text | Number::WideInteger))
}

/// Whether `unpack` prints the finite `value` as `text`.
pub fn prints_as(value: f64, text: &[u8]) -> bool {
    with_shortest(value, |printed| printed == text)
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count())
}

/// Calls `test` with a finite value as serde_json prints it, which is its shortest form.
fn with_shortest(value: f64, test: impl FnOnce(&[u8]) -> bool) -> bool {
    let mut printed = Cursor::new([0; 32]);
    serde_json::to_writer(&mut printed, &value).is_ok()
        && test(&printed.get_ref()[..printed.position() as usize])
}

/// Whether `text` has the significant digits of a way to print `value` that `doubles` accepts.
fn has_digits_of(value: f64, text: &[u8], doubles: Doubles) -> bool {
    let is_same = |printed: &[u8]| printed == text || digits(printed).eq(digits(text));
    if with_shortest(value, is_same) {
        return true;
    }
    // The second test is for Rust's own shortest form, which breaks a tie unlike serde_json's.
    doubles == Doubles::Printed
        && matches!(digits(text).count(), count @ 1..=MOST_DIGITS
            if is_same(format!("{value:.*e}", count - 1).as_bytes())
                || is_same(format!("{value:e}").as_bytes()))
}

/// The significant digits: the mantissa without its sign, its point, and zeros at either end.
fn digits(number: &[u8]) -> impl Iterator<Item = &u8> {
    let mut parts = number.split(|byte| matches!(byte, b'e' | b'E'));
    let mut mantissa = parts.next().unwrap_or_default();
    while let [b'-' | b'.' | b'0', rest @ ..] | [rest @ .., b'.' | b'0'] = mantissa {
        mantissa = rest;
    }
    mantissa.iter().filter(|&&byte| byte != b'.')
}
