//! Output files, descriptors and pipes.

use std::fs;

use crate::{
    Folder, assert_fails, command, feed, lines, run, succeed, text, under_way, wait_until,
};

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
fn a_closed_pipe_ends_text_quietly() {
    let file = succeed(&["pack"], lines(20_000));
    for (name, input, status) in [
        ("unpack", &file[..], 0),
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

#[test]
#[cfg(unix)]
fn a_closed_pipe_is_a_failure_for_a_record_file_or_a_dictionary() {
    for arguments in [&["pack"][..], &["pack", "--live"], &["train"]] {
        for output in [&[][..], &["-o", "/dev/stdout"]] {
            let mut child = command(&[arguments, output].concat()).spawn().unwrap();
            // A command that another test is starting may hold a copy of the pipe for a moment,
            // so the output is larger than a pipe holds.
            drop(child.stdout.take());
            let mut rng = fastrand::Rng::with_seed(1);
            let mut token = |_| (0..60).map(|_| rng.alphanumeric()).collect::<String>();
            let tokens: Vec<String> = (0..3000).map(&mut token).collect();
            let json = format!("\"{}\"\n", tokens.join("\"\n\"")).repeat(2);
            let output = feed(child, json.as_bytes());
            assert!(text(output.stderr).contains("Broken pipe"));
            assert_eq!(output.status.code(), Some(1));
        }
    }
}

#[test]
fn a_killed_writer_leaves_its_whole_blocks_and_can_be_followed() {
    let folder = Folder::new("killed");
    let (file, json) = (folder.path("file"), lines(60_000));
    succeed(&["pack", "-o", &file], "\"before\"");
    let (mut child, _stdin) = under_way(command(&["pack", "-a", "-o", &file]), &json);
    wait_until(|| folder.read("file").len() > 300_000);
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
fn standard_output_holds_back_no_part_of_a_block() {
    let folder = Folder::new("unbuffered");
    let mut pack = command(&["pack"]);
    pack.stdout(fs::File::create(folder.path("file")).unwrap());
    let (mut child, _stdin) = under_way(pack, lines(20_000));
    wait_until(|| run(&["check"], folder.read("file")).status.code() == Some(3));
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
#[cfg(unix)]
fn the_path_of_a_descriptor_is_written_through_it() {
    let folder = Folder::new("descriptor");
    folder.write("a", succeed(&["pack"], "7"));
    folder.run(
        "echo 0 > all
        ln -s /dev/stdout link
        elias unpack a -o /dev/stdout >> all
        elias unpack a -o link >> all
        elias unpack a -o /dev/stderr 2>> all
        { echo 1 >&5; elias unpack a -o /dev/fd/5; elias unpack a -o /dev/fd/5; echo 2 >&5; } 5> one
        echo 8 | elias pack -o /dev/stdout >> a
        echo 9 | elias pack --append -o /dev/fd/1 >> a
        elias train a -o /dev/stdout > dictionary",
    );
    assert_eq!(text(folder.read("all")), "0\n7\n7\n7\n");
    assert_eq!(text(folder.read("one")), "1\n7\n7\n2\n");
    assert_eq!(succeed(&["unpack"], folder.read("a")), b"7\n8\n9\n");
    serde_elias::adaptive::Dictionary::from_bytes(&folder.read("dictionary")).unwrap();
    assert_eq!(folder.file_count(), 5);
    assert_fails(&["pack", "-o", "/dev/fd/77"], "1", "not open");
}

#[test]
#[cfg(target_os = "linux")]
fn a_named_pipe_is_opened_before_the_output() {
    let folder = Folder::new("named-pipes");
    folder.run(
        "mkfifo in out
        timeout 100 elias pack in -o out &
        timeout 100 sh -c 'exec 3> in 4< out; echo 1 >&3; exec 3>&-; cat <&4 > file'",
    );
    assert_eq!(succeed(&["unpack"], folder.read("file")), b"1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_descriptor_at_the_start_of_old_contents_has_its_file_replaced() {
    let folder = Folder::new("old-contents");
    folder.write("a", succeed(&["pack"], "7"));
    for redirection in ["3< file", "3<> file"] {
        folder.write("file", "something longer");
        folder.run(&format!("elias unpack a -o /dev/fd/3 {redirection}"));
        assert_eq!(folder.read("file"), b"7\n");
    }
}

#[test]
#[cfg(unix)]
fn a_remark_does_not_damage_an_output_that_is_also_standard_error() {
    let folder = Folder::new("remarks");
    folder.write("json", "1e400\nplain\n");
    for command in ["pack", "pack --live", "train"] {
        folder.run(&format!(
            "elias {command} --lenient json > clean
            elias {command} --lenient json > shared 2>&1"
        ));
        assert_eq!(folder.read("shared"), folder.read("clean"), "{command}");
    }
    folder.run("! elias pack json > failed 2>&1; grep -q 'is not JSON' failed");
}
