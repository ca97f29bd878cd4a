//! Seeded workloads, for what the corpus lacks. They need no download.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::weapon::Weapon;
use super::workload::Workload;

#[derive(Deserialize, PartialEq, Serialize)]
struct PlayerState {
    tick: u32,
    player: u16,
    position: (i32, i32, i32),
    velocity: (i16, i16, i16),
    health: u8,
    ammo: u16,
    crouching: bool,
    firing: bool,
    weapon: Weapon,
    target: Option<u16>,
}

#[derive(Deserialize, PartialEq, Serialize)]
pub struct SensorReading {
    device: String,
    unix_seconds: u64,
    celsius: f32,
    humidity: u8,
    signal_dbm: i8,
    battery_mv: u16,
    fault: Option<u8>,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Order {
    id: u64,
    customer: String,
    lines: Vec<OrderLine>,
    payment: Payment,
    coupon: Option<String>,
    gift: bool,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct OrderLine {
    product: u32,
    quantity: u16,
    cents: u32,
    discount_percent: Option<u8>,
}

#[derive(Deserialize, PartialEq, Serialize)]
enum Payment {
    Cash,
    Card {
        last_digits: u16,
        expires: (u16, u16),
    },
    Invoice(u32),
}

pub fn repeat<T>(count: usize, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    let mut rng = Rng::with_seed(1975);
    (0..count).map(|_| make(&mut rng)).collect()
}

fn player_states(count: usize) -> Vec<PlayerState> {
    let (mut tick, mut position) = (40_000, (1200, 64, -900));
    repeat(count, |rng| {
        let fall = if rng.u8(..8) == 0 { rng.i16(-9..=9) } else { 0 };
        let velocity = (rng.i16(-12..=12), fall, rng.i16(-12..=12));
        tick += 1;
        position.0 += i32::from(velocity.0);
        position.1 += i32::from(velocity.1);
        position.2 += i32::from(velocity.2);
        PlayerState {
            tick,
            player: rng.u16(..16),
            position,
            velocity,
            health: rng.u8(1..=100),
            ammo: rng.u16(..=30),
            crouching: rng.u8(..6) == 0,
            firing: rng.u8(..4) == 0,
            weapon: [Weapon::Knife, Weapon::Pistol, Weapon::Rifle][rng.usize(..3)],
            target: (rng.u8(..3) == 0).then(|| rng.u16(..16)),
        }
    })
}

pub fn sensor_readings(count: usize) -> Vec<SensorReading> {
    let (mut unix_seconds, mut tenths) = (1_760_000_000, 215);
    repeat(count, |rng| {
        unix_seconds += rng.u64(9..=11);
        tenths += rng.i32(-2..=2);
        SensorReading {
            device: format!("hall-{}", rng.u8(1..=12)),
            unix_seconds,
            celsius: tenths as f32 / 10.0,
            humidity: rng.u8(35..=60),
            signal_dbm: rng.i8(-90..=-40),
            battery_mv: rng.u16(2900..=3300),
            fault: (rng.u8(..50) == 0).then(|| rng.u8(1..=5)),
        }
    })
}

fn orders(count: usize) -> Vec<Order> {
    let mut id = 5_000_000;
    repeat(count, |rng| {
        id += rng.u64(1..=3);
        let line_count = rng.usize(1..=5);
        let mut line = || OrderLine {
            product: rng.u32(..20_000),
            quantity: rng.u16(1..=4),
            cents: rng.u32(1..200) * 100 - 1,
            discount_percent: (rng.u8(..5) == 0).then(|| 5 * rng.u8(1..=6)),
        };
        Order {
            id,
            lines: (0..line_count).map(|_| line()).collect(),
            customer: format!("customer-{}", rng.u32(..5000)),
            payment: match rng.u8(..6) {
                0 => Payment::Cash,
                1 => Payment::Invoice(rng.u32(..100_000)),
                _ => Payment::Card {
                    last_digits: rng.u16(..10_000),
                    expires: (rng.u16(1..=12), rng.u16(27..=32)),
                },
            },
            coupon: (rng.u8(..10) == 0).then(|| "WINTER".to_owned()),
            gift: rng.u8(..20) == 0,
        }
    })
}

fn ascending(count: usize, mut value: u64, gaps: std::ops::RangeInclusive<u64>) -> Vec<u64> {
    repeat(count, |rng| {
        value += rng.u64(gaps.clone());
        value
    })
}

fn posting_list() -> Vec<u64> {
    ascending(10_000, 1_000_000, 1..=16)
}

fn timestamps() -> Vec<u64> {
    ascending(10_000, 1_760_000_000_000, 995..=1005)
}

fn hashes(count: usize) -> Vec<[u8; 32]> {
    repeat(count, |rng| std::array::from_fn(|_| rng.u8(..)))
}

/// Messages of 10–50 bytes, one at a time.
pub fn small_messages() -> Vec<Workload> {
    vec![
        Workload::separate("10,000 game states, singly", player_states(10_000)),
        Workload::separate("10,000 sensor readings, singly", sensor_readings(10_000)),
    ]
}

pub fn realistic() -> Vec<Workload> {
    let mut workloads = small_messages();
    workloads.extend([
        Workload::whole("1,000 orders", orders(1000)),
        Workload::whole("posting list", posting_list()),
        Workload::whole("timestamps", timestamps()),
    ]);
    workloads
}

/// What a general compressor does better: prose, whole subtrees that repeat, and 128-bit ids that do.
pub fn repetitive() -> Vec<Workload> {
    let word =
        |rng: &mut Rng| -> String { (0..rng.usize(2..10)).map(|_| rng.lowercase()).collect() };
    let words = repeat(1000, word);
    // A few words are common and most are rare, as in a language.
    let pick = |rng: &mut Rng| &words[1000f64.powf(rng.f64()) as usize - 1][..];
    let sentence = |rng: &mut Rng| {
        (0..rng.usize(5..30))
            .map(|_| pick(rng))
            .collect::<Vec<_>>()
            .join(" ")
    };
    let ids = repeat(100, |rng| rng.u128(..));
    let recurring_ids = repeat(10_000, |rng| ids[rng.usize(..ids.len())]);
    vec![
        Workload::whole("5,000 made-up sentences", repeat(5000, sentence)),
        Workload::whole("20 orders, 50 times over", repeat(50, |_| orders(20))),
        Workload::whole("10,000 of 100 `u128` ids", recurring_ids),
    ]
}

/// The worst case: nothing to gain.
pub fn random() -> Vec<Workload> {
    vec![
        Workload::whole("random u64s", repeat(10_000, |rng| rng.u64(..))),
        Workload::whole("random f64s", repeat(10_000, Rng::f64)),
        Workload::whole("random hashes", hashes(2500)),
    ]
}

/// Structs with one kind of field, to show what each kind costs.
pub fn one_kind_of_field() -> Vec<Workload> {
    #[derive(Deserialize, PartialEq, Serialize)]
    struct Integers {
        id: u32,
        change: i32,
        count: u16,
        total: u64,
    }
    #[derive(Deserialize, PartialEq, Serialize)]
    struct Strings {
        first: String,
        last: String,
        city: String,
        team: String,
    }
    #[derive(Deserialize, PartialEq, Serialize)]
    struct Floats {
        x: f64,
        weight: f32,
        y: f64,
        valid: bool,
    }

    let integers = repeat(10_000, |rng| Integers {
        id: rng.u32(..100_000),
        change: rng.i32(-500..500),
        count: rng.u16(..1000),
        total: rng.u64(..1 << 40),
    });
    let strings = repeat(10_000, |rng| {
        let mut word = || (0..rng.usize(3..=12)).map(|_| rng.lowercase()).collect();
        Strings {
            first: word(),
            last: word(),
            city: word(),
            team: word(),
        }
    });
    let floats = repeat(10_000, |rng| Floats {
        x: rng.f64(),
        weight: rng.f32(),
        y: rng.f64(),
        valid: rng.bool(),
    });
    vec![
        Workload::whole("integers", integers),
        Workload::whole("short strings", strings),
        Workload::whole("`f64, f32, f64, bool`", floats),
    ]
}

pub fn megabyte() -> Vec<u8> {
    repeat(1 << 20, |rng| rng.u8(..))
}

pub fn byte_data() -> Vec<Workload> {
    vec![
        Workload::whole("1 MB `Vec<u8>`", megabyte()),
        Workload::whole("1 MB of `[u8; 32]`", hashes(1 << 15)),
        Workload::whole("1 MB `serde_bytes`", serde_bytes::ByteBuf::from(megabyte())),
    ]
}

/// Game states in one message of about this many megabytes.
pub fn scaled(name: &'static str, megabytes: usize) -> Workload {
    Workload::whole(name, player_states(megabytes * 60_000))
}
