//! The workloads' types again, with the adapters that `explain` suggests.

use serde::{Deserialize, Serialize};
use serde_elias::{decimal, diffs, fixed};

use super::formats::Format;
use super::messages::{List, Message, Messages};
use super::weapon::Weapon;

/// The messages with their adapters, if `explain` suggests any.
///
/// Panics unless they then take exactly as many bits as it promises.
pub fn follow_hints(name: &'static str, plain: &dyn Messages) -> Option<Box<dyn Messages>> {
    let report = plain.explain();
    let hints = report.rows().iter().filter_map(|row| row.hint);
    let saved: u64 = hints.map(|(_, bits)| bits).sum();
    if saved == 0 {
        return None;
    }
    let convert = match name {
        "flights-200k" => rows::<FlightTime>,
        "population" => rows::<Cohort>,
        "volcano" => convert::<Heights>,
        "zipcodes" => rows::<ZipCode>,
        "sp500-2000" => rows::<Quote>,
        "seattle weather" => rows::<Weather>,
        "jobs" => rows::<Job>,
        "converted readings" => rows::<Reading>,
        "10,000 game states, singly" => rows::<PlayerState>,
        "10,000 sensor readings, singly" => rows::<SensorReading>,
        "1,000 orders" => rows::<Order>,
        "posting list" | "timestamps" => convert::<Diffs>,
        "random u64s" => convert::<Fixed>,
        _ => panic!("{name} needs a type that follows these hints:\n{report}"),
    };
    let adapted = convert(&plain.round_trip(Format::Adaptive));
    let bits = adapted.explain().total_bits();
    assert_eq!(bits, report.total_bits() - saved, "{name}:\n{report}");
    Some(adapted)
}

/// Takes adaptive messages, in which the adapters change nothing.
fn convert<T: Message>(encoded: &[Vec<u8>]) -> Box<dyn Messages> {
    let mut messages = Vec::<T>::new();
    Format::Adaptive.decode(encoded, &mut |message| messages.push(message));
    Box::new(List(messages))
}

/// For rows that are all in one message, or each in its own.
fn rows<T: Message>(encoded: &[Vec<u8>]) -> Box<dyn Messages> {
    match encoded {
        [_] => convert::<Vec<T>>(encoded),
        _ => convert::<T>(encoded),
    }
}

#[derive(Deserialize, PartialEq, Serialize)]
struct FlightTime {
    delay: i16,
    #[serde(with = "fixed")]
    distance: u16,
    time: f32,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Cohort {
    #[serde(with = "fixed")]
    year: u16,
    #[serde(with = "fixed")]
    age: u8,
    sex: u8,
    people: u32,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Heights {
    width: u32,
    height: u32,
    #[serde(with = "diffs")]
    values: Vec<u16>,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct ZipCode {
    zip: u32,
    #[serde(with = "decimal")]
    latitude: Option<f64>,
    #[serde(with = "decimal")]
    longitude: Option<f64>,
    city: String,
    state: String,
    county: String,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Quote {
    date: String,
    #[serde(with = "decimal")]
    open: f64,
    #[serde(with = "decimal")]
    high: f64,
    #[serde(with = "decimal")]
    low: f64,
    #[serde(with = "decimal")]
    close: f64,
    #[serde(with = "decimal")]
    adjclose: f64,
    volume: u64,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Weather {
    date: String,
    #[serde(with = "decimal")]
    pressure: f32,
    #[serde(with = "decimal")]
    temperature: f32,
    #[serde(with = "decimal")]
    wind: f32,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Job {
    job: String,
    sex: String,
    #[serde(with = "fixed")]
    year: u16,
    count: u32,
    #[serde(with = "decimal")]
    perc: f64,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Reading {
    station: u32,
    #[serde(with = "fixed")]
    status: u16,
    celsius: f64,
    metres_a_second: f64,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct PlayerState {
    tick: u32,
    player: u16,
    position: (i32, i32, i32),
    velocity: (i16, i16, i16),
    #[serde(with = "fixed")]
    health: u8,
    ammo: u16,
    crouching: bool,
    firing: bool,
    weapon: Weapon,
    target: Option<u16>,
}

#[derive(Deserialize, PartialEq, Serialize)]
struct SensorReading {
    device: String,
    unix_seconds: u64,
    #[serde(with = "decimal")]
    celsius: f32,
    #[serde(with = "fixed")]
    humidity: u8,
    #[serde(with = "fixed")]
    signal_dbm: i8,
    #[serde(with = "fixed")]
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
    #[serde(with = "fixed")]
    discount_percent: Option<u8>,
}

#[derive(Deserialize, PartialEq, Serialize)]
enum Payment {
    Cash,
    Card {
        #[serde(with = "fixed")]
        last_digits: u16,
        expires: (u16, u16),
    },
    Invoice(u32),
}

#[derive(Deserialize, PartialEq, Serialize)]
struct Diffs(#[serde(with = "diffs")] Vec<u64>);

#[derive(Deserialize, PartialEq, Serialize)]
struct Fixed(#[serde(with = "fixed")] Vec<u64>);
