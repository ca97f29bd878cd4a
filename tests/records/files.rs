//! Record files, on disks and sockets.

use std::io::{self, Read};

use crate::common::rich::Rich;
use crate::common::{Broken, Miscounted, Trickle, io_source, kind, socket_pair};
use crate::support::{Record, noise, numbers, read, record, run};
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Options, Result};

#[test]
fn many_blocks_round_trip_through_any_reader() {
    let values = Rich::samples(3500);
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
        io_source(&writer.write(&noise(0, 50_000)).unwrap_err()),
        full
    );

    let mut writer = RecordWriter::new(io::BufWriter::new(Broken(full)));
    writer.write(&1).unwrap();
    assert_eq!(io_source(&writer.finish().map(drop).unwrap_err()), full);
}

#[test]
fn a_read_error_is_the_source() {
    let file = run(0..12, 40);
    let reset = io::ErrorKind::ConnectionReset;
    for len in 0..=file.len() {
        let reader = RecordReader::<_, Record>::new(file[..len].chain(Broken(reset)));
        assert_eq!(io_source(&reader.last().unwrap().unwrap_err()), reset);
    }
}

#[test]
fn a_record_that_fails_to_encode_is_left_out() {
    let bad = Miscounted {
        declared: 2,
        yielded: 1,
    };
    let mut writer = RecordWriter::new(Vec::new());
    for number in 0..6 {
        for _ in 0..(number + 1) % 3 {
            assert_eq!(kind(writer.write(&(9, &bad))), ErrorKind::LengthMismatch);
        }
        writer.write(&record(number)).unwrap();
    }
    assert!(writer.write(&bad).is_err());
    assert_eq!(read(&writer.finish().unwrap()), (numbers([0..6]), None));
}

#[test]
fn a_dropped_writer_keeps_its_records_and_leaves_the_file_unfinished() {
    let mut file = Vec::new();
    RecordWriter::new(&mut file).write(&record(0)).unwrap();
    let mut reader = RecordReader::<_, Record>::new(&file[..]);
    assert_eq!(reader.next().unwrap().unwrap(), record(0));
    assert!(reader.next().is_none() && !reader.is_finished());
}

#[test]
fn a_writer_can_move_on_to_another_file() {
    let mut writer = RecordWriter::new(Vec::new());
    let mut files = Vec::new();
    for number in 0..3 {
        writer.write(&record(number)).unwrap();
        writer.finish_run().unwrap();
        assert_eq!(writer.get_ref(), &run(number..number + 1, u64::MAX));
        files.push(std::mem::take(writer.get_mut()));
    }
    assert_eq!(read(&files.concat()), (numbers([0..3]), None));
}

#[test]
fn the_reader_takes_nothing_past_its_block() {
    let mut writer = RecordWriter::new(Vec::new());
    for seed in 0..300 {
        writer.write(&noise(seed, seed as usize * 3)).unwrap();
        writer.flush().unwrap();
    }
    let file = writer.finish().unwrap();
    let mut reader = RecordReader::<_, serde_bytes::ByteBuf>::new(&file[..]);
    for block in &crate::reference::blocks(&file)[..300] {
        reader.next().unwrap().unwrap();
        assert_eq!(reader.get_ref().len(), file.len() - block.place.end);
    }
    assert!(reader.next().is_none() && reader.into_inner().is_empty());
}

#[test]
fn the_writer_and_the_reader_hold_each_record_to_the_size_limit() {
    let options = Options::new().max_message_bytes(40);
    let mut writer = RecordWriter::with_options(Vec::new(), options);
    (0..250u64).for_each(|number| writer.write(&number.pow(7)).unwrap());
    assert_eq!(kind(writer.write(&noise(0, 100))), ErrorKind::SizeLimit);
    (250..500u64).for_each(|number| writer.write(&number.pow(7)).unwrap());
    let file = writer.finish().unwrap();
    let numbers = RecordReader::<_, u64>::with_options(&file[..], options);
    assert!(
        numbers
            .map(Result::unwrap)
            .eq((0..500u64).map(|number| number.pow(7)))
    );
}

#[test]
fn a_reader_judges_records_whatever_limit_their_writer_had() {
    let mut writer = RecordWriter::new(Vec::new());
    for (number, len) in (0u32..).zip([30_000, 40_000, 10, 70_000, 10, 200_000, 10]) {
        writer.write(&(number, noise(number.into(), len))).unwrap();
    }
    let file = [writer.finish().unwrap(), run(7..8, 0)].concat();
    let options = Options::new().max_message_bytes(64 << 10);
    let reader = || RecordReader::<_, Record>::with_options(&file[..], options);
    let outline = |item: Result<Record>| item.map(|(n, _)| n).map_err(|error| error.kind());
    let strict = [Ok(0), Ok(1), Ok(2), Err(ErrorKind::SizeLimit)];
    assert_eq!(reader().map(outline).collect::<Vec<_>>(), strict);
    let found: Vec<_> = reader().skip_damage().map(outline).collect();
    assert_eq!(found[..4], strict);
    assert_eq!(found[4..], [Ok(4), Err(ErrorKind::Damaged), Ok(7)]);
}

#[test]
fn a_record_that_does_not_fit_the_type_can_be_read_past() {
    let mut writer = RecordWriter::new(Vec::new());
    for number in 0..6 {
        match number % 3 {
            1 => writer.write(&("one", [[number; 4]; 4])).unwrap(),
            _ => writer.write(&record(number)).unwrap(),
        }
    }
    let file = writer.finish().unwrap();
    assert!(matches!(read(&file), (found, Some(_)) if found == [0]));

    let expected = [Some(0), None, Some(2), Some(3), None, Some(5)];
    let number = |item: Result<Record>| item.ok().map(|(number, _)| number);
    let mut reader = RecordReader::new(&file[..]);
    let items = std::iter::from_fn(|| reader.try_next().transpose());
    assert!(items.map(number).eq(expected));
    let skipping = RecordReader::new(&file[..]).skip_damage();
    assert!(skipping.map(number).eq(expected));
}
