//! Helpers shared by the test programs.

// Each of them uses a different part.
#![allow(dead_code)]

pub mod adapted;
pub mod heap;
pub mod rich;

use std::fmt::Debug;
use std::io::{self, Read};

use serde::ser::{SerializeSeq, Serializer};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{ErrorKind, Result, from_bytes, to_bytes};

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn unhex(text: &str) -> Vec<u8> {
    let pairs = (0..text.len()).step_by(2);
    pairs
        .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
        .collect()
}

/// Packs a string of `0` and `1`, ignoring spaces, and pads it with zeros.
pub fn bits(text: &str) -> Vec<u8> {
    let digits: Vec<u8> = text.bytes().filter(|&digit| digit != b' ').collect();
    let pack = |chunk: &[u8]| {
        (0..8).fold(0, |byte, at| {
            byte << 1 | u8::from(chunk.get(at) == Some(&b'1'))
        })
    };
    digits.chunks(8).map(pack).collect()
}

#[track_caller]
pub fn kind<T: Debug>(outcome: Result<T>) -> ErrorKind {
    outcome.unwrap_err().kind()
}

/// Writes `value` in the packed format, and reads it as a `T`.
pub fn reread<T: DeserializeOwned>(value: &impl Serialize) -> Result<T> {
    from_bytes(&to_bytes(value)?)
}

#[track_caller]
pub fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: &T) {
    assert_eq!(&reread::<T>(value).unwrap(), value);
}

/// Runs `test` on a stack of 2 MiB.
pub fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    let thread = std::thread::Builder::new().stack_size(2 << 20).spawn(test);
    thread.unwrap().join().unwrap();
}

/// A sequence that does not say how long it is.
#[derive(Debug, Deserialize, PartialEq)]
#[serde(transparent)]
pub struct Unsized<T>(pub Vec<T>);

impl<T: Serialize> Serialize for Unsized<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(
            self.0
                .iter()
                .filter(|_| true)
                .chain(std::iter::from_fn(|| None)),
        )
    }
}

/// A sequence that declares one length and yields another.
pub struct Miscounted {
    pub declared: usize,
    pub yielded: u32,
}

impl Serialize for Miscounted {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(Some(self.declared))?;
        (0..self.yielded).try_for_each(|element| seq.serialize_element(&element))?;
        seq.end()
    }
}

/// A recursive enum.
#[derive(Debug, Deserialize, PartialEq, Serialize)]
pub enum Chain {
    End,
    Link(Box<Chain>),
}

impl Chain {
    /// Leaked, because dropping a long one would itself overflow the stack.
    pub fn of_length(links: usize) -> &'static Self {
        Box::leak(Box::new(
            (0..links).fold(Self::End, |chain, _| Self::Link(chain.into())),
        ))
    }
}

/// Yields one byte a call, with an interruption before each.
pub struct Trickle<'a> {
    bytes: &'a [u8],
    interrupt: bool,
}

impl<'a> Trickle<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            interrupt: false,
        }
    }
}

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupt = !self.interrupt;
        if self.interrupt {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let len = buffer.len().min(1);
        self.bytes.read(&mut buffer[..len])
    }
}

/// Fails every read and write.
pub struct Broken(pub io::ErrorKind);

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(self.0.into())
    }
}

impl io::Write for Broken {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(self.0.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Err(self.0.into())
    }
}

#[track_caller]
pub fn io_source(error: &serde_elias::Error) -> io::ErrorKind {
    assert_eq!(error.kind(), ErrorKind::Io, "{error}");
    let source = std::error::Error::source(error).unwrap();
    source.downcast_ref::<io::Error>().unwrap().kind()
}

/// Two ends of a loopback connection. Reads time out, so that waiting fails the test.
pub fn socket_pair() -> (std::net::TcpStream, std::net::TcpStream) {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let sender = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
    let (receiver, _) = listener.accept().unwrap();
    let patience = std::time::Duration::from_secs(20);
    receiver.set_read_timeout(Some(patience)).unwrap();
    (sender, receiver)
}
