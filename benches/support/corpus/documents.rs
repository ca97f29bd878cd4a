//! JSON documents from five npm packages.

use std::path::Path;

use serde_json::Value;

use super::{Kind, Visitor, json};

/// Finds the records in a file.
type Cut = fn(&Value) -> Vec<Value>;

const FILES: [(&str, &str, Cut); 9] = [
    ("movies", "movies.json", members),
    ("cars", "cars.json", members),
    ("earthquakes", "earthquakes.json", features),
    ("webhooks", "webhooks.json", examples),
    ("emoji, English", "emoji-en.json", members),
    ("emoji, Japanese", "emoji-ja.json", members),
    ("countries", "countries.json", members),
    ("Canada", "can.geo.json", |file| vec![file.clone()]),
    ("licences", "spdx-full.json", members),
];

pub fn visit(folder: &Path, visitor: &mut impl Visitor) {
    for (name, file, cut) in FILES {
        let whole: Value = json(&folder.join(file));
        let records = cut(&whole);
        visitor.file(Kind::Documents, name, whole, records);
    }
}

fn members(value: &Value) -> Vec<Value> {
    match value {
        Value::Array(elements) => elements.clone(),
        Value::Object(entries) => entries.values().cloned().collect(),
        other => panic!("expected records, found {other}"),
    }
}

fn features(file: &Value) -> Vec<Value> {
    members(&file["features"])
}

fn examples(file: &Value) -> Vec<Value> {
    (members(file).iter())
        .flat_map(|event| members(&event["examples"]))
        .collect()
}
