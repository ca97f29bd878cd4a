//! Packed messages over a line that damages them.

use fastrand::Rng;
use serde_elias::{ErrorKind, from_bytes};

use super::serial_recipe::{MAX_FRAME, Receiver, frame};
use crate::common::{heap, kind};

type Reading = (u32, f32, Vec<u8>);

fn reading(number: u32) -> Reading {
    (number, number as f32, vec![0; number as usize % 40])
}

fn framed(number: u32) -> Vec<u8> {
    let mut buffer = [0xff; MAX_FRAME];
    frame(&reading(number), &mut buffer).unwrap().to_vec()
}

/// The numbers of the readings that arrive. Each must be what was sent.
fn received(line: &[u8]) -> Vec<u32> {
    let mut receiver = Receiver::new();
    let number = |&byte| {
        let value: Reading = from_bytes(receiver.push(byte)?).unwrap();
        assert_eq!(value, reading(value.0));
        Some(value.0)
    };
    line.iter().filter_map(number).collect()
}

#[test]
fn noise_between_frames_loses_none() {
    let (mut rng, mut line) = (Rng::with_seed(1), Vec::new());
    for number in 0..300 {
        line.extend((0..rng.usize(..3 * MAX_FRAME)).map(|_| rng.u8(..)));
        line.extend(framed(number));
    }
    assert_eq!(received(&line), Vec::from_iter(0..300));
}

#[test]
fn a_flipped_bit_loses_only_its_frame() {
    for bit in 0..framed(7).len() * 8 {
        let mut damaged = framed(7);
        damaged[bit / 8] ^= 1 << (bit % 8);
        let numbers = received(&[framed(6), damaged, framed(8)].concat());
        assert_eq!(numbers, [6, 8], "bit {bit}");
    }
}

#[test]
fn a_frame_cut_at_either_end_loses_only_itself() {
    let whole = framed(7);
    for cut in 2..whole.len() - 1 {
        for part in [&whole[..cut], &whole[cut..]] {
            assert_eq!(received(&[&framed(6), part, &framed(8)].concat()), [6, 8]);
        }
    }
}

#[test]
fn frames_that_run_together_are_dropped() {
    let (first, second) = (framed(1), framed(2));
    let (open, unopened) = (&first[..first.len() - 1], &second[1..]);
    assert_eq!(received(&[open, &second].concat()), [1, 2]);
    assert_eq!(received(&[&first, unopened].concat()), [1, 2]);
    assert_eq!(received(&[open, unopened, &framed(3)].concat()), [3]);
}

#[test]
fn the_longest_message_fits_and_a_longer_one_is_refused() {
    let (mut buffer, mut receiver) = ([0; MAX_FRAME], Receiver::new());
    let longest = [[0xffu8; 32]; 2];
    let line = frame(&longest, &mut buffer).unwrap();
    assert_eq!(line.len(), 64 + 7);
    let arrived = line
        .iter()
        .find_map(|&byte| from_bytes(receiver.push(byte)?).ok());
    assert_eq!(arrived, Some(longest));
    let refused = frame(&(longest, true), &mut buffer);
    assert_eq!(kind(refused), ErrorKind::BufferFull);
}

#[test]
fn neither_end_allocates() {
    let mut arrived = 0;
    let usage = heap::measure(|| {
        let (mut buffer, mut receiver) = ([0; MAX_FRAME], Receiver::new());
        for number in 0..100u32 {
            let line = frame(&(number, "boiler"), &mut buffer).unwrap();
            for &byte in [0x55; 2 * MAX_FRAME].iter().chain(line) {
                if let Some(message) = receiver.push(byte) {
                    assert_eq!(
                        from_bytes::<(u32, &str)>(message).unwrap(),
                        (number, "boiler")
                    );
                    arrived += 1;
                }
            }
        }
    });
    assert_eq!((arrived, usage.allocations), (100, 0));
}
