//! A part of the generated game states, which their form with adapters has too.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Deserialize, PartialEq, Serialize)]
pub enum Weapon {
    Knife,
    Pistol,
    Rifle,
}
