//! What goes in comes out, or is refused with its cause.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_elias::Options;
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_json::json;

use crate::{assert_fails, file_of, succeed, text};

#[track_caller]
fn through(options: &[&str], input: impl AsRef<[u8]>) -> String {
    let file = succeed(&[&["pack"], options].concat(), input);
    text(succeed(&["unpack"], file))
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn compact_lines_come_back_byte_for_byte() {
    let lines = r#"{"z":1,"a":{"y":[],"b":{}},"z":null,"":[true,false,[1,2,255]]}
[12345678901234567890123,340282366920938463463374607431768211455,18446744073709551615]
[-170141183460469231731687303715884105728,-9223372036854775808,-9223372036854775809,-1]
[1.0,-0.0,0.1,0.30000000000000004,5e-324]
"é😀\"\\\n\u0000,"
null
"#;
    assert_eq!(through(&[], lines.repeat(3)), lines.repeat(3));
    assert_eq!(through(&[], " \n"), "");
}

#[test]
fn other_spellings_keep_their_values() {
    let input =
        "{ \"a\" : [ 1E2 , -0, 2.50, 0e9 ]\r\n}\t\"\\u00e9\\ud83d\\ude00\\/\"7 0.10000000000000001";
    let expected = "{\"a\":[100.0,-0.0,2.5,0.0]}\n\"é😀/\"\n7\n0.1\n";
    assert_eq!(through(&[], input), expected);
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
fn a_number_that_cannot_be_kept_is_an_error_with_its_line() {
    for number in [
        "340282366920938463463374607431768211456",
        "-170141183460469231731687303715884105729",
        "0.12345678901234567890123",
        "9007199254740993.0",
        "1e-400",
        "1e400",
    ] {
        let input = format!("1\n[\"é\\u00e9\",\n\"é\", {number}]");
        assert_fails(&["pack"], &input, "line 3, column 6");
        assert_fails(&["pack"], &input, number);
    }
    let rounded = through(&["--round"], "0.12345678901234567890123");
    assert_eq!(rounded, "0.12345678901234568\n");
}

#[test]
fn the_elements_of_arrays_can_be_the_records() {
    let input = "[1, [2]] [] [{}]";
    assert_eq!(through(&["--array"], input), "1\n[2]\n{}\n");
    assert_eq!(through(&[], input), "[1,[2]]\n[]\n[{}]\n");
    assert_fails(&["pack", "--array"], "{}", "expected an array");
    assert_fails(&["pack", "--array"], "[1, 2", "the text ends");
}

#[test]
fn byte_order_marks_and_utf_16_are_read() {
    // Long enough for letters to straddle reads.
    let lines = "{\"é\":\"😀😀😀\"}\n".repeat(12_000);
    for input in [lines.clone(), format!("\u{feff}{lines}")] {
        assert!(through(&[], &input) == lines);
        assert!(through(&[], utf16(&input, u16::to_le_bytes)) == lines);
        assert!(through(&[], utf16(&input, u16::to_be_bytes)) == lines);
    }
    assert_eq!(through(&[], "\u{feff}1\n\u{feff}2"), "1\n2\n");
    assert_eq!(through(&[], b"1\0"), "1\n");
}

#[test]
fn what_is_not_json_is_refused_with_its_cause() {
    let deep = "[".repeat(100_000);
    for (input, cause) in [
        (&b"{\"a\": 1 // one\n}"[..], "comments"),
        (b"# notes\n1", "comments"),
        (b"[NaN]", "no NaN"),
        (b"[-Infinity]", "no NaN"),
        (b"[1,]", "trailing comma"),
        (b"{'a': 1}", "double quotes"),
        (b"{a: 1}", "double quotes"),
        (b"[None]", "`null`"),
        (b"[01]", "a number"),
        (b"[1.]", "a number"),
        (b"[1.e3]", "a number"),
        (b"[.5]", "a number"),
        (b"[+1]", "a number"),
        (b"[1e]", "a number"),
        (b"[-]", "a number"),
        (b"[1 2]", "expected `,`"),
        (b"{\"a\" 1}", "expected `:`"),
        (b"{\"a\":", "the text ends"),
        (b"\"a\n\"", "does not end"),
        (b"\"a\tb\"", "control character"),
        (b"\"C:\\data\"", "no such escape"),
        (b"\"\\ud83d\"", "surrogate"),
        (b"\"\\u12\"", "hexadecimal"),
        (b"1\n\"caf\xe9\"", "line 2, column 1: this is not UTF-8"),
        (b"\"\x95\x5c\x8e\xa6\"", "not UTF-8"),
        (b"\xff\xfe\0\0[\0\0\0", "UTF-32"),
        (b"[\0\0\0]\0\0\0", "UTF-32"),
        (b"1\0\n\0\x3d\xd8", "line 2, column 1: the UTF-16"),
        (b"1\0\n", "UTF-16"),
        (b"\x1f\x8b\x08\0", "compressed"),
        (&file_of([1]), "already a record file"),
        (deep.as_bytes(), "256 deep"),
    ] {
        assert_fails(&["pack"], input, cause);
    }
}

#[test]
fn the_deepest_json_that_is_taken_comes_back() {
    let line = format!("{}{}\n", "[".repeat(256), "]".repeat(256));
    assert_eq!(through(&[], &line), line);
}

#[test]
fn a_program_reads_packed_json_into_its_own_types() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Order {
        id: u128,
        price: f32,
        note: Option<String>,
        stock: BTreeMap<u8, i8>,
    }

    let line = r#"{"price":2,"id":12345678901234567890123,"stock":{"7":-1},"more":[]}"#;
    let file = succeed(&["pack"], line.repeat(3));
    let order = Order {
        id: 12345678901234567890123,
        price: 2.0,
        note: None,
        stock: [(7, -1)].into(),
    };
    let reader = RecordReader::<_, Order>::new(&file[..]);
    assert_eq!(
        reader.filter(|it| *it.as_ref().unwrap() == order).count(),
        3
    );
}

#[test]
fn what_json_lacks_has_a_spelling() {
    #[derive(Serialize)]
    enum Shape {
        Dot,
        Line { length: f32 },
    }

    let record = (
        serde_bytes::Bytes::new(b"\0\xff"),
        [f64::NAN, f64::INFINITY],
        f32::NEG_INFINITY,
        Some(None::<u8>),
        [Shape::Dot, Shape::Line { length: 0.1 }],
        BTreeMap::from([(-1, 'a')]),
        BTreeMap::from([((1, "b"), ())]),
        BTreeMap::from([(BTreeMap::from([(true, 2)]), 3)]),
    );
    let expected = concat!(
        r#"[[0,255],["NaN","Infinity"],"-Infinity",null,["Dot",{"Line":{"length":0.1}}],"#,
        r#"{"-1":"a"},{"[1,\"b\"]":null},{"{true:2}":3}]"#,
        "\n"
    );
    assert_eq!(text(succeed(&["unpack"], file_of([record]))), expected);
}

#[test]
#[cfg(unix)]
fn a_file_that_was_written_under_other_limits_is_printed() {
    let write = || {
        let deep = (0..1024).fold(json!(1), |inner, _| json!({ "a": inner }));
        let mut writer = RecordWriter::with_options(Vec::new(), Options::new().max_depth(1024));
        writer.write(&deep).unwrap();
        (writer.finish().unwrap(), format!("{deep}\n"))
    };
    let thread = std::thread::Builder::new()
        .stack_size(32 << 20)
        .spawn(write);
    let (file, line) = thread.unwrap().join().unwrap();
    assert_eq!(text(succeed(&["unpack"], &file)), line);
    assert_fails(
        &["unpack", "--max-record-bytes", "99"],
        file,
        "raises the limit",
    );
}
