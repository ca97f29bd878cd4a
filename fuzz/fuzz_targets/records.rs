//! Files that are pieced together, damaged and read in every way. The fuzzer's bytes are framed
//! with true checksums, so that they reach the decoder and the search.

#![no_main]

#[path = "../../tests/records/reference.rs"]
#[allow(dead_code)]
mod reference;

use std::io::{self, Read};

use libfuzzer_sys::fuzz_target;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_bytes::ByteBuf;
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Options, Result};

type Record = (u16, ByteBuf);

const LIMITS: Options = Options::new().max_decoded_bytes(1 << 16);

/// Gives a few bytes at a time, and would block before each.
struct Hesitant<'a>(&'a [u8], usize);

impl Read for Hesitant<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 += 1;
        if self.1 % 2 == 1 {
            return Err(io::ErrorKind::WouldBlock.into());
        }
        let len = buffer.len().min(1 + self.1 % 7);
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
    RecordReader::with_options(file, LIMITS)
}

fn outline<T>(item: Result<T>) -> Result<T, (ErrorKind, Option<u64>)> {
    item.map_err(|error| (error.kind(), error.offset()))
}

fn check_any(file: &[u8]) {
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

    let strict = reader::<_, Record>(file).map(outline);
    let strict: Vec<_> = strict.take_while(Result::is_ok).collect();
    assert!(all.starts_with(&strict));

    // It waits for more where the iterator gives up, and agrees until then.
    let mut retrying = reader::<_, Record>(Hesitant(file, 0)).skip_damage();
    let items = std::iter::from_fn(|| retrying.try_next().transpose().map(outline));
    let retried: Vec<_> = items
        .filter(|item| !matches!(item, Err((ErrorKind::Io, _))))
        .take_while(|item| !matches!(item, Err((ErrorKind::UnexpectedEnd, _))))
        .collect();
    assert!(all.starts_with(&retried));

    let mut explaining = reader::<_, IgnoredAny>(file).skip_damage();
    let bits: u64 = explaining.explain().unwrap().iter().map(|it| it.bits).sum();
    assert!(bits <= file.len() as u64 * 8);
}

fuzz_target!(|steps: Vec<(u8, u16, Vec<u8>)>| {
    let (mut file, mut written, mut link) = (Vec::new(), Vec::new(), 0);
    let mut is_only_cut = true;
    for (action, number, bytes) in steps.into_iter().take(12) {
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
    check_any(&file);

    if is_only_cut {
        let last = (7, ByteBuf::from("last"));
        file.extend(run(std::slice::from_ref(&last), 0));
        let found: Vec<Record> = reader(&file[..]).skip_damage().flatten().collect();
        let (found_last, earlier) = found.split_last().unwrap();
        let mut unseen = written.iter();
        assert!(earlier.iter().all(|record| unseen.any(|it| it == record)));
        assert_eq!(*found_last, last);
    }
});
