//! Turns a bare word into a value, and refuses a number that would not come back.

use std::io::Cursor;

use super::record::Node;

/// Any decimal with this many digits survives a normal double.
const SAFE_DIGITS: usize = 15;
/// No double has more digits than this.
const MOST_DIGITS: usize = 767;

/// With `round`, a number that cannot be kept becomes the nearest double.
pub fn parse_word(word: &[u8], round: bool) -> Result<Node, String> {
    let (is_negative, unsigned) = match word {
        b"null" => return Ok(Node::Null),
        b"true" => return Ok(Node::Bool(true)),
        b"false" => return Ok(Node::Bool(false)),
        [b'-', rest @ ..] => (true, rest),
        _ => (false, word),
    };
    let (whole, rest) = split_digits(unsigned);
    if !matches!(whole, [b'0'] | [b'1'..=b'9', ..]) {
        return Err(unknown(word));
    }
    if rest.is_empty() {
        match integer(whole, is_negative) {
            Some(node) => return Ok(node),
            None if round => {}
            None => return Err(unkept(word, "needs more than 128 bits")),
        }
    }
    let fraction = match rest {
        [b'.', after @ ..] => Some(split_digits(after).0).filter(|digits| !digits.is_empty()),
        _ => Some(&[][..]),
    };
    // What is left of JSON's grammar is the same as Rust's.
    let value = std::str::from_utf8(word)
        .ok()
        .and_then(|it| it.parse().ok());
    let (Some(fraction), Some::<f64>(value)) = (fraction, value) else {
        return Err(unknown(word));
    };
    if value.is_infinite() {
        return Err(format!("{} is too large for a 64-bit float", shown(word)));
    }
    let is_short = whole.len() + fraction.len() <= SAFE_DIGITS && value.is_normal();
    if is_short || round || is_kept(value, word) {
        return Ok(Node::Float(value));
    }
    let nearest = serde_json::Value::from(value);
    Err(unkept(word, &format!("would become {nearest}")))
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|it| it.is_ascii_digit()).count())
}

fn integer(digits: &[u8], is_negative: bool) -> Option<Node> {
    if digits.len() < 19 {
        let size = (digits.iter()).fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        return Some(match (is_negative, size) {
            (false, _) => Node::Unsigned(size as u64),
            (true, 0) => Node::Float(-0.0),
            (true, _) => Node::Signed(-size),
        });
    }
    let size: u128 = std::str::from_utf8(digits).ok()?.parse().ok()?;
    if !is_negative {
        return Some(
            u64::try_from(size).map_or(Node::WideUnsigned(size.to_ne_bytes()), Node::Unsigned),
        );
    }
    let value = 0i128.checked_sub_unsigned(size)?;
    Some(i64::try_from(value).map_or(Node::WideSigned(value.to_ne_bytes()), Node::Signed))
}

/// Whether `word` is a way to print `value`: the shortest, or one rounded to its count of digits.
fn is_kept(value: f64, word: &[u8]) -> bool {
    let mut shortest = Cursor::new([0; 32]);
    let is_printed = serde_json::to_writer(&mut shortest, &value).is_ok();
    let shortest = &shortest.get_ref()[..shortest.position() as usize];
    let is_same = |printed: &[u8]| printed == word || digits(printed).eq(digits(word));
    if is_printed && is_same(shortest) {
        return true;
    }
    // Rust's shortest form rounds a tie the other way.
    matches!(digits(word).count(), count @ 1..=MOST_DIGITS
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

fn shown(word: &[u8]) -> String {
    const MOST: usize = 60;
    let start = String::from_utf8_lossy(&word[..word.len().min(MOST)]);
    format!("`{start}{}`", if word.len() > MOST { "…" } else { "" })
}

fn unkept(word: &[u8], why: &str) -> String {
    let word = shown(word);
    format!("the number {word} {why}: put it in quotes, or allow rounding with --round")
}

fn unknown(word: &[u8]) -> String {
    let name = String::from_utf8_lossy(word).to_lowercase();
    let hint = match name.trim_start_matches(['+', '-']) {
        "nan" | "inf" | "infinity" => "JSON has no NaN or infinity, so write null or a string",
        "true" | "false" | "null" | "none" | "undefined" => "write `true`, `false` or `null`",
        _ if word[0].is_ascii_alphabetic() => "a string needs double quotes",
        _ => "a number looks like 0, -12, 0.5 or 1e9",
    };
    format!("{} is not JSON: {hint}", shown(word))
}
