//! Telling UTF-16 without a byte-order mark from UTF-8 that has NULs.

use std::io::Write;
use std::thread;
use std::time::Duration;

use serde_json::json;

use crate::{assert_fails, command, run, text, through, through_with_remarks, under_way, utf16};

const BYTE_ORDERS: [fn(u16) -> [u8; 2]; 2] = [u16::to_le_bytes, u16::to_be_bytes];

#[test]
fn a_log_that_starts_with_nuls_has_a_record_for_each_line() {
    for count in (1..10).chain([65_535, 65_536, 65_537, 200_001]) {
        let first = "\0".repeat(count) + "{\"a\":1}";
        for rest in ["", "\n", "\n{\"a\":22}\n"] {
            let (records, _) = through_with_remarks(&["--lenient"], first.clone() + rest);
            let expected = format!("{}\n{}", json!(first), rest.trim_start());
            assert!(records == expected, "{count} NULs, then {rest:?}");
        }
        for command in ["pack", "train"] {
            assert_fails(&[command], &first, "found U+0000; --lenient");
        }
    }
    let report = text(run(&["train", "--lenient"], "\0{}\n1\n2\n").stderr);
    assert!(report.contains("from 3 records"), "{report}");
}

#[test]
fn more_nuls_or_a_legacy_code_page_do_not_make_a_log_utf_16() {
    for log in [
        &b"\0one\n\0two\n\0three\n\0four\n"[..],
        b"{\0\0\0\0\0\0\0{\"a\":1}\n{\"a\":22}\n",
        b"x\0yz\nnext\n",
        b"\0\n1\n2\n",
        b"\0a torn letter: \xe6\x97",
        b"\0torn\0\0\0\0a\0\0\0\0\0b\n\0\0\0\0\0\nend\n",
        b"\0caf\xe9 cr\xe8me\nd\xe9j\xe0 vu\n",
    ] {
        let spell = |line: &str| line.parse().unwrap_or_else(|_| json!(line)).to_string() + "\n";
        let expected: String = String::from_utf8_lossy(log).lines().map(spell).collect();
        assert_eq!(through_with_remarks(&["--lenient"], log).0, expected);
    }
}

#[test]
fn utf_16_needs_no_mark_even_if_its_letters_have_the_byte_of_a_line_feed() {
    for order in BYTE_ORDERS {
        for record in [
            "7",
            "\"上海\"",
            "\"一上上\"",
            "\"ગુજરાતી ભાષા\"",
            "\"ਪੰਜਾਬੀ\"",
        ] {
            let line = format!("{record}\n");
            for options in [&[][..], &["--lenient"]] {
                assert_eq!(through(options, utf16(record, order)), line);
                let many = line.repeat(7000);
                assert!(through(options, utf16(&many, order)) == many);
            }
        }
        let (records, _) = through_with_remarks(&["--lenient"], utf16("[上海]\n上海\n", order));
        assert_eq!(records, "\"[上海]\"\n\"上海\"\n");
    }
}

#[test]
fn utf_16_with_more_line_feed_bytes_than_ascii_is_found_in_a_long_input() {
    // The brackets and 上 have a line feed's byte.
    let prose = "《红楼梦》与《西游记》在历史上和世界上都有影响。".repeat(4);
    for order in BYTE_ORDERS {
        for record in [json!({ "text": prose }), json!(prose)] {
            let lines = format!("{record}\n").repeat(400);
            for options in [&[][..], &["--lenient"], &["--lenient", "--live"]] {
                assert!(through(options, utf16(&lines, order)) == lines);
            }
        }
        let line = format!("1{prose}");
        let (records, _) = through_with_remarks(&["--lenient"], utf16(&line, order));
        assert_eq!(records, format!("{}\n", json!(line)));
    }
}

#[test]
fn a_pause_in_the_input_does_not_change_its_encoding() {
    for (options, json) in [
        (&["pack"][..], "\"丢上海\"\n"),
        (&["pack", "--live"], "\"丢上海\"\n"),
        (&["pack", "--lenient"], "[上海]\n"),
    ] {
        for order in BYTE_ORDERS {
            let bytes = utf16(json, order);
            // The first part is also a line of ASCII with a NUL in it.
            let (early, late) = bytes.split_at(6);
            let (child, mut stdin) = under_way(command(options), early);
            thread::sleep(Duration::from_millis(100));
            stdin.write_all(late).unwrap();
            drop(stdin);
            let file = child.wait_with_output().unwrap().stdout;
            assert_eq!(file, run(options, json).stdout, "{options:?}");
        }
    }
}

#[test]
fn utf_16_is_found_after_a_hole() {
    for order in BYTE_ORDERS {
        for count in [1, 2, 3, 100_000] {
            let log = utf16(&("\0".repeat(count) + "[1]\n[2]\n"), order);
            let (records, _) = through_with_remarks(&["--lenient"], log);
            assert_eq!(records.replace("\\u0000", ""), "\"[1]\"\n[2]\n");
        }
    }
}

#[test]
fn utf_32_is_refused_with_or_without_a_mark() {
    for order in [u32::to_le_bytes, u32::to_be_bytes] {
        for json in ["\u{feff}[]", "[]\n", "\"😀\""] {
            let bytes: Vec<u8> = json.chars().flat_map(|it| order(it.into())).collect();
            assert_fails(&["pack", "--lenient"], bytes, "UTF-32");
        }
    }
}
