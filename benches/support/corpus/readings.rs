//! Readings that a unit conversion has turned into long decimals, beside scattered codes.

use serde::{Deserialize, Serialize};

use super::Random;

#[derive(Clone, Deserialize, PartialEq, Serialize)]
pub struct Reading {
    station: u32,
    status: u16,
    celsius: f64,
    metres_a_second: f64,
}

pub fn generate() -> Vec<Reading> {
    let mut random = Random::new();
    let stations: Vec<_> = (0..40).map(|_| random.below(1_000_000)).collect();
    let statuses: Vec<_> = (0..8).map(|_| random.below(10_000)).collect();
    let reading = |_| {
        // A sum of two draws is more often near the middle, as a measurement is.
        let fahrenheit = (400 + random.below(200) + random.below(200)) as f64 / 10.0;
        let knots = (random.below(150) + random.below(150)) as f64 / 10.0;
        Reading {
            station: stations[random.below(stations.len())] as u32,
            status: statuses[random.below(statuses.len())] as u16,
            celsius: (fahrenheit - 32.0) / 1.8,
            metres_a_second: knots * 1852.0 / 3600.0,
        }
    };
    (0..20_000).map(reading).collect()
}
