//! Training a dictionary.

use std::fmt::Debug;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::adaptive::{Dictionary, to_bytes};

use crate::{Folder, assert_fails, file_of, lines, run, succeed, text};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Order<F> {
    city: String,
    quantity: u8,
    price: F,
}

fn orders<F: From<f32>>(seed: u64) -> impl Iterator<Item = Order<F>> {
    let mut rng = fastrand::Rng::with_seed(seed);
    std::iter::repeat_with(move || Order {
        city: ["Oslo", "Valparaíso", "Kuala Lumpur"][rng.usize(..3)].into(),
        quantity: rng.u8(1..10),
        price: (f32::from(rng.u8(..)) / 2.0).into(),
    })
}

fn expected_size(report: &str) -> f64 {
    let (_, rest) = report.split_once("expect ").unwrap();
    rest.split(' ').next().unwrap().parse().unwrap()
}

fn assert_promise_holds<F>(name: &str, samples: &[u8])
where
    F: Debug + DeserializeOwned + From<f32> + PartialEq + Serialize,
{
    let folder = Folder::new(name);
    let path = folder.path("dictionary");
    let report = text(succeed(&["train", "-o", &path], samples));
    let dictionary = Dictionary::from_bytes(&std::fs::read(&path).unwrap()).unwrap();
    assert!(report.contains(&format!("{:08x}", dictionary.id())));

    let (mut bytes, mut untrained) = (0, 0);
    for order in orders::<F>(2).take(500) {
        let message = dictionary.encode(&order).unwrap();
        assert_eq!(dictionary.decode::<Order<F>>(&message).unwrap(), order);
        bytes += message.len();
        untrained += to_bytes(&order).unwrap().len();
    }
    assert!(bytes * 4 < untrained);
    let mean = bytes as f64 / 500.0;
    assert!(
        (mean - expected_size(&report)).abs() < 0.5,
        "{mean} {report}"
    );
}

#[test]
fn a_program_gets_the_size_that_was_promised_from_json() {
    let json = succeed(&["unpack"], file_of(orders::<f64>(1).take(2000)));
    assert_promise_holds::<f64>("train-json", &json);
}

#[test]
fn a_program_gets_the_size_that_was_promised_from_its_own_records() {
    assert_promise_holds::<f32>("train-records", &file_of(orders::<f32>(1).take(2000)));
}

#[test]
fn the_size_is_measured_on_records_that_the_dictionary_lacks() {
    let mut rng = fastrand::Rng::with_seed(1);
    let token = |_| (0..40).map(|_| rng.alphanumeric()).collect::<String>();
    let output = run(&["train"], file_of((0..200).map(token)));
    Dictionary::from_bytes(&output.stdout).unwrap();
    // Nothing holds 40 random letters of 62 in less.
    assert!(expected_size(&text(output.stderr)) > 29.0);
}

#[test]
fn the_dictionary_keeps_to_its_size() {
    let output = run(&["train", "--max-bytes", "2000"], lines(5000));
    assert!(output.status.success() && (1..=2000).contains(&output.stdout.len()));
}

#[test]
fn samples_keep_to_the_limit_on_a_record() {
    let file = file_of([1, 1, 1, 500].map(|len| "a".repeat(len)));
    for samples in [succeed(&["unpack"], &file), file] {
        assert_fails(
            &["train", "--max-record-bytes", "400"],
            &samples,
            "raises the limit",
        );
        assert!(
            run(&["train", "--max-record-bytes", "600"], &samples)
                .status
                .success()
        );
    }
}

#[test]
fn bad_or_too_few_samples_give_no_dictionary() {
    let folder = Folder::new("untrained");
    let arguments = ["train", "-o", &folder.path("dictionary")];
    assert_fails(&arguments, lines(50) + "oops", "line 51");
    assert_fails(&arguments, &file_of(0..50)[..12], "ends inside a block");
    assert_fails(&arguments, "[1, 2, 3]", "--array");
    assert_fails(&arguments, "", "two records");
    assert_eq!(folder.file_count(), 0);
}
