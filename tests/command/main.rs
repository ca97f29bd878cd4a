//! The `elias` command, run as a process.

mod files;
mod json;
mod reports;
mod train;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};

use serde::Serialize;
use serde_elias::adaptive::RecordWriter;

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_elias"));
    command.args(arguments).stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

fn feed(mut child: Child, input: &[u8]) -> Output {
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A command that fails may stop reading.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    })
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    feed(command(arguments).spawn().unwrap(), input.as_ref())
}

fn text(bytes: Vec<u8>) -> String {
    String::from_utf8(bytes).unwrap()
}

/// The output of a run that succeeds without a word.
#[track_caller]
fn succeed(arguments: &[&str], input: impl AsRef<[u8]>) -> Vec<u8> {
    let output = run(arguments, input);
    assert_eq!(text(output.stderr), "");
    assert!(output.status.success());
    output.stdout
}

#[track_caller]
fn assert_fails(arguments: &[&str], input: impl AsRef<[u8]>, cause: &str) {
    let output = run(arguments, input);
    let message = text(output.stderr);
    assert!(message.contains(cause), "no `{cause}` in: {message}");
    assert_eq!(output.status.code(), Some(1));
}

fn file_of(records: impl IntoIterator<Item = impl Serialize>) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new());
    (records.into_iter()).for_each(|record| writer.write(&record).unwrap());
    writer.finish().unwrap()
}

/// Lines that do not pack to nearly nothing.
fn lines(count: u64) -> String {
    let line = |n: u64| {
        format!(
            "{{\"n\":{n},\"noise\":{}}}\n",
            fastrand::Rng::with_seed(n).u64(..)
        )
    };
    (0..count).map(line).collect()
}

/// An empty folder for one test.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let name = format!("{name}-{}", std::process::id());
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::create_dir_all(&path).unwrap();
        Self(path)
    }

    fn path(&self, name: &str) -> String {
        self.0.join(name).to_str().unwrap().into()
    }

    fn file_count(&self) -> usize {
        self.0.read_dir().unwrap().count()
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        drop(std::fs::remove_dir_all(&self.0));
    }
}
