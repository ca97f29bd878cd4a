//! Output files, pipes and signals.

use std::fs;
use std::io::Write;
use std::process::{Child, ChildStdin};

use crate::{Folder, assert_fails, command, feed, lines, run, succeed, text};

#[test]
fn a_file_is_replaced_or_appended_to() {
    let folder = Folder::new("append");
    let [file, json] = ["file", "json"].map(|name| folder.path(name));
    succeed(&["pack", "-a", "-o", &file], "0");
    succeed(&["pack", "-o", &file], "1");
    succeed(&["pack", "-", "--append", "-o", &file], "2 3");
    succeed(&["unpack", &file, "-o", &json], "");
    assert_eq!(fs::read_to_string(&json).unwrap(), "1\n2\n3\n");
    assert_fails(&["pack", "-a", "-o", &json], "4", "not a record file");
    assert_eq!(folder.file_count(), 2);
}

#[test]
fn a_failure_leaves_the_output_as_it_was() {
    let folder = Folder::new("failure");
    let [old, new] = ["old", "new"].map(|name| folder.path(name));
    let before = succeed(&["pack"], "1");
    fs::write(&old, &before).unwrap();
    let bad_json = lines(9000) + "oops";
    let cut_file = &succeed(&["pack"], lines(9000))[..50_000];
    for path in [&old, &new] {
        assert_fails(&["pack", "-o", path], &bad_json, "line 9001");
        assert_fails(&["pack", "-a", "-o", path], &bad_json, "line 9001");
        assert_fails(&["unpack", "-o", path], cut_file, "--skip-damage");
        assert_fails(&["pack", &folder.path("none"), "-o", path], "", "none");
    }
    assert_eq!((fs::read(&old).unwrap(), folder.file_count()), (before, 1));
}

#[test]
fn the_input_is_never_the_output() {
    let folder = Folder::new("same");
    let [json, link] = ["json", "link"].map(|name| folder.path(name));
    fs::write(&json, "1").unwrap();
    fs::hard_link(&json, &link).unwrap();
    assert_fails(&["pack", &json, "-o", &link], "", "also the input");

    let open = || {
        fs::File::options()
            .read(true)
            .append(true)
            .open(&json)
            .unwrap()
    };
    let from_it = command(&["pack", "-o", &json]).stdin(open()).output();
    let onto_it = command(&["pack", &json]).stdout(open()).output();
    assert!(!from_it.unwrap().status.success() && !onto_it.unwrap().status.success());
    assert_eq!(fs::read(&json).unwrap(), b"1");
}

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_link_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::new("link");
    let [file, link] = ["file", "link"].map(|name| folder.path(name));
    fs::write(&file, "").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o600)).unwrap();
    symlink("file", &link).unwrap();
    succeed(&["pack", "-o", &link], "1");
    assert_eq!(succeed(&["unpack", &file], ""), b"1\n");
    assert_eq!(
        fs::metadata(&file).unwrap().permissions().mode() & 0o777,
        0o600
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let json = lines(20_000).into_bytes();
    let file = succeed(&["pack"], &json);
    for (name, input, status) in [
        ("pack", &json[..], 0),
        ("unpack", &file, 0),
        ("stats", &file, 0),
        ("check", &file[1..], 1),
    ] {
        let mut child = command(&[name]).spawn().unwrap();
        drop(child.stdout.take());
        let output = feed(child, input);
        assert_eq!(text(output.stderr), "");
        assert_eq!(output.status.code(), Some(status));
    }
}

/// A `pack` that has written blocks, since it has taken far more than a pipe holds, and wants more.
fn pack_under_way(arguments: &[&str], json: &str) -> (Child, ChildStdin) {
    let mut child = command(arguments).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(json.as_bytes()).unwrap();
    (child, stdin)
}

#[test]
fn a_killed_writer_leaves_its_whole_blocks_and_can_be_followed() {
    let folder = Folder::new("killed");
    let (file, json) = (folder.path("file"), lines(60_000));
    succeed(&["pack", "-o", &file], "\"before\"");
    let (mut child, _stdin) = pack_under_way(&["pack", "-a", "-o", &file], &json);
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!run(&["check", &file], "").status.success());

    succeed(&["pack", "-a", "-o", &file], "\"after\"");
    let found = text(run(&["unpack", "--skip-damage", &file], "").stdout);
    let found = found.strip_prefix("\"before\"\n").unwrap();
    let found = found.strip_suffix("\"after\"\n").unwrap();
    assert!(found.len() > json.len() / 3 && json.starts_with(found));
}

#[test]
#[cfg(unix)]
fn a_request_to_stop_leaves_the_output_as_it_was() {
    use std::os::unix::process::ExitStatusExt;

    let folder = Folder::new("stopped");
    let (file, json) = (folder.path("file"), lines(20_000));
    let before = succeed(&["pack"], "1");
    fs::write(&file, &before).unwrap();
    for option in ["-o", "-ao"] {
        let (mut child, _stdin) = pack_under_way(&["pack", option, &file], &json);
        let kill = format!("kill -TERM {}", child.id());
        let mut shell = std::process::Command::new("sh");
        assert!(shell.args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(15));
        assert!(fs::read(&file).unwrap() == before && folder.file_count() == 1);
    }
}
