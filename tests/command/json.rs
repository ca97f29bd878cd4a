//! What goes in comes out, or is refused with its cause.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_elias::Options;
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_json::json;

use crate::{assert_fails, file_of, succeed, text, through, utf16};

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
fn strings_of_every_short_length_come_back_with_an_escape_anywhere() {
    let mut input = String::new();
    for len in 0..20 {
        for (at, letter) in
            (0..=len).flat_map(|at| ["", "\"", "\\", "\0", "\x1f", "é"].map(|it| (at, it)))
        {
            let mut string: String = ('a'..).take(len).collect();
            string.insert_str(at, letter);
            input += &format!("{}\n", json!({ &string: string }));
        }
    }
    assert_eq!(through(&[], &input), input);
}

#[test]
fn a_fault_has_its_line_and_its_column_in_letters() {
    let input = "1\n[\"é\\u00e9\",\n\"é\", oops]";
    assert_fails(&["pack"], input, "line 3, column 6");
    let long = format!("[\"{}\", oops]", "é".repeat(100_000));
    assert_fails(&["pack"], long, "line 1, column 100006");
}

#[test]
fn records_may_start_with_a_record_separator() {
    let input = "\x1e{\"a\":\n1}\n\x1e2\n\x1e\x1e\"b\"\n";
    assert_eq!(through(&[], input), "{\"a\":1}\n2\n\"b\"\n");
    assert_eq!(through(&["--lenient"], "\x1e[1]\n\x1e2\n"), "[1]\n2\n");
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
        (b"[nan]", "write `NaN`"),
        (b"[nulls]", "double quotes"),
        (b"[1.5.2]", "a number"),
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
        (b"\xfd7zXZ\0", "decompress it first, as with `xz -dc`"),
        (b"BZh91AY&SY", "decompress it first, as with `bzip2 -dc`"),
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
    let training = crate::run(&["train"], [file_of(0..50), file.clone()].concat());
    assert!(training.status.success() && text(training.stderr).contains("left out 1 record"));
    assert_fails(
        &["unpack", "--max-record-bytes", "99"],
        file,
        "raises the limit",
    );
}
