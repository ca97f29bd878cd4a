//! Files of numbered records, and what a reader makes of them.

use std::ops::Range;

use serde_bytes::ByteBuf;
use serde_elias::ErrorKind;
use serde_elias::adaptive::{RecordReader, RecordWriter};

use crate::reference::blocks;

pub type Record = (u32, ByteBuf);

pub fn record(number: u32) -> Record {
    (number, ByteBuf::new())
}

/// A finished run with a block for each record.
pub fn run(numbers: Range<u32>, segment_bytes: u64) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(segment_bytes);
    for number in numbers {
        writer.write(&record(number)).unwrap();
        writer.flush().unwrap();
    }
    writer.finish().unwrap()
}

/// The numbers before the first error, and its kind.
pub fn read(file: &[u8]) -> (Vec<u32>, Option<ErrorKind>) {
    let (mut numbers, mut fault) = (Vec::new(), None);
    for item in RecordReader::<_, Record>::new(file) {
        assert_eq!(fault, None, "the reader went on");
        match item {
            Ok((number, _)) => numbers.push(number),
            Err(error) => fault = Some(error.kind()),
        }
    }
    (numbers, fault)
}

/// All the numbers that can be had, and the stretches that were skipped.
pub fn salvage(file: &[u8]) -> (Vec<u32>, Vec<Range<usize>>) {
    let mut reader = RecordReader::<_, Record>::new(file).skip_damage();
    let (mut numbers, mut stretches) = (Vec::new(), Vec::new());
    while let Some(item) = reader.next() {
        match item {
            Ok((number, _)) => numbers.push(number),
            Err(error) => {
                assert_eq!(error.kind(), ErrorKind::Damaged, "{error}");
                let Range { start, end } = reader.last_damage().unwrap();
                assert_eq!(error.offset(), Some(start));
                let len = format!("skipped {} bytes", end - start);
                assert!(error.to_string().contains(&len), "{error}");
                stretches.push(start as usize..end as usize);
            }
        }
    }
    (numbers, stretches)
}

pub fn numbers<const N: usize>(ranges: [Range<u32>; N]) -> Vec<u32> {
    ranges.into_iter().flatten().collect()
}

pub fn flipped(file: &[u8], bit: usize) -> Vec<u8> {
    let mut file = file.to_vec();
    file[bit / 8] ^= 1 << (bit % 8);
    file
}

/// A file of the one record 1, in whose message `inner` stands verbatim, from the start of a byte.
pub fn file_holding(inner: &[u8]) -> Vec<u8> {
    // Noise keeps the bytes from being coded, and one of the shifts makes up for their alignment.
    let mut files = (0..200).map(|seed| {
        let bytes = [&noise(seed, 60)[..], inner, &[0]].concat();
        let shift = |pair: &[u8]| (u16::from_be_bytes([pair[0], pair[1]]) >> (seed % 8)) as u8;
        let shifted = ByteBuf::from(Vec::from_iter(bytes.windows(2).map(shift)));
        let mut writer = RecordWriter::new(Vec::new());
        writer.write(&(1, shifted)).unwrap();
        writer.finish().unwrap()
    });
    let holds =
        |file: &Vec<u8>| (blocks(file)[0].messages.windows(inner.len())).any(|it| it == inner);
    files.find(holds).expect("the encoder wrote none verbatim")
}

pub fn noise(seed: u64, len: usize) -> ByteBuf {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    ByteBuf::from(bytes)
}
