//! An output that another program truncates, renames or deletes while the command writes it.

use std::fs;
use std::io::Write;
use std::process::{Child, ChildStdin, Output, Stdio};

use crate::live::wait_for;
use crate::{Folder, lines, recipe, run, succeed, text, under_way, wait_until};

/// The ways to have a command write to `file` in place.
const OUTPUTS: [&str; 5] = [
    "-ao file",
    "> file",
    ">> file",
    "-o /dev/fd/3 3> file",
    "-o file",
];

type Writer = (Child, ChildStdin);

fn start(folder: &Folder, script: &str, input: &str) -> Writer {
    let mut shell = folder.shell(script);
    shell.stderr(Stdio::piped());
    under_way(shell, input)
}

/// A live writer that has put the record 1 in a new `file`.
fn start_live(folder: &Folder, output: &str) -> Writer {
    drop(fs::remove_file(folder.path("file")));
    let writer = start(folder, &format!("exec elias pack --live {output}"), "1\n");
    wait_for(&folder.path("file"), "1\n");
    writer
}

/// A writer without `--live` that has added blocks to `file`, after an earlier run.
fn start_long(folder: &Folder, output: &str) -> Writer {
    folder.write("file", succeed(&["pack"], "0"));
    let writer = start(folder, &format!("exec elias pack {output}"), &lines(6000));
    wait_until(|| folder.read("file").len() > 30_000);
    writer
}

fn finish((child, mut stdin): Writer, input: &str) -> Output {
    // A command that fails may stop reading.
    drop(stdin.write_all(input.as_bytes()));
    drop(stdin);
    child.wait_with_output().unwrap()
}

#[track_caller]
fn assert_failed(output: Output, cause: &str) {
    let message = text(output.stderr);
    assert!(message.contains(cause), "no `{cause}` in: {message}");
    assert_eq!(output.status.code(), Some(1));
}

/// The records of a file that is intact and finished.
#[track_caller]
fn unpacked(folder: &Folder, name: &str) -> String {
    text(succeed(&["unpack"], folder.read(name)))
}

#[test]
fn a_live_writer_starts_a_new_run_in_a_truncated_file() {
    let folder = Folder::new("truncated");
    for output in OUTPUTS {
        for rest in [String::new(), lines(9000)] {
            let writer = start_live(&folder, output);
            folder.run("cp file copy; : > file");
            assert!(finish(writer, &rest).status.success());
            assert_eq!(run(&["unpack"], folder.read("copy")).stdout, b"1\n");
            folder.run("echo 3 | elias pack -ao file");
            assert!(unpacked(&folder, "file") == rest + "3\n", "{output}");
        }
    }
}

#[test]
fn a_live_writer_leaves_no_hole_after_an_earlier_writer_of_its_descriptor() {
    let folder = Folder::new("old-offset");
    folder.run("{ echo 1 | elias pack --live; : > file; echo 2 | elias pack --live; } > file");
    assert_eq!(unpacked(&folder, "file"), "2\n");
}

#[test]
fn truncations_at_any_moment_leave_the_last_records_readable() {
    let (folder, json) = (Folder::new("races"), lines(30_000));
    for output in ["-ao file", "> file"] {
        let (child, mut stdin) = start_live(&folder, output);
        let file = fs::File::options()
            .write(true)
            .open(folder.path("file"))
            .unwrap();
        let (early, late) = json.split_at(json.len() - 1000);
        std::thread::scope(|scope| {
            let feeder = scope.spawn(|| stdin.write_all(early.as_bytes()).unwrap());
            while !feeder.is_finished() {
                file.set_len(0).unwrap();
            }
        });
        assert!(finish((child, stdin), late).status.success());
        let found = run(&["unpack"], folder.read("file"));
        let records = text(found.stdout);
        assert!(found.status.success() && records.ends_with(late) && json.ends_with(&records));
    }
}

#[test]
fn any_other_writer_fails_and_does_not_lengthen_a_truncated_file() {
    let folder = Folder::new("shrunk");
    for output in &OUTPUTS[..4] {
        let writer = start_long(&folder, output);
        folder.write("file", "");
        assert_failed(finish(writer, ""), "truncated");
        assert_eq!(folder.read("file"), b"");
    }
    let writer = start_long(&folder, "-ao file");
    folder.write("file", "");
    assert_failed(finish(writer, "oops"), "oops");
    assert_eq!(folder.read("file"), b"");
}

