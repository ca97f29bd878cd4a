//! Every number comes back with its value, and nothing else turns into one.

use std::collections::BTreeMap;

use serde::{Deserialize, de::DeserializeOwned};
use serde_elias::adaptive::RecordReader;
use serde_json::{Value, json};

use crate::{assert_fails, file_of, run, succeed, text, through, through_with_remarks};

const PRIVATE: &str = "$serde_json::private::Number";

fn packed_as<T: DeserializeOwned>(json: &str) -> serde_elias::Result<T> {
    let file = run(&["pack"], json).stdout;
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
        assert_eq!(through_with_remarks(&[], &lines).0, lines);
    }
    let rounded = through_with_remarks(&["--round"], "0.12345678901234567890123 1e400").0;
    assert_eq!(rounded, "0.12345678901234568\n1e400\n");
    let deep = format!("{}1e400{}", "[".repeat(256), "]".repeat(256));
    assert_fails(&["pack"], deep, "256 deep");
}

#[test]
fn a_timestamp_that_matches_a_double_by_chance_keeps_its_nanoseconds() {
    let line = |n| format!("1766281193.{}\n", 123_456_789 + 2 * n);
    let lines: String = (0..3000).map(line).collect();
    assert!(through_with_remarks(&[], &lines).0 == lines);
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
        "19.5",
        "[\"1.10\"]",
    ] {
        let entry = format!("\"{PRIVATE}\":{value}");
        let lines = format!(
            "{{{entry}}}\n[{{{entry},{entry}}}]\n{{{entry},\"b\":1}}\n{{\"a\":1,{entry}}}\n"
        );
        assert_eq!(through_with_remarks(&[], &lines).0, lines);
        assert_eq!(through_with_remarks(&["--exact"], &lines).0, lines);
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

#[test]
fn with_exact_every_number_comes_back_as_it_was_spelled() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut random = |_| {
        let mut digits = |most| -> String {
            (0..rng.usize(1..most))
                .map(|_| rng.choice(['0', '0', '1', '5', '9']).unwrap())
                .collect()
        };
        let whole = digits(22).parse::<u128>().unwrap()
            % 10u128.pow(digits(3).parse::<u32>().unwrap() % 22);
        let (fraction, exponent) = (format!(".{}", digits(12)), digits(4));
        let exponent = rng.choice(["e", "E", "e+", "e-"]).unwrap().to_owned() + &exponent;
        let mut maybe = |part| if rng.bool() { part } else { "" };
        format!(
            "{}{whole}{}{}",
            maybe("-"),
            maybe(&fraction),
            maybe(&exponent)
        )
    };
    let known = [
        "19.90",
        "1E3",
        "-0",
        "-0.0",
        "0.000001",
        "1700000000.3118989",
        "1e21",
        "1e+21",
    ];
    let numbers = known
        .map(String::from)
        .into_iter()
        .chain((0..5000).map(&mut random));
    let line = |number| format!("{number}\n{{\"{PRIVATE}\":{number},\"a\":[{number}]}}\n");
    let lines: String = numbers.map(line).collect();
    for options in [&["--exact"][..], &["--exact", "--lenient"]] {
        assert!(through_with_remarks(options, &lines).0 == lines);
    }
    let (records, _) = through_with_remarks(&["--exact", "--array"], "[19.90, 1E3]");
    assert_eq!(records, "19.90\n1E3\n");
}

#[test]
fn exact_changes_nothing_for_numbers_that_come_back_anyway() {
    let json = "[0,-7,19.9,1.0,-0.0,0.30000000000000004,5e-324,18446744073709551616]";
    assert_eq!(
        succeed(&["pack", "--exact"], json),
        succeed(&["pack"], json)
    );
}

#[test]
fn exact_is_for_train_too_and_excludes_round() {
    let samples = "[19.90]\n".repeat(50);
    let report = |options: &[&str]| text(run(options, &samples).stderr);
    assert!(report(&["train"]).contains("JSON takes 6.0"));
    assert!(report(&["train", "--exact"]).contains("JSON takes 7.0"));
    for command in ["pack", "train"] {
        assert_eq!(
            run(&[command, "--exact", "--round"], "1").status.code(),
            Some(2)
        );
    }
}

#[test]
fn numbers_kept_as_text_get_one_remark_whose_advice_works() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Event {
        Timed { t: f64 },
        Other {},
    }

    let json = "{}\n{\"t\":1766281193.123456789}\n{\"t\":1766281194.123456789}";
    let second = |file: &[u8]| RecordReader::<_, Event>::new(file).nth(1).unwrap().unwrap();
    for options in [&["pack"][..], &["pack", "--exact"], &["pack", "--lenient"]] {
        let output = run(options, json);
        let remark = text(output.stderr);
        assert_eq!(remark.lines().count(), 1);
        assert!(remark.contains("line 2") && remark.contains("needs --round"));
        assert_eq!(second(&output.stdout), Event::Other {});
    }
    let t = "1766281193.123456789".parse().unwrap();
    assert_eq!(
        second(&succeed(&["pack", "--round"], json)),
        Event::Timed { t }
    );
    assert!(
        !through_with_remarks(&["--round"], "1e400")
            .1
            .contains("--round")
    );
}
