//! Structured logs: every CSV file in a folder, each line as a struct of `String`s.
//!
//! The columns are known only at run time, so `Line` does by hand what `derive` would.

use std::cell::Cell;
use std::fmt;
use std::path::{Path, PathBuf};

use csv::StringRecord;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Kind, Visitor, list};

/// What Loghub added to the logs.
const LEFT_OUT: [&str; 3] = ["LineId", "EventId", "EventTemplate"];

type Names = &'static [&'static str];

thread_local! {
    /// The columns of the log that is being visited. `Deserialize` has no argument for them.
    static COLUMNS: Cell<Names> = const { Cell::new(&[]) };
}

pub fn visit(folder: &Path, visitor: &mut impl Visitor) {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "csv"));
    paths.sort();
    if paths.is_empty() {
        let folder = folder.display();
        println!("No logs are in {folder}: docs/benchmarks.md says where to get them.\n");
    }
    for path in paths {
        let (names, rows) =
            load(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        let name = leak(stem.trim_end_matches("_2k.log_structured"));
        COLUMNS.set(names);
        match names.len() {
            ..=4 => list(visitor, Kind::Logs, name, lines::<4>(names, &rows)),
            5..=8 => list(visitor, Kind::Logs, name, lines::<8>(names, &rows)),
            9..=12 => list(visitor, Kind::Logs, name, lines::<12>(names, &rows)),
            13..=64 => list(visitor, Kind::Logs, name, lines::<64>(names, &rows)),
            _ => println!("{name} is left out: it has more than 64 columns.\n"),
        }
    }
}

fn leak(text: &str) -> &'static str {
    text.to_owned().leak()
}

fn load(path: &Path) -> csv::Result<(Names, Vec<StringRecord>)> {
    let mut reader = csv::Reader::from_path(path)?;
    let heading = reader.headers()?.clone();
    let trim = |row: &StringRecord| -> StringRecord {
        let cells = heading.iter().zip(row);
        (cells.filter_map(|(name, cell)| (!LEFT_OUT.contains(&name)).then_some(cell))).collect()
    };
    let names = Vec::from_iter(trim(&heading).iter().map(leak)).leak();
    let rows = reader.records().map(|row| Ok(trim(&row?)));
    Ok((names, rows.collect::<csv::Result<_>>()?))
}

fn lines<const ROOM: usize>(names: Names, rows: &[StringRecord]) -> Vec<Line<ROOM>> {
    let line = |row: &StringRecord| Line {
        names,
        fields: std::array::from_fn(|index| row.get(index).unwrap_or_default().to_owned()),
    };
    rows.iter().map(line).collect()
}

/// The fields are inline, as a struct's are: a `Vec` would add an allocation to every decoder.
#[derive(Clone, PartialEq)]
struct Line<const ROOM: usize> {
    names: Names,
    fields: [String; ROOM],
}

impl<const ROOM: usize> Serialize for Line<ROOM> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut line = serializer.serialize_struct("Line", self.names.len())?;
        for (name, field) in self.names.iter().zip(&self.fields) {
            line.serialize_field(name, field)?;
        }
        line.end()
    }
}

impl<'de, const ROOM: usize> Deserialize<'de> for Line<ROOM> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let names = COLUMNS.get();
        deserializer.deserialize_struct("Line", names, LineVisitor(names))
    }
}

struct LineVisitor<const ROOM: usize>(Names);

impl<'de, const ROOM: usize> de::Visitor<'de> for LineVisitor<ROOM> {
    type Value = Line<ROOM>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the fields {:?}", self.0)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Line<ROOM>, A::Error> {
        let (names, mut fields) = (self.0, [const { String::new() }; ROOM]);
        for (name, field) in names.iter().zip(&mut fields) {
            *field = (seq.next_element()?).ok_or_else(|| de::Error::missing_field(name))?;
        }
        Ok(Line { names, fields })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Line<ROOM>, A::Error> {
        let (names, mut fields) = (self.0, [const { String::new() }; ROOM]);
        for (name, field) in names.iter().zip(&mut fields) {
            (map.next_key_seed(Key(name))?).ok_or_else(|| de::Error::missing_field(name))?;
            *field = map.next_value()?;
        }
        match map.next_key::<de::IgnoredAny>()? {
            None => Ok(Line { names, fields }),
            Some(_) => Err(de::Error::invalid_length(names.len() + 1, &self)),
        }
    }
}

/// The name that must come next. One comparison is about what a derived `match` costs.
struct Key(&'static str);

impl<'de> DeserializeSeed<'de> for Key {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl de::Visitor<'_> for Key {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "the field {}", self.0)
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<(), E> {
        if name == self.0 {
            Ok(())
        } else {
            Err(E::invalid_value(de::Unexpected::Str(name), &self))
        }
    }
}
