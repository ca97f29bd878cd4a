//! Every number comes back with its value, and nothing else turns into one.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde_elias::adaptive::RecordReader;
use serde_json::{Value, json};

use crate::{assert_fails, file_of, run, succeed, text, through};

const PRIVATE: &str = "$serde_json::private::Number";

fn packed_as<T: DeserializeOwned>(json: &str) -> serde_elias::Result<T> {
    let file = succeed(&["pack"], json);
    RecordReader::new(&file[..]).next().unwrap()
}

#[test]
fn any_double_comes_back_however_it_was_printed() {
    let mut rng = fastrand::Rng::with_seed(1);
    let doubles = std::iter::repeat_with(|| f64::from_bits(rng.u64(..)));
    let doubles: Vec<f64> = doubles.filter(|x| x.is_finite()).take(2000).collect();
    let print = |x: &f64| format!("{x:e} {x:.16e} {x:.25e} {}\n", json!(x));
    let output = through(&[], doubles.iter().map(print).collect::<String>());
    let found = output.lines().map(|line| line.parse::<f64>().unwrap());
    assert!(found.eq(doubles.iter().flat_map(|&x| [x; 4])));
}

#[test]
fn a_short_decimal_becomes_the_nearest_double() {
    let mut rng = fastrand::Rng::with_seed(2);
    let decimal = |_| {
        let (whole, decimals) = (10i64.pow(rng.u32(..8)), rng.usize(1..9));
        let fraction = rng.u64(..10u64.pow(decimals as u32));
        format!("{}.{fraction:0decimals$}\n", rng.i64(-whole..whole))
    };
    let input: String = (0..5000).map(decimal).collect();
    let file = succeed(&["pack"], &input);
    let found = RecordReader::<_, f64>::new(&file[..]).map(Result::unwrap);
    assert!(found.eq(input.lines().map(|line| line.parse::<f64>().unwrap())));
}

#[test]
fn a_number_that_does_not_fit_comes_back_with_its_digits() {
    for number in [
        "1766281193.123456789",
        "340282366920938463463374607431768211456",
        "-170141183460469231731687303715884105729",
        "0.12345678901234567890123",
        "9007199254740993.0",
        "1e-400",
        "-1E+400",
    ] {
        let lines = format!("{number}\n{{\"a\":[{number},1],\"b\":{number}}}\n");
        assert_eq!(through(&[], &lines), lines);
    }
    let rounded = through(&["--round"], "0.12345678901234567890123 1e400");
    assert_eq!(rounded, "0.12345678901234568\n1e400\n");
    let deep = format!("{}1e400{}", "[".repeat(256), "]".repeat(256));
    assert_fails(&["pack"], deep, "256 deep");
}

#[test]
fn a_timestamp_that_matches_a_double_by_chance_keeps_its_nanoseconds() {
    let line = |n| format!("1766281193.{}\n", 123_456_789 + 2 * n);
    let lines: String = (0..3000).map(line).collect();
    assert!(through(&[], &lines) == lines);
}

#[test]
fn a_program_reads_kept_digits_as_a_float_or_as_their_text() {
    let number = "1766281193.123456789";
    assert_eq!(
        packed_as::<f64>(number).unwrap(),
        number.parse::<f64>().unwrap()
    );
    assert_eq!(
        packed_as::<Value>(number).unwrap(),
        json!({ PRIVATE: number })
    );
}

#[test]
fn a_key_of_the_private_name_stays_a_key() {
    for value in [
        "\"1e400\"",
        "\"12\"",
        "\"a\\\"\\\\\"",
        "\"\"",
        "5",
        "1e400",
        "[\"1.10\"]",
    ] {
        let entry = format!("\"{PRIVATE}\":{value}");
        let lines = format!(
            "{{{entry}}}\n[{{{entry},{entry}}}]\n{{{entry},\"b\":1}}\n{{\"a\":1,{entry}}}\n"
        );
        assert_eq!(through(&[], &lines), lines);
        assert!(packed_as::<f64>(&format!("{{{entry}}}")).is_err());
    }
    let object = json!({ PRIVATE: "1.10" });
    assert_eq!(packed_as::<Value>(&object.to_string()).unwrap(), object);
}

#[test]
fn a_stored_private_map_is_printed_as_a_number_only_if_it_is_one() {
    let printed = |value| {
        text(succeed(
            &["unpack"],
            file_of([BTreeMap::from([(PRIVATE, value)])]),
        ))
    };
    for number in ["1.10", "-0", "1e2", "18446744073709551616"] {
        assert_eq!(printed(number), format!("{number}\n"));
    }
    for other in [
        "",
        "1,\"admin\":true",
        "01",
        "1.",
        "1e",
        "NaN",
        "null",
        "1.10 ",
        "12",
        "0.5",
    ] {
        assert_eq!(printed(other), format!("{}\n", json!({ PRIVATE: other })));
    }
}

#[test]
fn pythons_non_finite_floats_are_stored_with_one_remark() {
    let output = run(&["pack"], "[1]\n[NaN,Infinity]\n[-Infinity]");
    let remark = text(output.stderr);
    assert!(output.status.success() && remark.lines().count() == 1);
    assert!(remark.contains("line 2") && remark.contains("\"NaN\""));
    let lists = RecordReader::<_, Vec<f64>>::new(&output.stdout[..]);
    let floats: Vec<f64> = lists.flat_map(Result::unwrap).collect();
    assert_eq!(format!("{floats:?}"), "[1.0, NaN, inf, -inf]");
}
