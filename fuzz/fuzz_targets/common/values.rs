//! Values for the targets: some that warm a model, and some that the fuzzer steers.

use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};
use serde::{Deserialize, Serialize};
use serde_elias::{adaptive::Encoder, decimal};

use super::rich::{Double, Rich, Single};

/// A kind of value, with a number and a text to make it of.
type Step = (u8, i64, String);

/// Enough records for a model to learn templates, predictors, and codes for buckets and literals.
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

/// Up to `count` values, with strings and numbers that the fuzzer picks to steer the predictions.
pub fn steered(bytes: &[u8], count: usize) -> Vec<Rich> {
    let steps = Vec::<Step>::arbitrary_take_rest(Unstructured::new(bytes)).unwrap_or_default();
    let mut messages = Vec::new();
    for (kind, number, text) in steps.into_iter().take(count) {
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

/// Floats under the `decimal` adapter. They compare by their bits.
#[derive(Debug, Deserialize, Serialize)]
pub struct Decimals(
    #[serde(with = "decimal")] Vec<f32>,
    #[serde(with = "decimal")] Vec<f64>,
);

impl Decimals {
    /// Each number is the digits of a decimal with so many places, or else the bits of a float.
    pub fn new(numbers: &[(i64, u8)]) -> Self {
        let floats = numbers.iter().map(|&(number, places)| match places % 32 {
            25.. => (f32::from_bits(number as u32), f64::from_bits(number as u64)),
            scale => {
                let decimal = (number >> (places / 32 * 8)) as f64 / 10f64.powi(scale.into());
                (decimal as f32, decimal)
            }
        });
        let (singles, doubles) = floats.unzip();
        Self(singles, doubles)
    }

    fn bits(&self) -> (Vec<u32>, Vec<u64>) {
        let singles = self.0.iter().map(|float| float.to_bits());
        let doubles = self.1.iter().map(|float| float.to_bits());
        (singles.collect(), doubles.collect())
    }
}

impl PartialEq for Decimals {
    fn eq(&self, other: &Self) -> bool {
        self.bits() == other.bits()
    }
}
