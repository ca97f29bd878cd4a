use glam::{Quat, Vec3};
use serde::{Deserialize, Serialize};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub struct Snapshot {
    pub tick: u32,
    #[serde(with = "serde_elias::decimal")]
    pub players: Vec<Player>,
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub struct Player {
    pub id: u16,
    pub position: Vec3,
    pub velocity: Vec3,
    pub rotation: Quat,
    pub health: u8,
    pub is_firing: bool,
}

/// Divide last: multiplying by 0.01 can miss the decimal. Adding zero turns −0.0 into 0.0.
pub fn to_hundredths(value: f32) -> f32 {
    (value * 100.0).round() / 100.0 + 0.0
}
