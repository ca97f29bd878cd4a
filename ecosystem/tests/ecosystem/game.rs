//! The game state in docs/devices.md, and its sizes.

use std::f32::consts::TAU;

use fastrand::Rng;
use glam::{Quat, Vec3};

use crate::common::assert_round_trip;
use crate::game_recipe::{Player, Snapshot, to_hundredths};

const PAGE: &str = include_str!("../../../docs/devices.md");

type Rounding = fn(f32) -> f32;

/// Sixteen players on a map of 200 by 200 metres. They turn about the vertical, and half of them move.
fn snapshot(round: Rounding) -> Snapshot {
    let mut rng = Rng::with_seed(1);
    let player = |id: u16| {
        let mut within = |limit: f32| (rng.f32() * 2.0 - 1.0) * limit;
        let position = Vec3::new(within(100.0), within(5.0), within(100.0));
        let velocity = match id % 2 {
            0 => Vec3::new(within(6.0), 0.0, within(6.0)),
            _ => Vec3::ZERO,
        };
        let rotation = Quat::from_rotation_y(rng.f32() * TAU);
        Player {
            id,
            position: position.map(round),
            velocity: velocity.map(round),
            rotation: Quat::from_array(rotation.to_array().map(round)),
            health: rng.u8(1..=100),
            is_firing: rng.u8(..4) == 0,
        }
    };
    let players = (0..16).map(player).collect();
    Snapshot {
        tick: 54_000,
        players,
    }
}

#[test]
fn the_page_shows_the_recipe_and_its_sizes() {
    let roundings: [(_, Rounding); 2] = [
        ("rounded to hundredths", to_hundredths),
        ("not rounded", |value| value),
    ];
    for (name, round) in roundings {
        let snapshot = snapshot(round);
        assert_round_trip(&snapshot);
        // The peers would grow by the attribute, so they get the fields without it.
        let plain = (snapshot.tick, &snapshot.players);
        let sizes = [
            serde_elias::to_bytes(&snapshot).unwrap(),
            serde_elias::to_bytes(&plain).unwrap(),
            bincode1::serialize(&plain).unwrap(),
            bincode2::serde::encode_to_vec(plain, bincode2::config::standard()).unwrap(),
            postcard::to_stdvec(&plain).unwrap(),
        ];
        let row = format!(
            "| {name} | {} |",
            sizes.map(|bytes| bytes.len().to_string()).join(" | ")
        );
        assert!(PAGE.contains(&row), "{row}");
    }
    assert!(PAGE.contains(include_str!("game_recipe.rs")));
}
