//! Turns a bare word into a value, and tells which numbers would not come back from one.

use std::io::Cursor;

use super::record::Node;

/// Any decimal with this many digits survives a normal double.
const SAFE_DIGITS: usize = 15;
/// No double has more digits than this.
const MOST_DIGITS: usize = 767;
const POWERS_OF_TEN: [f64; SAFE_DIGITS] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
];

pub enum Word {
    Value(Node),
    /// Python's spelling of a float that JSON lacks.
    NonFinite(f64),
    WideInteger,
    /// A number that only its digits can hold.
    Long,
}

/// Which numbers are taken for a double.
#[derive(Clone, Copy, PartialEq)]
pub enum Doubles {
    /// The shortest way to print one.
    Shortest,
    /// That, or one that is rounded to more digits, as `%.17g` gives.
    Printed,
    Nearest,
}

/// The usual words, if `bytes` start with one and show its end: the node, and the word's length.
#[inline]
pub fn parse_short(bytes: &[u8]) -> Option<(Node, usize)> {
    let (node, len) = match bytes {
        [b'n', b'u', b'l', b'l', ..] => (Node::Null, 4),
        [b't', b'r', b'u', b'e', ..] => (Node::Bool(true), 4),
        [b'f', b'a', b'l', b's', b'e', ..] => (Node::Bool(false), 5),
        _ => short_number(bytes)?,
    };
    matches!(bytes.get(len)?, b',' | b'}' | b']' | b' ' | b'\n' | b'\r').then_some((node, len))
}

#[inline]
fn short_number(bytes: &[u8]) -> Option<(Node, usize)> {
    let is_negative = bytes.first() == Some(&b'-');
    let (start, mut size) = (usize::from(is_negative), 0u64);
    let mut pass_digits = |mut at: usize| {
        while let Some(digit @ 0..=9) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')) {
            size = size.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        at
    };
    let point = pass_digits(start);
    let whole = point - start;
    if !(1..=18).contains(&whole) || (whole > 1 && bytes[start] == b'0') {
        return None;
    }
    if bytes.get(point) != Some(&b'.') {
        return match (is_negative, size) {
            (false, _) => Some((Node::Unsigned(size), point)),
            (true, 0) => None,
            (true, _) => Some((Node::Signed(-(size as i64)), point)),
        };
    }
    let end = pass_digits(point + 1);
    let decimals = end - point - 1;
    if decimals == 0 || whole + decimals > SAFE_DIGITS {
        return None;
    }
    // Clinger's fast path: both numbers are exact, so their quotient is rounded correctly.
    let value = size as i64 as f64 / POWERS_OF_TEN[decimals];
    Some((Node::Float(if is_negative { -value } else { value }), end))
}

/// The error is what a user should write instead.
pub fn parse_word(word: &str, doubles: Doubles) -> Result<Word, String> {
    Ok(match word {
        "null" => Word::Value(Node::Null),
        "true" => Word::Value(Node::Bool(true)),
        "false" => Word::Value(Node::Bool(false)),
        "-0" => Word::Value(Node::Float(-0.0)),
        "NaN" => Word::NonFinite(f64::NAN),
        "Infinity" => Word::NonFinite(f64::INFINITY),
        "-Infinity" => Word::NonFinite(f64::NEG_INFINITY),
        _ => parse_number(word, doubles).ok_or_else(|| unknown(word))?,
    })
}

fn parse_number(word: &str, doubles: Doubles) -> Option<Word> {
    let (whole, rest) = split_digits(word.strip_prefix('-').unwrap_or(word).as_bytes());
    let fraction = match (whole, rest) {
        ([] | [b'0', _, ..], _) => return None,
        (_, [b'.', after @ ..]) => Some(split_digits(after).0).filter(|it| !it.is_empty())?,
        _ => &[],
    };
    if rest.is_empty() {
        let narrow = (word.parse().map(Node::Unsigned)).or_else(|_| word.parse().map(Node::Signed));
        if let Ok(node) = narrow {
            return Some(Word::Value(node));
        } else if word.parse::<u128>().is_ok() || word.parse::<i128>().is_ok() {
            return Some(Word::WideInteger);
        } else if doubles != Doubles::Nearest {
            return Some(Word::Long);
        }
    }
    // What is left of JSON's grammar is the same as Rust's.
    let value: f64 = word.parse().ok()?;
    let is_short = whole.len() + fraction.len() <= SAFE_DIGITS && value.is_normal();
    let fits = value.is_finite() && (is_short || is_taken_for(value, word.as_bytes(), doubles));
    Some(if fits {
        Word::Value(Node::Float(value))
    } else {
        Word::Long
    })
}

/// Whether `text` is a JSON number that a writer would keep as text. For any other, such as `12`,
/// a map that holds it can only be an object of the user's.
pub fn is_stored_as_text(text: &[u8]) -> bool {
    let word = std::str::from_utf8(text).unwrap_or_default();
    match parse_number(word, Doubles::Nearest) {
        Some(Word::Value(Node::Float(value))) => with_shortest(value, |it| it != text),
        Some(Word::Value(_)) => word == "-0",
        other => other.is_some(),
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count())
}

/// Tests the way that serde_json prints a finite value.
fn with_shortest(value: f64, test: impl FnOnce(&[u8]) -> bool) -> bool {
    let mut printed = Cursor::new([0; 32]);
    serde_json::to_writer(&mut printed, &value).is_ok()
        && test(&printed.get_ref()[..printed.position() as usize])
}

fn is_taken_for(value: f64, word: &[u8], doubles: Doubles) -> bool {
    let is_same = |printed: &[u8]| printed == word || digits(printed).eq(digits(word));
    if doubles == Doubles::Nearest || with_shortest(value, is_same) {
        return true;
    }
    // Rust's shortest form rounds a tie the other way.
    doubles == Doubles::Printed
        && matches!(digits(word).count(), count @ 1..=MOST_DIGITS
            if is_same(format!("{value:.*e}", count - 1).as_bytes())
                || is_same(format!("{value:e}").as_bytes()))
}

/// From the first digit that is not zero to the last.
fn digits(number: &[u8]) -> impl Iterator<Item = &u8> {
    let mut parts = number.split(|byte| matches!(byte, b'e' | b'E'));
    let mut mantissa = parts.next().unwrap_or_default();
    while let [b'-' | b'.' | b'0', rest @ ..] | [rest @ .., b'.' | b'0'] = mantissa {
        mantissa = rest;
    }
    mantissa.iter().filter(|&&byte| byte != b'.')
}

/// A word is ASCII, so it can be cut anywhere.
fn unknown(word: &str) -> String {
    const MOST_SHOWN: usize = 60;
    let shown = &word[..word.len().min(MOST_SHOWN)];
    let hint = match shown.to_lowercase().trim_start_matches(['+', '-']) {
        "nan" | "inf" | "infinity" => "write `NaN`, `Infinity` or `-Infinity`",
        "true" | "false" | "null" | "none" | "undefined" => "write `true`, `false` or `null`",
        _ if word.starts_with(char::is_alphabetic) => "a string needs double quotes",
        _ => "a number looks like 0, -12, 0.5 or 1e9",
    };
    let cut = if shown == word { "" } else { "…" };
    format!("`{shown}{cut}` is not JSON: {hint}")
}
