//! Tables from the npm package vega-datasets, in the types that an application would use.

use std::path::Path;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{Kind::Tables, Visitor, json, list, read, single};

pub fn visit(folder: &Path, visitor: &mut impl Visitor) {
    let path = |file| folder.join(file);
    let rows: Vec<Flight> = json(&path("flights-20k.json"));
    list(visitor, Tables, "flights-20k", rows);
    let rows: Vec<FlightTime> = json(&path("flights-200k.json"));
    list(visitor, Tables, "flights-200k", rows);
    let topology: Topology = json(&path("us-10m.json"));
    single(visitor, Tables, "us-10m arcs", topology.arcs);
    let rows: Vec<Match> = json(&path("football.json"));
    list(visitor, Tables, "football", rows);
    let rows: Vec<Cohort> = json(&path("population.json"));
    list(visitor, Tables, "population", rows);
    let heights: Heights = json(&path("volcano.json"));
    single(visitor, Tables, "volcano", heights);
    let rows: Vec<BirdStrike> = csv(&path("birdstrikes.csv"));
    list(visitor, Tables, "birdstrikes", rows);
    let rows: Vec<ZipCode> = csv(&path("zipcodes.csv"));
    list(visitor, Tables, "zipcodes", rows);
    let rows: Vec<Quote> = csv(&path("sp500-2000.csv"));
    list(visitor, Tables, "sp500-2000", rows);
    let rows: Vec<Weather> = csv(&path("seattle-weather-hourly-normals.csv"));
    list(visitor, Tables, "seattle weather", rows);
    let rows: Vec<Job> = json(&path("jobs.json"));
    list(visitor, Tables, "jobs", rows);
}

/// Reads the columns by position.
fn csv<Row: DeserializeOwned>(path: &Path) -> Vec<Row> {
    let text = read(path);
    let records = csv::Reader::from_reader(&text[..]).into_records();
    let rows = records.map(|record| record?.deserialize(None));
    (rows.collect::<Result<_, _>>()).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Flight {
    date: String,
    delay: i32,
    distance: u32,
    origin: String,
    destination: String,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct FlightTime {
    delay: i16,
    distance: u16,
    time: f32,
}

#[derive(Deserialize)]
struct Topology {
    arcs: Vec<Vec<(i32, i32)>>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Match {
    date: String,
    division: String,
    home_team: String,
    away_team: String,
    home_score: Option<u8>,
    away_score: Option<u8>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Cohort {
    year: u16,
    age: u8,
    sex: u8,
    people: u32,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Heights {
    width: u32,
    height: u32,
    values: Vec<u16>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct BirdStrike {
    airport: String,
    aircraft: String,
    damage: Damage,
    date: String,
    operator: String,
    state: String,
    phase: Phase,
    size: Size,
    species: String,
    time_of_day: TimeOfDay,
    cost_other: u32,
    cost_repair: u32,
    cost_total: u32,
    speed: Option<u16>,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
enum Damage {
    None,
    Minor,
    Medium,
    Substantial,
    B,
    C,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
enum Phase {
    Parked,
    Taxi,
    #[serde(rename = "Take-off run")]
    TakeOff,
    Climb,
    Descent,
    Approach,
    #[serde(rename = "Landing Roll")]
    Landing,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
enum Size {
    Small,
    Medium,
    Large,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
enum TimeOfDay {
    Dawn,
    Day,
    Dusk,
    Night,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct ZipCode {
    zip: u32,
    latitude: Option<f64>,
    longitude: Option<f64>,
    city: String,
    state: String,
    county: String,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Quote {
    date: String,
    open: f64,
    high: f64,
    low: f64,
    close: f64,
    adjclose: f64,
    volume: u64,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Weather {
    date: String,
    pressure: f32,
    temperature: f32,
    wind: f32,
}

#[derive(Clone, Deserialize, PartialEq, Serialize)]
struct Job {
    job: String,
    sex: String,
    year: u16,
    count: u32,
    perc: f64,
}
