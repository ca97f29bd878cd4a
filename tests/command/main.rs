//! The `elias` command, run as a process.

#[cfg(unix)]
mod access;
mod encodings;
mod files;
mod inputs;
mod json;
mod lenient;
#[cfg(unix)]
mod live;
mod numbers;
mod parts;
#[allow(dead_code, reason = "the tests of record files use the rest")]
#[path = "../records/reference.rs"]
mod reference;
mod reports;
#[cfg(unix)]
mod rotation;
#[cfg(unix)]
mod signals;
mod train;
#[cfg(unix)]
mod turns;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Output, Stdio};
use std::time::{Duration, Instant};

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

/// What comes back from packing with `options`.
#[track_caller]
fn through(options: &[&str], input: impl AsRef<[u8]>) -> String {
    let file = succeed(&[&["pack"], options].concat(), input);
    text(succeed(&["unpack"], file))
}

/// As `through`, for an input that `pack` has something to say about. It returns that too.
#[track_caller]
fn through_with_remarks(options: &[&str], input: impl AsRef<[u8]>) -> (String, String) {
    let output = run(&[&["pack"], options].concat(), input);
    assert!(output.status.success(), "{}", text(output.stderr));
    (
        text(succeed(&["unpack"], output.stdout)),
        text(output.stderr),
    )
}

/// The `nth` block of code in the manual that starts with `start`.
#[cfg(unix)]
fn recipe(start: &str, nth: usize) -> &'static str {
    let blocks = include_str!("../../docs/command.md")
        .split("```")
        .skip(1)
        .step_by(2);
    let code = blocks.map(|block| block.split_once('\n').unwrap().1);
    code.filter(|code| code.starts_with(start))
        .nth(nth)
        .unwrap()
}

/// A command that has been given `input`, and wants more. If that is far more than a pipe holds,
/// the command has opened its output.
fn under_way(mut command: Command, input: impl AsRef<[u8]>) -> (Child, ChildStdin) {
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_ref()).unwrap();
    (child, stdin)
}

/// The deadline only turns a hang into a failure.
#[track_caller]
fn wait_until(mut condition: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !condition() {
        assert!(Instant::now() < deadline, "it never happened");
        std::thread::sleep(Duration::from_millis(5));
    }
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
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

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        std::fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// A script that runs in the folder, and finds `elias` on its path.
    #[cfg(unix)]
    fn shell(&self, script: &str) -> Command {
        let directory = std::path::Path::new(env!("CARGO_BIN_EXE_elias")).parent();
        let path = format!(
            "{}:{}",
            directory.unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut shell = Command::new("sh");
        shell
            .args(["-ec", script])
            .env("PATH", path)
            .current_dir(&self.0);
        shell.stdin(Stdio::piped());
        shell
    }

    #[cfg(unix)]
    #[track_caller]
    fn run(&self, script: &str) {
        let output = self.shell(script).output().unwrap();
        assert!(output.status.success(), "{}", text(output.stderr));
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
