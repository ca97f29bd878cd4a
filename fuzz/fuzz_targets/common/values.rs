//! Values for the adaptive targets: some that warm a model, and some that the fuzzer steers.

use serde_elias::adaptive::Encoder;

use crate::rich::{Double, Rich, Single};

/// A kind of value, with a number and a text to make it of.
pub type Step = (u8, i64, String);

/// Enough records to teach shapes, rules, and codes for classes and letters.
pub fn records() -> impl Iterator<Item = Rich> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..600).map(move |_| {
        let text: String = (0..rng.usize(..6)).map(|_| rng.lowercase()).collect();
        line(rng.u64(..1 << 20), &text)
    })
}

/// The records as one stream.
pub fn stream() -> Vec<u8> {
    let mut encoder = Encoder::new();
    records()
        .flat_map(|record| encoder.encode(&record).unwrap())
        .collect()
}

/// A line of a log, with an id that recurs and fields that follow from it.
fn line(number: u64, text: &str) -> Rich {
    let (user, rest) = (number % 13, number >> 8);
    let id = user.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let message = match number / 16 % 4 {
        0 => format!("job {user:03} took {rest} ms"),
        1 => format!("10.0.{user}.{rest} closed the connection"),
        2 => format!("no such file as {text} in the folder {text}"),
        _ => format!("{text}{rest}"),
    };
    Rich::Record {
        id: id as u32,
        name: format!("user-{id:x}"),
        inner: Box::new(Rich::List(vec![
            Rich::Text(message),
            Rich::Floats(Single(rest as f32 / 10.0), Double(id as f64 / 7.0)),
            Rich::Numbers(vec![1 << (rest % 40); user as usize % 3]),
        ])),
    }
}

pub fn messages(steps: Vec<Step>) -> Vec<Rich> {
    let mut messages = Vec::new();
    for (kind, number, text) in steps.into_iter().take(100) {
        messages.push(build(kind, number, text, messages.last()));
    }
    messages
}

fn build(kind: u8, number: i64, text: String, previous: Option<&Rich>) -> Rich {
    let decimal = number as f64 / 10f64.powi(text.len() as i32);
    let previous = previous
        .filter(|_| kind % 16 < 14)
        .cloned()
        .unwrap_or(Rich::Unit);
    match kind / 16 {
        0 => Rich::Text(text),
        1 => Rich::Text(format!("{text}{number:020}")),
        2 => Rich::Bytes(text.into_bytes()),
        3 => Rich::Numbers(
            (0..i64::from(kind % 16))
                .map(|n| number.wrapping_mul(n))
                .collect(),
        ),
        4 => Rich::Floats(Single(decimal as f32), Double(decimal)),
        5 => Rich::Floats(
            Single(f32::from_bits(number as u32)),
            Double(f64::from_bits(number as u64)),
        ),
        6 => Rich::Named([(text, previous)].into()),
        7 => Rich::Record {
            id: number as u32,
            name: text,
            inner: previous.into(),
        },
        8 => previous,
        9 => line(number as u64, &text),
        10 => Rich::List(
            (0..20 * u64::from(kind % 4))
                .map(|n| line(n.wrapping_mul(number as u64), &text))
                .collect(),
        ),
        _ => Rich::random(&mut fastrand::Rng::with_seed(number as u64), 2),
    }
}