#[test]
fn a_truncation_before_the_first_write_does_no_harm() {
    let (folder, json) = (Folder::new("early"), lines(9000));
    for (ending, expected) in [("", &json[..]), ("oops", "")] {
        folder.write("file", succeed(&["pack"], "0"));
        let writer = start(&folder, "elias pack -ao file", &" ".repeat(2 << 20));
        folder.write("file", "");
        let output = finish(writer, &(json.clone() + ending));
        assert_eq!(output.status.success(), ending.is_empty());
        assert!(unpacked(&folder, "file") == expected);
    }
}

#[test]
fn an_output_that_is_deleted_or_replaced_is_a_failure() {
    let folder = Folder::new("deleted");
    for loss in ["rm file", ": > other; mv other file"] {
        for output in OUTPUTS {
            let writer = start_live(&folder, output);
            folder.run(loss);
            assert_failed(finish(writer, ""), "deleted");
        }
        for output in &OUTPUTS[..4] {
            let writer = start_long(&folder, output);
            folder.run(loss);
            assert_failed(finish(writer, ""), "deleted");
        }
    }
    let writer = start(&folder, "elias train > file", &lines(20_000));
    folder.run("rm file");
    assert_failed(finish(writer, ""), "deleted");
}

#[test]
fn an_output_that_keeps_any_name_is_written_to_the_end() {
    let folder = Folder::new("renamed");
    for change in ["mv file other", "ln -f file other; rm file"] {
        for output in OUTPUTS {
            let writer = start_live(&folder, output);
            folder.run(change);
            assert!(finish(writer, "2").status.success());
            assert_eq!(unpacked(&folder, "other"), "1\n2\n");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn an_output_without_a_name_can_be_read_back_through_a_descriptor() {
    let folder = Folder::new("unlinked");
    folder.run(
        "exec 3> file 4< file; rm file
        echo 1 | elias pack >&3
        echo 2 | elias pack --live -o /dev/fd/3
        echo 3 | elias pack -ao /dev/fd/3
        cat <&4 > copy",
    );
    assert_eq!(unpacked(&folder, "copy"), "1\n2\n3\n");

    for descriptors in ["3> file 4< file", "3<> file"] {
        let script = format!("exec {descriptors}; elias pack --live >&3; cat /dev/fd/3 > copy");
        let writer = start(&folder, &script, "1\n");
        wait_for(&folder.path("file"), "1\n");
        folder.run("rm file");
        assert!(finish(writer, "2").status.success());
        assert_eq!(unpacked(&folder, "copy"), "1\n2\n");
    }
}

#[test]
fn a_descriptor_keeps_its_offset_and_its_flags() {
    use std::io::{Seek, SeekFrom};

    let folder = Folder::new("offset");
    for offset in [0, 100] {
        let mut file = fs::File::create(folder.path("file")).unwrap();
        file.seek(SeekFrom::Start(offset)).unwrap();
        let mut pack = crate::command(&["pack"]);
        pack.stdout(file.try_clone().unwrap());
        assert!(finish(under_way(pack, "1"), "").status.success());
        let bytes = folder.read("file");
        assert_eq!(bytes[offset as usize..], succeed(&["pack"], "1"));
        assert_eq!(file.stream_position().unwrap(), bytes.len() as u64);
        file.rewind().unwrap();
        file.write_all(b"x").unwrap();
        assert_eq!(folder.read("file")[0], b'x');
    }
}

#[test]
#[ignore = "needs logrotate"]
fn the_recipes_for_logrotate_work() {
    // The writer must not inherit SIGTERM as ignored.
    crate::signals::requests();
    for (nth, restarts) in [(0, false), (1, true)] {
        let folder = Folder::new("logrotate");
        let mut writer = start_live(&folder, "-ao file");
        let configuration = recipe("/var/log/app.elias", nth)
            .replace("/var/log/app.elias", &folder.path("file"))
            .replace(
                "systemctl restart app-log",
                &format!("kill {}", writer.0.id()),
            );
        folder.write("configuration", configuration);
        folder.run(
            "chmod go-w . configuration
            PATH=$PATH:/usr/sbin logrotate --force --state state configuration",
        );
        if restarts {
            assert!(writer.0.wait().unwrap().success());
            assert_eq!(unpacked(&folder, "file.1"), "1\n");
            writer = start(&folder, "elias pack --live -ao file", "");
        }
        assert!(finish(writer, "2").status.success());
        assert_eq!(run(&["unpack"], folder.read("file.1")).stdout, b"1\n");
        assert_eq!(unpacked(&folder, "file"), "2\n");
    }
}
