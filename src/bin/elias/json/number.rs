//! Chooses whether a JSON number is stored as an integer, as a float, or as its text.
//!
//! docs/command.md states the rules, under "Numbers".

use std::io::Cursor;

use super::record::Node;

/// A decimal with up to this many digits survives a round trip through an `f64`, unless the `f64`
/// is subnormal.
pub const SAFE_DIGITS: usize = 15;
/// The exact decimal value of a double has at most this many significant digits.
const MOST_DIGITS: usize = 767;

/// How a number is stored.
pub enum Number {
    /// As an integer of up to 64 bits, or as a float.
    Value(Node),
    /// As an integer of 128 bits.
    WideInteger,
    /// As the text that it had in the JSON. The module `number_text` says how.
    Text,
}

/// The rule for which JSON numbers are stored as a double (`f64`) rather than as text. Each variant
/// accepts more numbers than the one before it.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubles {
    /// Only numbers that `elias unpack` would print back with exactly the same spelling.
    Exact,
    /// Numbers with the same significant digits as the shortest way to print their double. The
    /// spelling may differ: `1.50` and `15e-1` pass as well as `1.5`.
    Shortest,
    /// Like `Shortest`, but also accepts a double that was printed with more digits than it needs,
    /// as by `printf("%.17g")`.
    Printed,
    /// Every number that does not overflow a double. It is rounded to the nearest double.
    Nearest,
}

/// Parses `text` and chooses how to store it. Returns `None` if it is not a JSON number.
pub fn parse(text: &str, doubles: Doubles) -> Option<Number> {
    let (whole, rest) = split_digits(text.strip_prefix('-').unwrap_or(text).as_bytes());
    let fraction = match (whole, rest) {
        ([] | [b'0', _, ..], _) => return None,
        (_, [b'.', after @ ..]) => Some(split_digits(after).0).filter(|it| !it.is_empty())?,
        _ => &[],
    };
    // Try the integer types first, except for `-0`, whose sign only a float can hold.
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
    // The code above has checked all the syntax but the exponent. `parse` checks that, since Rust's
    // grammar for an exponent is the same as JSON's.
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

/// Whether `text` is a number that `elias pack`, or serde_json with `arbitrary_precision`, might
/// store as text. Neither does so for a plain number such as `12`. So a map that looks like a
/// stored number but holds "12" must be the user's own object.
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

/// Prints the finite `value` in its shortest form, as serde_json does, and passes that text to
/// `test`.
fn with_shortest(value: f64, test: impl FnOnce(&[u8]) -> bool) -> bool {
    let mut printed = Cursor::new([0; 32]);
    serde_json::to_writer(&mut printed, &value).is_ok()
        && test(&printed.get_ref()[..printed.position() as usize])
}

/// Whether printing `value` gives the same significant digits as `text` has. This tries the
/// shortest form, and for `Doubles::Printed` also a form with as many digits as `text`.
fn has_digits_of(value: f64, text: &[u8], doubles: Doubles) -> bool {
    let is_same = |printed: &[u8]| printed == text || digits(printed).eq(digits(text));
    if with_shortest(value, is_same) {
        return true;
    }
    // Try `value` rounded to as many digits as `text` has, and then Rust's own shortest form. That
    // can differ from serde_json's when two shortest forms are equally close to `value`.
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
