//! Files that are pieced together, damaged and read in every way. The fuzzer's bytes are framed
//! with true checksums, so that they reach the decoder and the search.

#![no_main]

#[path = "../../tests/records/reference.rs"]
#[allow(dead_code)]
mod reference;

#[path = "../../tests/records/tiling.rs"]
mod tiling;

mod common;

use std::io::{self, Read};

use common::{QUICK, golden};
use libfuzzer_sys::arbitrary::{Arbitrary, Unstructured};
use libfuzzer_sys::fuzz_target;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_bytes::ByteBuf;
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Result};
use tiling::{Item, Report};

type Record = (u16, ByteBuf);

/// Gives a few bytes at a time, at first only one, and would block before each.
struct Hesitant<'a>(&'a [u8], usize);

impl Read for Hesitant<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        if self.1 % 2 == 1 {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        let len = buffer.len().min(1 + self.1 % 7 * (self.1 / 8));
        self.0.read(&mut buffer[..len])
    }
}

fn run(records: &[Record], segment_bytes: u64) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(segment_bytes);
    for record in records {
        writer.write(record).unwrap();
        writer.flush().unwrap();
    }
    writer.finish().unwrap()
}

fn reader<R: Read, T: DeserializeOwned>(file: R) -> RecordReader<R, T> {
    RecordReader::with_options(file, QUICK)
}

fn outline<T>(item: Result<T>) -> Result<T, (ErrorKind, Option<u64>)> {
    item.map_err(|error| (error.kind(), error.offset()))
}

/// What a reader that skips damage gives. The stretches must be in order and within the file.
fn salvage(file: &[u8]) -> Vec<Result<Record, (ErrorKind, Option<u64>)>> {
    let mut skipping = reader::<_, Record>(file).skip_damage();
    let (mut all, mut end) = (Vec::new(), 0);
    while let Some(item) = skipping.next().map(outline) {
        if let Err((ErrorKind::Damaged, _)) = item {
            let stretch = skipping.last_damage().unwrap();
            assert!(end <= stretch.start && stretch.start <= stretch.end);
            end = stretch.end;
        }
        all.push(item);
    }
    assert!(end <= file.len() as u64 && all.len() <= file.len());
    all
}

fn check_strict(file: &[u8]) {
    let strict = reader::<_, Record>(file).map(outline);
    let strict: Vec<_> = strict.take_while(Result::is_ok).collect();
    assert!(salvage(file).starts_with(&strict));
}

/// `try_next` waits for more where the iterator gives up, and agrees until then.
fn check_retries(file: &[u8]) {
    let mut retrying = reader::<_, Record>(Hesitant(file, 0)).skip_damage();
    let items = std::iter::from_fn(|| retrying.try_next().transpose().map(outline));
    let retried: Vec<_> = items
        .filter(|item| !matches!(item, Err((ErrorKind::Io, _))))
        .take_while(|item| !matches!(item, Err((ErrorKind::UnexpectedEnd, _))))
        .collect();
    assert!(salvage(file).starts_with(&retried));
}

fn check_explain(file: &[u8]) {
    let mut explaining = reader::<_, IgnoredAny>(file).skip_damage();
    let bits: u64 = explaining.explain().unwrap().iter().map(|it| it.bits).sum();
    assert!(bits <= file.len() as u64 * 8);
}

/// Ranges report what one reader does. Only version 1 after a start that is not version 1 may
/// differ, and then not without an error.
fn check_ranges(file: &[u8], seed: u64) {
    let mut rng = fastrand::Rng::with_seed(seed);
    let cuts = [(); 3].map(|()| rng.u64(..=file.len() as u64));
    let report = Report::of_ranges(file, QUICK, &cuts);
    let whole = Report::of_whole(file, QUICK);
    let is_error = |item: &Item| {
        matches!(
            item,
            Item::Damage(..) | Item::Error(ErrorKind::UnsupportedVersion, _)
        )
    };
    let is_excused = || {
        let first_version_1 = (0..file.len()).find(|&at| is_version_1(&file[at..]));
        first_version_1.is_some_and(|at| at > 0) && report.items.iter().any(is_error)
    };
    assert!(
        report == whole || is_excused(),
        "{cuts:?}\n{report:?}\n{whole:?}"
    );
}

/// By the header, or by the check on the first length, which is left when the header is damaged.
fn is_version_1(bytes: &[u8]) -> bool {
    let header = b"\xe1\x1b\x01";
    let checksum = |length| crc32fast::hash(&[&header[..], length].concat()).to_le_bytes();
    let is_length = |length| length != [0; 4] && checksum(length)[..2] == bytes[7..9];
    bytes.starts_with(header) || bytes.len() >= 9 && is_length(&bytes[3..7])
}

/// After any number of crashes, only records that were written come back, and a new run does.
fn check_append(file: &[u8], written: &[Record]) {
    let last = (7, ByteBuf::from("last"));
    let file = [file, &run(std::slice::from_ref(&last), 0)].concat();
    let found: Vec<Record> = reader(&file[..]).skip_damage().flatten().collect();
    let (found_last, earlier) = found.split_last().unwrap();
    let mut unseen = written.iter();
    assert!(earlier.iter().all(|record| unseen.any(|it| it == record)));
    assert_eq!(*found_last, last);
}

/// A file made by the steps in `input`, and its records if it has only been cut and appended to.
fn piece_together(input: &[u8]) -> (Vec<u8>, Option<Vec<Record>>) {
    let steps = Vec::<(u8, u16, Vec<u8>)>::arbitrary_take_rest(Unstructured::new(input));
    let (mut file, mut written, mut link) = (Vec::new(), Vec::new(), 0);
    let mut is_only_cut = true;
    for (action, number, bytes) in steps.unwrap_or_default().into_iter().take(12) {
        let at = usize::from(number) % (file.len() + 1);
        let blocks: Vec<&[u8]> = bytes.chunks(usize::from(number).max(1)).collect();
        is_only_cut &= action % 8 < 3;
        match action % 8 {
            0 | 1 => {
                let inner = &file[at..file.len().min(at + 200)];
                let records = [&bytes[..], inner].map(|it| (number, ByteBuf::from(it)));
                file.extend(run(&records, action.into()));
                written.extend(records);
            }
            2 => file.truncate(at),
            3 => drop(file.splice(at..at, bytes)),
            4 => (file[at..].iter_mut().zip(bytes)).for_each(|(byte, mask)| *byte ^= mask),
            5 => file.extend(reference::version_1(&blocks)),
            6 => {
                let segment;
                (segment, link) = reference::version_2(link, &blocks);
                file.extend(segment);
            }
            _ => {
                let inner = file.split_off(at);
                file.extend(reference::version_1(&[&[bytes, inner].concat()]));
            }
        }
    }
    (file, is_only_cut.then_some(written))
}

fn seed() {
    let files = golden::adaptive(golden::RECORDS);
    golden::seed(files.iter().map(|file| golden::with_choice(0, file)));
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let (file, written) = if choice % 2 == 0 {
        (bytes.to_vec(), None)
    } else {
        piece_together(bytes)
    };
    // A hash picks the check, so that every file in the corpus gets each of them in turn.
    let hash = crc32fast::hash(input);
    match (hash % 6, written) {
        (0, _) => check_strict(&file),
        (1, _) => check_retries(&file),
        (2, _) => check_explain(&file),
        (3, Some(written)) => check_append(&file, &written),
        _ => check_ranges(&file, hash.into()),
    }
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
