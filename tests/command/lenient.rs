//! `--lenient`, for logs that are not all JSON.

use serde_json::json;

use crate::{assert_fails, lines, run, succeed, text, through, through_with_remarks, utf16};

/// The records, and what was said of them.
fn lenient(input: impl AsRef<[u8]>) -> (String, String) {
    through_with_remarks(&["--lenient"], input)
}

#[test]
fn clean_lines_pack_to_the_same_bytes() {
    let json = lines(5000) + "[1e300,\"\\ud83d\\ude00\"]";
    assert!(succeed(&["pack", "--lenient"], &json) == succeed(&["pack"], &json));
}

#[test]
fn a_line_that_is_not_json_becomes_a_string_and_costs_the_next_nothing() {
    let deep = "[".repeat(300) + &"]".repeat(300);
    for line in [
        "\tat Main.run(Main.java:7)",
        "{\"a\":",
        "{\"a\":\"torn \\ud83d",
        "\"\\é",
        "[1] and more",
        "1 2",
        "NaN is not a number",
        "\0\0\0\0",
        "",
        &deep,
    ] {
        for ending in ["\n", "\r\n"] {
            let (records, report) = lenient(["{}", line, "2", line, ""].join(ending));
            assert_eq!(records, format!("{{}}\n{0}\n2\n{0}\n", json!(line)));
            let expected =
                "2 lines not JSON, and kept as text; the first is in standard input, line 2";
            assert_eq!(report, format!("elias: {expected}\n"));
        }
    }
    assert_eq!(lenient("1\n{\"to").0, "1\n\"{\\\"to\"\n");
}

#[test]
fn broken_characters_are_replaced_and_counted() {
    let input =
        b"1\n\"hi\\ud83d\"\n\"\\ud83d\\ud83d\\ude00\\ude00\\ud83d\\n\"\n\"caf\xe9\"\n\xff\xf0\x9f";
    let (records, report) = lenient(input);
    assert_eq!(records, "1\n\"hi�\"\n\"�😀��\\n\"\n\"caf�\"\n\"��\"\n");
    for (count, line) in [
        ("1 line", 5),
        ("4 half surrogate pairs", 2),
        ("3 invalid UTF-8", 4),
    ] {
        let said = report.lines().find(|it| it.contains(count)).expect(count);
        assert!(said.ends_with(&format!("line {line}")), "{said}");
    }

    let mut input = utf16("\u{feff}\"😀\"\n2", u16::to_le_bytes);
    input.drain(6..8);
    assert_eq!(lenient(input).0, "\"�\"\n2\n");
}

#[test]
fn without_the_flag_each_error_names_it() {
    for input in [
        &b"oops"[..],
        b"{\"a\":",
        b"\"hi\\ud83d\"",
        b"\"caf\xe9\"",
        b"# note",
    ] {
        assert_fails(&["pack"], input, "--lenient");
        assert_fails(&["train"], input, "--lenient");
    }
}

#[test]
fn train_takes_the_flag() {
    let output = run(&["train", "--lenient"], lines(50) + "oops");
    let report = text(output.stderr);
    assert!(output.status.success() && report.contains("line 51") && report.contains("51 records"));
}

#[test]
fn a_bare_number_that_would_be_respelled_becomes_a_string() {
    for line in [
        "1234e56",
        "1.10",
        " 1E3 ",
        "-0",
        "0.0000001",
        "1700000000.3118989",
    ] {
        for options in [&["--lenient"][..], &["--lenient", "--round"]] {
            let (records, report) = through_with_remarks(options, format!("1\n{line}\r\n{line}"));
            assert_eq!(records, format!("1\n{0}\n{0}\n", json!(line)));
            assert!(report.contains("2 bare numbers") && report.ends_with("line 2\n"));
        }
        let (records, _) = through_with_remarks(&["--lenient", "--exact"], line);
        assert_eq!(records.trim(), line.trim());
    }
    let unchanged = "12\n-1.5\n0.0\n18446744073709551616\n";
    assert_eq!(through(&["--lenient"], unchanged), unchanged);
    assert_eq!(through(&["--lenient"], " 7 \n[1.10]"), "7\n[1.1]\n");
    assert_eq!(lenient("1234e567").0, "1234e567\n");
}
