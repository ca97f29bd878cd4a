//! A signal leaves the output as it was.

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::sync::{Arc, Once};

use nix::sys::signal::{Signal, kill, killpg};
use nix::unistd::Pid;

use crate::{Folder, command, lines, succeed, text, under_way, wait_until};

/// The signals that ask a command to stop. If the tests inherited one as ignored, their commands
/// would too, so this gives each a handler that acts as the default does.
pub fn requests() -> [Signal; 3] {
    static CAUGHT: Once = Once::new();
    let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP];
    CAUGHT.call_once(|| {
        for signal in signals {
            let always = Arc::new(true.into());
            signal_hook::flag::register_conditional_default(signal as i32, always).unwrap();
        }
    });
    signals
}

pub fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id() as i32), signal).unwrap();
}

#[test]
fn a_request_to_stop_leaves_the_output_as_it_was() {
    let (folder, json) = (Folder::new("stopped"), lines(20_000));
    let (before, records) = (succeed(&["pack"], "1"), succeed(&["pack"], &json));
    let (old, new) = (folder.write("old", &before), folder.path("new"));
    for signal in requests() {
        for (arguments, input) in [
            (["pack", "-o", &old], json.as_bytes()),
            (["pack", "-ao", &old], json.as_bytes()),
            (["pack", "-ao", &new], json.as_bytes()),
            (["train", "-o", &old], json.as_bytes()),
            (["unpack", "-o", &old], &records),
        ] {
            let (mut child, _stdin) = under_way(command(&arguments), input);
            send(&child, signal);
            assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
            assert!(folder.read("old") == before && folder.file_count() == 1);
        }
    }
}

#[test]
fn a_signal_that_also_ends_the_input_prevents_the_commit() {
    let (folder, before) = (Folder::new("group"), succeed(&["pack"], "0"));
    let old = folder.write("old", &before);
    for signal in requests().repeat(50) {
        let mut pack = command(&["pack", "-o", &old]);
        pack.process_group(0);
        let (mut child, stdin) = under_way(pack, "1\n");
        let group = child.id() as i32;
        let mut producer = (Command::new("sleep").arg("100").stdout(stdin))
            .process_group(group)
            .spawn()
            .unwrap();
        wait_until(|| folder.file_count() == 2);
        killpg(Pid::from_raw(group), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
        assert!(folder.read("old") == before && folder.file_count() == 1);
        producer.wait().unwrap();
    }
}

#[test]
fn a_signal_that_was_inherited_as_ignored_stays_so() {
    let (folder, json) = (Folder::new("ignored"), lines(20_000));
    for option in ["", "--live"] {
        let script = format!("trap '' HUP INT TERM; exec elias pack {option} -o file");
        let (mut child, mut stdin) = under_way(folder.shell(&script), &json);
        requests()
            .into_iter()
            .for_each(|signal| send(&child, signal));
        std::io::Write::write_all(&mut stdin, json.repeat(2).as_bytes()).unwrap();
        drop(stdin);
        assert!(child.wait().unwrap().success());
        assert!(text(succeed(&["unpack"], folder.read("file"))) == json.repeat(3));
    }
}

#[test]
fn a_limit_on_the_size_of_files_leaves_the_output_as_it_was() {
    let (folder, before) = (Folder::new("ulimit"), succeed(&["pack"], "0"));
    folder.write("old", &before);
    folder.write("json", lines(20_000));
    for option in ["-o", "-ao"] {
        let script = format!("ulimit -c 0; ulimit -f 80; exec elias pack json {option} old");
        assert!(!folder.shell(&script).output().unwrap().status.success());
        assert!(folder.read("old") == before && folder.file_count() == 2);
    }
}
