//! `check` and `stats`, and what `unpack` says of damage.

use crate::{assert_fails, file_of, lines, run, succeed, text};

fn check(file: &[u8]) -> (Option<i32>, String) {
    let output = run(&["check"], file);
    (output.status.code(), text(output.stdout))
}

#[test]
fn check_tells_a_finished_file_from_an_unfinished_one() {
    let file = succeed(&["pack", "--segment-bytes", "1"], "1 2 3");
    let report = |verdict| format!("standard input: 3 records in 3 segments, {verdict}\n");
    assert_eq!(check(&file), (Some(0), report("intact and finished")));

    let end_mark_len = 6;
    let unfinished = &file[..file.len() - end_mark_len];
    assert_eq!(check(unfinished), (Some(3), report("1 unfinished run")));
    let output = run(&["unpack"], unfinished);
    assert!(output.status.success() && text(output.stderr).contains("not finished"));
    assert_eq!(check(b"").0, Some(0));
}

#[test]
fn each_damaged_stretch_is_reported() {
    let part = file_of([7]);
    let file = [&part[..], b"torn", &part, b"torn too"].concat();
    let (status, report) = check(&file);
    let report: Vec<&str> = report.lines().collect();
    assert_eq!((status, report.len()), (Some(1), 3));
    assert!(report[0].starts_with("after 1 record: skipped 4 bytes"));
    assert!(report[0].ends_with(&format!("at byte {}", part.len())));
    assert!(report[2].ends_with("2 records in 2 segments, 2 damaged stretches"));

    assert_eq!(run(&["unpack"], &file).stdout, b"7\n");
    assert_fails(&["unpack"], &file, "--skip-damage");
    assert_fails(&["stats"], &file, "--skip-damage");
    let output = run(&["unpack", "--skip-damage"], &file);
    assert!(output.status.success() && output.stdout == b"7\n7\n");
    assert_eq!(text(output.stderr).matches("skipped").count(), 2);
}

#[test]
fn another_kind_of_file_is_refused() {
    assert_fails(&["unpack"], "{}", "elias pack");
    assert_fails(&["unpack", "--skip-damage"], "{}", "intact segment");
    assert_eq!(check(b"{}").0, Some(1));
}

#[test]
fn stats_list_the_largest_field_first_and_the_size_of_the_json() {
    let json = lines(9000);
    let file = succeed(&["pack"], &json);
    let report = text(succeed(&["stats"], &file));
    let first: Vec<&str> = report.lines().nth(1).unwrap().split_whitespace().collect();
    assert_eq!(first[..2], ["noise", "9000"]);
    assert!((72_000..file.len()).contains(&first[2].parse().unwrap()));
    assert!(report.contains(&format!("9000 records in {} bytes", file.len())));
    assert!(report.contains(&format!("JSON Lines: {} bytes", json.len())));
}

#[test]
fn stats_print_no_control_character_from_a_name() {
    let file = succeed(&["pack"], r#"{"\u001b[2J": 1}"#);
    assert!(text(succeed(&["stats"], file)).contains("\u{fffd}[2J"));
}
