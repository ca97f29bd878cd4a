//! Converts JSON or JSON Lines to an adaptive record file and back, and prints the sizes.
//!
//! Each JSON value is one record, and comes back as one line. It passes through
//! `serde_json::Value`, which sorts keys and holds an integer beyond 64 bits as a float.

use std::error::Error;
use std::{fs, process::ExitCode};

use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_json::Value;

type Outcome<T> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: json FILE.json             convert there and back, and print the sizes
       json pack FILE.json OUT
       json unpack FILE OUT.json";

/// Takes UTF-8, or the UTF-16 that Windows tools write, with or without a byte-order mark.
fn decode_text(bytes: Vec<u8>) -> Outcome<String> {
    let unit: fn([u8; 2]) -> u16 = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
            return Err("this is UTF-32: save it as UTF-8".into());
        }
        [0xff, 0xfe, ..] | [_, 0, ..] => u16::from_le_bytes,
        [0xfe, 0xff, ..] | [0, _, ..] => u16::from_be_bytes,
        _ => {
            let text = String::from_utf8(bytes);
            return Ok(text.map_err(|error| format!("{error}: save it as UTF-8"))?);
        }
    };
    if bytes.len() % 2 == 1 {
        return Err("the UTF-16 text ends inside a character".into());
    }
    let units: Vec<u16> = bytes
        .chunks(2)
        .map(|pair| unit([pair[0], pair[1]]))
        .collect();
    Ok(String::from_utf16(&units)?)
}

fn parse(bytes: Vec<u8>) -> Outcome<Vec<Value>> {
    let text = decode_text(bytes)?;
    let values = serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}'));
    Ok(values.into_iter().collect::<Result<_, _>>()?)
}

fn pack(values: &[Value]) -> Outcome<Vec<u8>> {
    let mut records = RecordWriter::new(Vec::new());
    values.iter().try_for_each(|value| records.write(value))?;
    Ok(records.finish()?)
}

fn unpack(file: &[u8]) -> Outcome<Vec<Value>> {
    Ok(RecordReader::new(file).collect::<Result<_, _>>()?)
}

fn to_lines(values: &[Value]) -> String {
    values.iter().map(|value| format!("{value}\n")).collect()
}

fn save(path: &str, bytes: &[u8]) -> Outcome<()> {
    Ok(fs::write(path, bytes).map_err(|error| format!("cannot write {path}: {error}"))?)
}

fn run(command: &str, input: &str, output: Option<&str>) -> Outcome<()> {
    let bytes = fs::read(input)?;
    let (values, file) = match command {
        "unpack" => (unpack(&bytes)?, bytes),
        _ => {
            let values = parse(bytes)?;
            let file = pack(&values)?;
            if unpack(&file)? != values {
                return Err("the data changed on its way back".into());
            }
            (values, file)
        }
    };
    let lines = to_lines(&values);
    match (command, output) {
        ("unpack", Some(path)) => save(path, lines.as_bytes())?,
        (_, Some(path)) => save(path, &file)?,
        (_, None) => {}
    }
    println!("records:      {}", values.len());
    println!("compact JSON: {} bytes", lines.len());
    let ratio = lines.len() as f64 / file.len() as f64;
    println!(
        "adaptive:     {} bytes (JSON is {ratio:.1} times that)",
        file.len()
    );
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let (command, input, output) = match &arguments[..] {
        [input] if !input.starts_with('-') => ("pack", input, None),
        [command, input, output] if command == "pack" || command == "unpack" => {
            (&command[..], input, Some(&output[..]))
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match run(command, input, output) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{input}: {error}");
            ExitCode::FAILURE
        }
    }
}
