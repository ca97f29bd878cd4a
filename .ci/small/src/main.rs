//! Prints what the library makes of seeded values and of damaged messages: all the bytes, values
//! and errors. `.ci/run` checks that the text is the same with the feature `small` and without it.
//!
//! The argument is the number of rounds.

mod codec;
mod packed;
#[allow(dead_code)]
#[path = "../../../tests/common/rich.rs"]
mod rich;

use fastrand::Rng;

/// Cuts the bytes short, changes some of them, or leaves them as they are.
fn damage(rng: &mut Rng, bytes: &[u8]) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.u8(..3) {
        let at = rng.usize(..=bytes.len());
        match (rng.u8(..5), bytes.get_mut(at)) {
            (0, Some(byte)) => *byte ^= 1 << rng.u8(..8),
            (1, Some(byte)) => *byte = rng.u8(..) >> rng.u8(..8),
            (2, _) => drop(bytes.splice(at..at, vec![0; rng.usize(..20)])),
            (3, _) => bytes.push(rng.u8(..)),
            _ => bytes.truncate(at),
        }
    }
    bytes
}

fn main() {
    let rounds = std::env::args().nth(1).and_then(|text| text.parse().ok());
    for seed in 0..rounds.expect("the number of rounds") {
        println!("round {seed}");
        let rng = &mut Rng::with_seed(seed);
        codec::print(rng);
        packed::print(rng);
    }
}
