//! Record files, on disks and sockets.

use std::io::{self, Read};

use crate::common::rich::Rich;
use crate::common::{Broken, Miscounted, Trickle, io_source, kind, socket_pair};
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Options, Result};

/// The header, then four blocks of three records, numbered from zero.
fn parts() -> Vec<Vec<u8>> {
    let mut file = Vec::new();
    let mut writer = RecordWriter::new(&mut file);
    for number in 0..12 {
        writer.write(&(number, "text")).unwrap();
        if number % 3 == 2 {
            writer.flush().unwrap();
        }
    }
    drop(writer);
    let mut parts = vec![file.drain(..3).collect()];
    while let Some(&len) = file.first() {
        parts.push(file.drain(..usize::from(len) + 10).collect());
    }
    assert_eq!(parts.len(), 5);
    parts
}

/// How many records were read, all of them right, and the error after them.
fn read(file: &[u8]) -> (usize, Option<ErrorKind>) {
    let mut records: Vec<Result<(usize, String)>> = RecordReader::new(file).collect();
    let error = records
        .last()
        .and_then(|last| Some(last.as_ref().err()?.kind()));
    records.truncate(records.len() - usize::from(error.is_some()));
    for (number, record) in records.iter().enumerate() {
        assert_eq!(record.as_ref().unwrap(), &(number, "text".into()));
    }
    (records.len(), error)
}

#[test]
fn many_blocks_round_trip_through_any_reader() {
    let values = Rich::samples(2500);
    let mut writer = RecordWriter::new(Vec::new());
    values.iter().for_each(|value| writer.write(value).unwrap());
    let file = writer.finish().unwrap();
    assert!(file.len() > 100_000);
    assert!(
        RecordReader::new(Trickle::new(&file))
            .collect::<Result<Vec<Rich>>>()
            .unwrap()
            == values
    );
}

#[test]
fn any_damaged_bit_is_an_error_after_the_intact_blocks() {
    let parts = parts();
    for (index, part) in parts.iter().enumerate() {
        for bit in 0..part.len() * 8 {
            let mut damaged = parts.clone();
            damaged[index][bit / 8] ^= 1 << (bit % 8);
            let (count, error) = read(&damaged.concat());
            assert_eq!(count, index.saturating_sub(1) * 3);
            assert!(error.is_some() && (index == 0 || error == Some(ErrorKind::ChecksumMismatch)));
        }
    }
}

#[test]
fn the_end_between_blocks_differs_from_the_end_inside_one() {
    let parts = parts();
    for (index, part) in parts.iter().enumerate() {
        for len in 0..part.len() {
            let file = [&parts[..index].concat(), &part[..len]].concat();
            let error = (len > 0).then_some(ErrorKind::UnexpectedEnd);
            assert_eq!(read(&file), (index.saturating_sub(1) * 3, error));
        }
    }
    assert_eq!(read(&parts.concat()), (12, None));
}

#[test]
fn a_missing_repeated_or_reordered_block_is_an_error() {
    let parts = parts();
    for (order, intact) in [
        (&[0, 2, 3][..], 0),
        (&[0, 1, 3, 4], 3),
        (&[0, 1, 3, 2], 3),
        (&[0, 1, 2, 2], 6),
    ] {
        let file: Vec<u8> = order
            .iter()
            .flat_map(|&index| parts[index].clone())
            .collect();
        assert_eq!(read(&file), (intact, Some(ErrorKind::ChecksumMismatch)));
    }
}

#[test]
fn a_flushed_record_arrives_without_waiting_for_the_next() {
    let (sender, receiver) = socket_pair();
    sender.set_nodelay(true).unwrap();
    let mut writer = RecordWriter::new(sender);
    let mut reader = RecordReader::<_, Rich>::new(receiver);
    for pair in Rich::samples(60).chunks(2) {
        for value in pair {
            writer.write(value).unwrap();
            writer.flush().unwrap();
        }
        for value in pair {
            assert_eq!(&reader.next().unwrap().unwrap(), value);
        }
    }
    drop(writer);
    assert!(reader.next().is_none());
}

#[test]
fn a_write_error_is_reported_and_stays() {
    let full = io::ErrorKind::StorageFull;
    let mut writer = RecordWriter::new(Broken(full));
    writer.write(&1).unwrap();
    assert_eq!(io_source(&writer.flush().unwrap_err()), full);
    assert_eq!(kind(writer.write(&2)), ErrorKind::Poisoned);
    assert_eq!(kind(writer.finish().map(drop)), ErrorKind::Poisoned);

    let mut writer = RecordWriter::new(Broken(full));
    assert_eq!(
        io_source(&writer.write(&"x".repeat(50_000)).unwrap_err()),
        full
    );

    let mut writer = RecordWriter::new(io::BufWriter::new(Broken(full)));
    writer.write(&1).unwrap();
    assert_eq!(io_source(&writer.finish().map(drop).unwrap_err()), full);
}

#[test]
fn a_read_error_is_the_source() {
    let file = parts().concat();
    let reset = io::ErrorKind::ConnectionReset;
    for len in 0..=file.len() {
        let reader = RecordReader::<_, (u8, String)>::new(file[..len].chain(Broken(reset)));
        assert_eq!(io_source(&reader.last().unwrap().unwrap_err()), reset);
    }
}

#[test]
fn records_before_a_bad_one_or_a_drop_are_kept() {
    let mut file = Vec::new();
    let mut writer = RecordWriter::new(&mut file);
    writer.write(&(0, "text")).unwrap();
    assert!(
        writer
            .write(&Miscounted {
                declared: 2,
                yielded: 1
            })
            .is_err()
    );
    assert_eq!(kind(writer.write(&(1, "text"))), ErrorKind::Poisoned);
    drop(writer);
    assert_eq!(read(&file), (1, None));
}

#[test]
fn blocks_stay_within_the_size_limit() {
    let options = Options::new().max_message_bytes(40);
    let mut writer = RecordWriter::with_options(Vec::new(), options);
    (0..500u64).for_each(|number| writer.write(&number.pow(7)).unwrap());
    assert_eq!(kind(writer.write(&"x".repeat(100))), ErrorKind::SizeLimit);
    let file = writer.finish().unwrap();
    let numbers = RecordReader::<_, u64>::with_options(&file[..], options);
    assert!(
        numbers
            .map(Result::unwrap)
            .eq((0..500u64).map(|number| number.pow(7)))
    );

    let mut strict = RecordReader::<_, u64>::with_options(&file[..], options.max_message_bytes(9));
    assert_eq!(kind(strict.next().unwrap()), ErrorKind::SizeLimit);
}
