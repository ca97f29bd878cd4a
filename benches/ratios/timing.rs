//! Side-by-side timing.

use std::time::{Duration, Instant};

pub type Task<'a> = Box<dyn FnMut() + 'a>;

const MOST_ROUNDS: usize = 31;
const FEWEST_ROUNDS: usize = 7;
/// A race of slow tasks stops early, once it has taken this long.
const ENOUGH: Duration = Duration::from_secs(3);
const SAMPLE: Duration = Duration::from_millis(3);

/// The seconds that each task takes, as the median of rounds in which the tasks take turns, so
/// that a change in the machine's pace falls on all of them.
pub fn race(mut tasks: Vec<Task<'_>>) -> Vec<f64> {
    let mut samples = vec![Vec::new(); tasks.len()];
    let race_start = Instant::now();
    for round in 0..MOST_ROUNDS {
        if round >= FEWEST_ROUNDS && race_start.elapsed() > ENOUGH {
            break;
        }
        for (task, samples) in tasks.iter_mut().zip(&mut samples) {
            // The first call pays for whatever state the previous task left the heap in.
            task();
            let (start, mut calls) = (Instant::now(), 0);
            while start.elapsed() < SAMPLE {
                task();
                calls += 1;
            }
            samples.push(start.elapsed().as_secs_f64() / f64::from(calls));
        }
    }
    let median = |mut samples: Vec<f64>| {
        samples.sort_by(f64::total_cmp);
        samples[samples.len() / 2]
    };
    samples.into_iter().map(median).collect()
}
