//! `--part`, and the manual's recipes for GNU parallel.

use crate::{Folder, assert_fails, lines, reference, run, succeed, text};

fn segmented(json: &str) -> Vec<u8> {
    succeed(&["pack", "--segment-bytes", "3000"], json)
}

#[test]
fn the_parts_give_each_record_once_and_in_order() {
    let (folder, json) = (Folder::new("parts"), lines(2000));
    let file = folder.write("file", segmented(&json));
    for count in [1, 3, 20] {
        let (mut found, mut counted) = (String::new(), 0);
        for part in (1..=count).map(|number| format!("{number}/{count}")) {
            let share = text(succeed(&["unpack", &file, "--part", &part], ""));
            assert!(share.len() < json.len() / count + json.len() / 5);
            found += &share;
            let report = text(succeed(&["check", &file, "--part", &part], ""));
            let report = report
                .strip_prefix(&format!("{file}, part {part}: "))
                .unwrap();
            assert!(!report.contains("version 1"));
            counted += report.split(' ').next().unwrap().parse::<u64>().unwrap();
        }
        assert!(found == json && counted == 2000);
    }
}

#[test]
fn one_part_reports_each_damaged_stretch() {
    let folder = Folder::new("damaged-parts");
    let mut bytes = segmented(&lines(2000));
    for at in [0, bytes.len() / 2] {
        bytes[at] ^= 1;
    }
    let file = folder.write("file", bytes);
    let (mut records, mut warnings, mut failed) = (Vec::new(), Vec::new(), 0);
    for part in (1..=20).map(|number| format!("{number}/20")) {
        let output = run(&["unpack", "--skip-damage", &file, "--part", &part], "");
        assert!(output.status.success());
        records.extend(output.stdout);
        warnings.extend(output.stderr);
        failed += u8::from(!run(&["check", &file, "--part", &part], "").status.success());
    }
    let whole = run(&["unpack", "--skip-damage", &file], "");
    assert_eq!((text(warnings), failed), (text(whole.stderr), 2));
    assert!(records == whole.stdout);
}

#[test]
fn a_part_fails_if_another_could_take_a_stored_file_for_its_own() {
    // Two messages that version 1 wrote. The second ends with 269 bytes, verbatim.
    let mut messages = b"\x44\0\xa2\x29\x40\x3c\x0d\0\x66\x02\x02\0\x6a\xf2\x36\x07\0".to_vec();
    let inner = succeed(&["pack"], "2");
    messages.resize(messages.len() + 269 - inner.len(), 0xaa);
    let old = reference::version_1(&[&[messages, inner].concat()]);
    let bytes = [succeed(&["pack"], "1"), old].concat();
    let folder = Folder::new("nested-parts");
    let file = folder.write("file", bytes);
    assert!(text(succeed(&["check", &file], "")).contains("3 records in 2 segments"));
    for command in [&["check"][..], &["unpack"], &["unpack", "--skip-damage"]] {
        let arguments = [command, &[&file, "--part", "1/2"]].concat();
        assert_fails(&arguments, "", "read it without --part");
    }
}

#[test]
fn a_part_needs_a_record_file_and_a_number_within_the_count() {
    assert_fails(&["unpack", "--part", "1/2"], "", "regular file");
    for part in ["0/2", "3/2", "1/0", "1", "a/b"] {
        let output = run(&["check", "--part", part], "");
        assert!(output.status.code() == Some(2) && text(output.stderr).contains("K from 1 to N"));
    }
    let folder = Folder::new("no-parts");
    let json = folder.write("json", lines(10));
    assert_fails(
        &["unpack", "--skip-damage", "--part", "1/2", &json],
        "",
        "intact segment",
    );
}

#[test]
#[cfg(unix)]
#[ignore = "needs GNU parallel"]
fn the_recipes_for_gnu_parallel_work() {
    let recipe = crate::recipe("parallel", 0);
    let (folder, json) = (Folder::new("parallel"), lines(20_000));
    folder.write("big.jsonl", &json);
    // On one core, GNU parallel would make only one share.
    folder.run(&format!("export PARALLEL=-j2\n{recipe}"));
    assert!(text(folder.read("again.jsonl")) == json && text(folder.read("piped.jsonl")) == json);
    assert!(!text(succeed(&["check"], folder.read("big.elias"))).contains(" 1 segment"));
}
