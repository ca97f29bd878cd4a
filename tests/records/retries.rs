//! Sockets that would block, and files that grow.

use std::collections::VecDeque;
use std::io::{self, ErrorKind::TimedOut, ErrorKind::WouldBlock, Read, Write};

use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Result};

use crate::common::{Broken, io_source, kind};
use crate::support::{Record, flipped, noise, numbers, run, salvage};
use crate::version_1::{holding, small};

/// Moves one byte a call, and fails before each.
struct Hesitant<T> {
    inner: T,
    calls: usize,
}

impl<T> Hesitant<T> {
    fn new(inner: T) -> Self {
        Self { inner, calls: 0 }
    }

    fn hesitate(&mut self) -> io::Result<()> {
        self.calls += 1;
        match self.calls % 4 {
            1 => Err(WouldBlock.into()),
            3 => Err(TimedOut.into()),
            _ => Ok(()),
        }
    }
}

impl Read for Hesitant<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.hesitate()?;
        self.inner.read(&mut buffer[..1])
    }
}

impl Write for Hesitant<Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.hesitate()?;
        self.inner.write(&bytes[..1])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.hesitate()
    }
}

fn retry<T>(mut call: impl FnMut() -> Result<T>) -> Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Io => {
                assert!(matches!(io_source(&error), WouldBlock | TimedOut));
            }
            outcome => return outcome,
        }
    }
}

fn write_noise<W: Write>(writer: W) -> W {
    let mut writer = RecordWriter::new(writer).segment_bytes(50_000);
    for number in 0..150u32 {
        retry(|| writer.write(&(number, noise(number.into(), 1000)))).unwrap();
        if number % 60 == 0 {
            retry(|| writer.flush()).unwrap();
        }
    }
    retry(|| writer.finish_run()).unwrap();
    // The last flush may hesitate too, unless this takes its turn.
    drop(writer.get_mut().flush());
    writer.finish().unwrap()
}

#[test]
fn a_writer_that_is_held_up_at_every_byte_writes_the_same_file() {
    assert!(write_noise(Hesitant::new(Vec::new())).inner == write_noise(Vec::new()));
}

#[test]
fn a_reader_that_is_held_up_at_every_byte_loses_nothing() {
    let file = [small(), write_noise(Vec::new()), small()].concat();
    let mut reader = RecordReader::<_, Record>::new(Hesitant::new(&file[..]));
    let found = std::iter::from_fn(|| retry(|| reader.try_next()).unwrap());
    assert!(found.eq(RecordReader::<_, Record>::new(&file[..]).map(Result::unwrap)));
}

/// Hands the reader one more byte whenever it runs out.
fn follow(file: &[u8]) -> (Vec<u32>, usize) {
    let mut reader = RecordReader::<_, Record>::new(VecDeque::new()).skip_damage();
    let (mut found, mut stretches, mut bytes) = (Vec::new(), 0, file.iter());
    loop {
        match reader.try_next().map_err(|error| error.kind()) {
            Ok(Some((number, _))) => found.push(number),
            Err(ErrorKind::Damaged) => stretches += 1,
            Ok(None) | Err(ErrorKind::UnexpectedEnd) => match bytes.next() {
                Some(&byte) => reader.get_mut().push_back(byte),
                None => return (found, stretches),
            },
            Err(kind) => panic!("{kind}"),
        }
    }
}

#[test]
fn a_growing_file_is_followed_across_a_crash() {
    let whole = [small(), run(0..4, 30), holding(&small()).0, small()].concat();
    let all = numbers([900..903, 0..4, 100..103, 900..903]);
    assert_eq!(follow(&whole), (all, 0));

    // A cut shows in version 1 only once the block's length has been made up.
    let next = run(10..40, 30);
    for first in [run(0..4, 30), holding(b"").0] {
        for len in 0..first.len() {
            let file = [&first[..len], &next].concat();
            let (found, stretches) = salvage(&file);
            assert_eq!(follow(&file), (found, stretches.len()), "{len}");
        }
    }
}

#[test]
fn a_search_that_is_held_up_finds_the_same() {
    let first = [holding(&small()).0, run(0..3, 0)].concat();
    for at in 0..first.len() {
        let file = [flipped(&first, at * 8), run(10..12, 0)].concat();
        let mut reader = RecordReader::<_, Record>::new(Hesitant::new(&file[..])).skip_damage();
        let items = std::iter::from_fn(|| retry(|| reader.try_next()).transpose());
        let found: Vec<u32> = items.take(99).flatten().map(|(n, _)| n).collect();
        assert_eq!(found, salvage(&file).0, "{at}");
    }
}

#[test]
fn the_iterator_stops_where_a_call_can_be_retried() {
    let file = run(0..2, 0);
    let mut reader = RecordReader::<_, Record>::new(Hesitant::new(&file[..])).skip_damage();
    assert_eq!(io_source(&reader.next().unwrap().unwrap_err()), WouldBlock);
    assert!(reader.next().is_none());
    assert_eq!(retry(|| reader.try_next()).unwrap().unwrap().0, 0);
}

#[test]
fn damage_is_not_retried() {
    let file = flipped(&run(0..2, 0), 80);
    let mut reader = RecordReader::<_, Record>::new(&file[..]);
    assert_eq!(kind(reader.try_next()), ErrorKind::ChecksumMismatch);
    assert_eq!(kind(reader.try_next()), ErrorKind::Poisoned);
}

#[test]
fn a_stream_that_stays_blocked_refuses_records_instead_of_holding_them() {
    let mut writer = RecordWriter::new(Broken(WouldBlock));
    let taken = (0..1000).take_while(|&seed| writer.write(&noise(seed, 1000)).is_ok());
    assert!((20..40).contains(&taken.count()));
}
