//! Literals, which are the values that JSON writes without quotes or brackets.

use crate::json::number::{self, Doubles, SAFE_DIGITS};
use crate::json::record::Node;

const POWERS_OF_TEN: [f64; SAFE_DIGITS] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14,
];

/// The fast path for `true`, `false`, `null` and short numbers without an exponent. If `bytes`
/// starts with one of these, followed by a delimiter, returns its value and its length.
#[inline]
pub fn parse_short(bytes: &[u8], doubles: Doubles) -> Option<(Node, usize)> {
    let (node, len) = match bytes {
        [b'n', b'u', b'l', b'l', ..] => (Node::Null, 4),
        [b't', b'r', b'u', b'e', ..] => (Node::Bool(true), 4),
        [b'f', b'a', b'l', b's', b'e', ..] => (Node::Bool(false), 5),
        _ => short_number(bytes, doubles)?,
    };
    matches!(bytes.get(len)?, b',' | b'}' | b']' | b' ' | b'\n' | b'\r').then_some((node, len))
}

#[inline]
fn short_number(bytes: &[u8], doubles: Doubles) -> Option<(Node, usize)> {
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
    // Clinger's fast path: both operands are exact as floats, so their quotient is rounded
    // correctly.
    let value = size as i64 as f64 / POWERS_OF_TEN[decimals];
    let value = if is_negative { -value } else { value };
    let is_taken = doubles != Doubles::Exact || number::prints_as(value, &bytes[..end]);
    is_taken.then_some((Node::Float(value), end))
}

/// Parses `null`, `true` and `false`, and also the `NaN` and infinities that Python writes in JSON.
pub fn parse_keyword(literal: &str) -> Option<Node> {
    Some(match literal {
        "null" => Node::Null,
        "true" => Node::Bool(true),
        "false" => Node::Bool(false),
        "NaN" => Node::Float(f64::NAN),
        "Infinity" => Node::Float(f64::INFINITY),
        "-Infinity" => Node::Float(f64::NEG_INFINITY),
        _ => return None,
    })
}

pub fn is_literal_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

/// Says that `literal` is not JSON, and what to write instead.
pub fn explain_unknown(literal: &str) -> String {
    const MOST_SHOWN: usize = 60;
    // `literal` is ASCII, so slicing it cannot split a character.
    let shown = &literal[..literal.len().min(MOST_SHOWN)];
    let hint = match shown.to_lowercase().trim_start_matches(['+', '-']) {
        "nan" | "inf" | "infinity" => "write `NaN`, `Infinity` or `-Infinity`",
        "true" | "false" | "null" | "none" | "undefined" => "write `true`, `false` or `null`",
        _ if literal.starts_with(char::is_alphabetic) => "a string needs double quotes",
        _ => "a number looks like 0, -12, 0.5 or 1e9",
    };
    let cut = if shown == literal { "" } else { "…" };
    format!("`{shown}{cut}` is not JSON: {hint}")
}
