//! Several inputs.

use crate::{Folder, assert_fails, file_of, lines, run, succeed, text};

#[test]
fn json_inputs_pack_as_one_run_and_none_runs_into_the_next() {
    let folder = Folder::new("several-json");
    let (a, b) = (folder.write("a", "1"), folder.write("b", b"\xff\xfe2\0"));
    assert_eq!(
        succeed(&["pack", &a, &b, "-", &a], "3"),
        file_of([1, 2, 3, 1])
    );

    let torn = folder.write("torn", "4\n[5,");
    assert_fails(&["pack", &a, &torn, &b], "", &format!("{torn}: line 2"));
    let report = text(run(&["pack", "--lenient", &a, &torn], "").stderr);
    assert!(report.ends_with(&format!("{torn}, line 2\n")));
    assert_fails(&["pack", &a, &b, "-o", &b], "", "also the input");
}

#[test]
fn check_reports_on_every_file_and_exits_with_the_worst() {
    let (folder, file) = (Folder::new("several-checked"), file_of([7]));
    let good = folder.write("good", &file);
    let unfinished = folder.write("unfinished", &file[..file.len() - 6]);
    let damaged = folder.write("damaged", [&file, &b"torn"[..]].concat());
    let status = |files: &[&str]| run(&[&["check"], files].concat(), "").status.code();
    assert_eq!(status(&[&good, &good]), Some(0));
    assert_eq!(status(&[&unfinished, &good]), Some(3));
    assert_eq!(status(&[&damaged, &unfinished]), Some(1));

    let output = run(&["check", &damaged, &folder.path("missing"), &good], "");
    assert!(output.status.code() == Some(1) && text(output.stderr).contains("missing"));
    let report = text(output.stdout);
    let names = report.lines().map(|line| line.split(": ").next().unwrap());
    assert!(names.eq([&damaged, &damaged, &good]));
}

#[test]
fn unpack_prints_the_files_in_order_and_names_a_damaged_one() {
    let folder = Folder::new("several-unpacked");
    let (a, b) = (
        folder.write("a", file_of([1])),
        folder.write("b", file_of([2])),
    );
    assert_eq!(succeed(&["unpack", &b, &a], ""), b"2\n1\n");

    let bad = folder.write("bad", "text");
    assert_fails(&["unpack", &a, &bad, &b], "", &format!("{bad}: "));
    let output = run(&["unpack", "--skip-damage", &a, &bad, &b], "");
    assert_eq!(
        (output.status.code(), &output.stdout[..]),
        (Some(1), &b"1\n2\n"[..])
    );
}

#[test]
fn stats_and_train_take_the_files_together() {
    let folder = Folder::new("several-measured");
    let (json, file) = (lines(100), succeed(&["pack"], lines(100)));
    let (json_path, path) = (folder.write("json", &json), folder.write("file", &file));
    let own_line = format!("{path}: 100 records in {} bytes\n", file.len());
    let report = text(succeed(&["stats", &path, &path], ""));
    assert_eq!(
        report.replace(&own_line, ""),
        text(succeed(&["stats"], file.repeat(2)))
    );
    assert_eq!(report.matches(&own_line).count(), 2);

    let trained = run(&["train", &json_path, &path], "");
    assert!(trained.status.success() && trained.stdout == run(&["train"], json.repeat(2)).stdout);
}
