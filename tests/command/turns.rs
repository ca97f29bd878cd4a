//! Writers of one record file take turns.

use std::fs::File;
use std::io::Write;

use fs4::FileExt;
use serde_elias::adaptive::RecordWriter;

use crate::{Folder, command, lines, succeed, text, under_way, wait_until};

/// As the manual tells a program to.
fn open_to_append(path: &str) -> File {
    File::options()
        .create(true)
        .append(true)
        .open(path)
        .unwrap()
}

fn append_in_turn(file: File, record: &str) {
    FileExt::lock(&file).unwrap();
    let mut writer = RecordWriter::new(file);
    writer.write(record).unwrap();
    writer.finish().unwrap();
}

fn unpacked(folder: &Folder) -> String {
    text(succeed(&["unpack"], folder.read("file")))
}

#[test]
fn every_appender_that_succeeds_has_all_its_records_in_the_file() {
    let (folder, json) = (Folder::new("appenders"), lines(20_000));
    folder.write("good", &json);
    folder.write("bad", json.clone() + "oops");
    let third = if cfg!(target_os = "linux") {
        ">> file"
    } else {
        "-ao file"
    };
    for (start, third) in [("rm -f file", "-ao file"), (": > file", third)] {
        folder.run(&format!(
            "{start}
            elias pack good -ao file & first=$!
            elias pack bad -ao file &
            elias pack good --live -ao file & second=$!
            elias pack good {third}
            wait $first; wait $second; wait"
        ));
        assert!(unpacked(&folder) == json.repeat(3) && folder.file_count() == 3);
    }
}

#[test]
fn a_program_that_locks_is_safe_beside_a_run_that_succeeds_or_fails() {
    let json = lines(20_000);
    for (is_new, ending) in [(true, ""), (true, "oops"), (false, ""), (false, "oops")] {
        let folder = Folder::new("program");
        let path = folder.path("file");
        if !is_new {
            folder.write("file", "");
        }
        let (mut child, mut stdin) = under_way(command(&["pack", "-ao", &path]), &json);
        let file = open_to_append(&path);
        assert_eq!(FileExt::try_lock(&file).is_ok(), is_new);
        stdin.write_all(ending.as_bytes()).unwrap();
        drop(stdin);
        append_in_turn(file, "mine");
        assert_eq!(child.wait().unwrap().success(), ending.is_empty());

        let theirs = if ending.is_empty() { &json[..] } else { "" };
        let mut runs = [theirs, "\"mine\"\n"];
        runs.rotate_left(usize::from(is_new));
        assert!(unpacked(&folder) == runs.concat());
    }
}

#[test]
fn a_file_is_replaced_only_once_its_writer_is_done() {
    let folder = Folder::new("replaced");
    let path = folder.path("file");
    let (mut live, mut stdin) = under_way(command(&["pack", "--live", "-o", &path]), "1\n");
    let has = |records: &[u8]| crate::run(&["unpack", &path], "").stdout == records;
    wait_until(|| has(b"1\n"));
    let (mut replacing, _) = under_way(command(&["pack", "-o", &path]), "3");
    stdin.write_all(b"2\n").unwrap();
    wait_until(|| has(b"1\n2\n"));
    drop(stdin);
    assert!(live.wait().unwrap().success() && replacing.wait().unwrap().success());
    assert_eq!(unpacked(&folder), "3\n");
}

#[test]
#[cfg(target_os = "linux")]
fn an_appender_that_waited_writes_to_the_file_that_has_the_name_now() {
    let folder = Folder::new("rotated");
    let path = folder.path("file");
    let holder = open_to_append(&path);
    FileExt::lock(&holder).unwrap();
    let (mut child, _) = under_way(command(&["pack", "-ao", &path]), "1");
    wait_for_a_waiter(&path);
    std::fs::rename(&path, folder.path("rotated")).unwrap();
    drop(holder);
    assert!(child.wait().unwrap().success());
    assert_eq!(
        (unpacked(&folder), folder.read("rotated")),
        ("1\n".into(), vec![])
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_lock_that_the_caller_took_for_the_command_is_used_and_left_held() {
    let folder = Folder::new("inherited");
    folder.run(
        "elias='timeout 100 elias'
        echo 1 | flock file $elias pack -o file
        echo 2 | flock file $elias pack -ao file
        echo 3 | flock --shared file $elias pack --live -ao file
        echo 4 | flock file $elias pack >> file
        exec 9<> file; flock 9
        echo 5 | $elias pack -ao /dev/fd/9
        echo 0 oops | $elias pack -ao file || echo 6 | $elias pack -ao file
        ! flock --nonblock file true",
    );
    assert_eq!(unpacked(&folder), "1\n2\n3\n4\n5\n6\n");
}

#[cfg(target_os = "linux")]
fn wait_for_a_waiter(path: &str) {
    use std::os::unix::fs::MetadataExt;

    let inode = format!(":{} ", std::fs::metadata(path).unwrap().ino());
    wait_until(|| {
        let locks = std::fs::read_to_string("/proc/locks").unwrap();
        (locks.lines()).any(|line| line.contains("->") && line.contains(&inode))
    });
}

#[test]
#[cfg(target_os = "linux")]
fn commands_that_inherit_one_lock_take_turns() {
    let folder = Folder::new("siblings");
    let path = folder.write("file", "");
    let script = "exec 8<&0 9>> file; flock 9
        elias pack --live -ao file <&8 &
        until [ -s file ]; do sleep 0.1; done
        echo 3 | elias pack -ao file; wait";
    let (mut shell, mut stdin) = under_way(folder.shell(script), "1\n");
    wait_for_a_waiter(&path);
    stdin.write_all(b"2\n").unwrap();
    drop(stdin);
    assert!(shell.wait().unwrap().success());
    assert_eq!(unpacked(&folder), "1\n2\n3\n");
}

#[test]
#[cfg(target_os = "linux")]
fn an_inherited_descriptor_without_this_lock_does_not_jump_the_queue() {
    let folder = Folder::new("queue");
    let path = folder.path("file");
    let holder = open_to_append(&path);
    FileExt::lock(&holder).unwrap();
    let script = "flock other elias pack -ao file 9>> file";
    let (mut shell, _) = under_way(folder.shell(script), "1");
    wait_for_a_waiter(&path);
    append_in_turn(holder, "first");
    assert!(shell.wait().unwrap().success());
    assert_eq!(unpacked(&folder), "\"first\"\n1\n");
}

#[test]
#[cfg(target_os = "linux")]
fn a_long_wait_for_the_lock_is_reported_without_a_terminal() {
    use std::io::{BufRead, BufReader};

    let folder = Folder::new("waiting");
    for output in ["-ao file", "-o file", "--live -o file", ">> file"] {
        let holder = open_to_append(&folder.write("file", ""));
        FileExt::lock(&holder).unwrap();
        let mut shell = folder.shell(&format!("elias pack {output}"));
        shell.stderr(std::process::Stdio::piped());
        let (mut child, _) = under_way(shell, "1");
        let mut messages = BufReader::new(child.stderr.take().unwrap()).lines();
        let message = messages.next().unwrap().unwrap();
        assert!(message.contains("waiting for the lock on") && message.contains("file,"));
        drop(holder);
        assert!(child.wait().unwrap().success() && messages.next().is_none());
        assert_eq!(unpacked(&folder), "1\n");
    }
}
