//! `pack --live`, and `unpack` on a file that grows.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin};

use crate::signals::{requests, send};
use crate::{
    Folder, assert_fails, command, lines, run, succeed, text, under_way, utf16, wait_until,
};

pub fn wait_for(path: &str, records: &str) {
    wait_until(|| run(&["unpack", "--skip-damage", path], "").stdout == records.as_bytes());
}

fn start(path: &str, options: &[&str], input: &str) -> (Child, ChildStdin) {
    under_way(
        command(&[&["pack", "--live", "-o", path], options].concat()),
        input,
    )
}

#[test]
fn a_record_reaches_the_file_while_the_input_is_quiet_or_in_mid_line() {
    let folder = Folder::new("quiet");
    let path = folder.write("file", "replaced in place");
    for options in [&[][..], &["--lenient"]] {
        let (mut child, mut stdin) = start(&path, options, "1\n");
        wait_for(&path, "1\n");
        stdin.write_all(b"[2]\n{\"caf\xc3").unwrap();
        wait_for(&path, "1\n[2]\n");
        stdin.write_all(b"\xa9\":3}").unwrap();
        drop(stdin);
        assert!(child.wait().unwrap().success());
        assert_eq!(
            text(succeed(&["unpack", &path], "")),
            "1\n[2]\n{\"café\":3}\n"
        );
    }
}

#[test]
fn a_request_to_stop_finishes_the_run_with_all_that_was_sent() {
    let (folder, json) = (Folder::new("finished"), lines(20_000));
    let path = folder.path("file");
    for signal in requests() {
        for (options, torn, kept) in [
            (&[][..], "", ""),
            (&[], "[1,", ""),
            (&["--lenient"], "[1,", "\"[1,\"\n"),
        ] {
            let (child, _stdin) = start(&path, options, &(json.clone() + torn));
            send(&child, signal);
            let output = child.wait_with_output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty() == torn.is_empty());
            assert!(text(succeed(&["unpack", &path], "")) == json.clone() + kept);
        }
    }
}

#[test]
fn a_killed_run_and_a_failed_one_keep_their_records() {
    let folder = Folder::new("restarted");
    let path = folder.path("file");
    let (mut child, _stdin) = start(&path, &["--append"], "1\n");
    wait_for(&path, "1\n");
    child.kill().unwrap();
    child.wait().unwrap();
    assert_fails(&["pack", "--live", "-ao", &path], "2\noops\n3\n", "line 2");
    assert_fails(
        &["pack", "--live", "-o", &path, &folder.path("none")],
        "",
        "none",
    );
    assert_eq!(run(&["unpack", &path], "").stdout, b"1\n2\n");
}

#[test]
fn unpack_prints_what_it_has_while_its_input_is_quiet() {
    let (first, second) = (succeed(&["pack"], "1"), succeed(&["pack"], lines(100)));
    let (mut child, mut stdin) =
        under_way(command(&["unpack", "-s"]), [&first, &second[..50]].concat());
    let mut printed = BufReader::new(child.stdout.take().unwrap()).lines();
    assert_eq!(printed.next().unwrap().unwrap(), "1");
    // The writer was killed within a block, and another takes over.
    stdin.write_all(&succeed(&["pack"], "2")).unwrap();
    assert_eq!(printed.next().unwrap().unwrap(), "2");
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_number_that_a_signal_cuts_short_is_not_a_record() {
    let folder = Folder::new("half-number");
    for (index, (options, input, kept, is_reported)) in [
        (&[][..], b"1234\n12".to_vec(), "", true),
        (&[], b"1234\n-1.5".to_vec(), "", true),
        (&[], utf16("1234\n12", u16::to_le_bytes), "", true),
        (&["--exact"], b"1234\n1.50".to_vec(), "", true),
        (&["--array"], b"[1234,12".to_vec(), "", true),
        (&["--lenient"], b"1234\n12".to_vec(), "\"12\"\n", true),
        (&["--lenient"], b"1234\n12 ".to_vec(), "12\n", false),
        (&[], b"1234\n12 ".to_vec(), "12\n", false),
        (&[], b"1234\ntrue".to_vec(), "true\n", false),
    ]
    .into_iter()
    .enumerate()
    {
        // Ctrl-C also ends the program that feeds the command, which closes the pipe.
        for closes_pipe in [false, true] {
            let path = folder.path(&format!("{index}-{closes_pipe}"));
            let signal = requests()[index % 3];
            let (child, mut stdin) = start(&path, options, "");
            stdin.write_all(&input).unwrap();
            wait_until(|| run(&["unpack", &path], "").stdout.starts_with(b"1234\n"));
            send(&child, signal);
            let _open = (!closes_pipe).then_some(stdin);
            let output = child.wait_with_output().unwrap();
            assert!(output.status.success() && output.stderr.is_empty() != is_reported);
            assert_eq!(
                text(succeed(&["unpack", &path], "")),
                format!("1234\n{kept}")
            );
        }
    }
}

#[test]
fn a_number_at_the_true_end_is_whole_unless_its_array_is_open() {
    for options in [&["--live"][..], &["--live", "--lenient"]] {
        assert_eq!(crate::through(options, "1234\n12"), "1234\n12\n");
    }
    let output = run(&["pack", "--live", "--array"], "[1234,12");
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(succeed(&["unpack"], output.stdout), b"1234\n");
}

#[test]
fn a_first_line_with_a_nul_does_not_wait_for_the_second() {
    let folder = Folder::new("first-nul");
    for (index, line) in ["\0{\"a\":1}", "\0\0\0\"GET\" 200", "\x001"]
        .into_iter()
        .enumerate()
    {
        let path = folder.path(&index.to_string());
        let (mut child, stdin) = start(&path, &["--lenient"], &format!("{line}\n"));
        wait_for(&path, &format!("{}\n", serde_json::json!(line)));
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}
