//! Telling UTF-16 without a byte-order mark from UTF-8 that has NULs.

use serde_json::json;

use crate::{assert_fails, run, text, through, through_with_remarks, utf16};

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
