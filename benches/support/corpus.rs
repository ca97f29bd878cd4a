//! Real data from the npm package vega-datasets, in the types that an application would use.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::workload::{Message, Workload};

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

#[derive(Deserialize, PartialEq, Serialize)]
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

#[derive(Default)]
pub struct Corpus {
    /// Each file as one message.
    pub whole: Vec<Workload>,
    /// The files that are tables, with one message a row.
    pub by_row: Vec<Workload>,
    /// Files with no schema, as `serde_json::Value`.
    pub documents: Vec<Workload>,
}

impl Corpus {
    pub fn is_downloaded() -> bool {
        folder().exists()
    }

    /// Exits with advice if the corpus has not been downloaded.
    pub fn load() -> Self {
        let mut corpus = Self::default();
        corpus.table::<Flight>("flights-20k", json("flights-20k.json"));
        corpus.table::<FlightTime>("flights-200k", json("flights-200k.json"));
        let arcs = json::<Topology>("us-10m.json").arcs;
        corpus.whole.push(Workload::whole("us-10m arcs", arcs));
        corpus.table::<Match>("football", json("football.json"));
        corpus.table::<Cohort>("population", json("population.json"));
        let volcano: Heights = json("volcano.json");
        corpus.whole.push(Workload::whole("volcano", volcano));
        corpus.table::<BirdStrike>("birdstrikes", csv("birdstrikes.csv"));
        corpus.table::<ZipCode>("zipcodes", csv("zipcodes.csv"));
        corpus.table::<Quote>("sp500-2000", csv("sp500-2000.csv"));
        corpus.table::<Weather>("seattle weather", csv("seattle-weather-hourly-normals.csv"));
        corpus.table::<Job>("jobs", json("jobs.json"));
        for name in ["movies", "earthquakes", "cars"] {
            let document: serde_json::Value = json(&format!("{name}.json"));
            corpus.documents.push(Workload::whole(name, document));
        }
        corpus
    }

    fn table<Row: Message + Clone>(&mut self, name: &'static str, rows: Vec<Row>) {
        self.by_row.push(Workload::separate(name, rows.clone()));
        self.whole.push(Workload::whole(name, rows));
    }
}

fn folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus")
}

fn read(file: &str) -> Vec<u8> {
    let path = folder().join(file);
    std::fs::read(&path).unwrap_or_else(|error| {
        eprintln!("cannot read {}: {error}", path.display());
        eprintln!("download the corpus with benches/fetch-corpus.sh");
        std::process::exit(1)
    })
}

fn json<T: DeserializeOwned>(file: &str) -> T {
    serde_json::from_slice(&read(file)).unwrap_or_else(|error| panic!("{file}: {error}"))
}

/// Reads the columns by position.
fn csv<Row: DeserializeOwned>(file: &str) -> Vec<Row> {
    let text = read(file);
    let records = csv::Reader::from_reader(&text[..]).into_records();
    let rows = records.map(|record| record?.deserialize(None));
    (rows.collect::<Result<_, _>>()).unwrap_or_else(|error| panic!("{file}: {error}"))
}
