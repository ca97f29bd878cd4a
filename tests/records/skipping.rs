//! Records that are passed over, or read as another type.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer};
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Result};

use crate::common::{Broken, io_source, kind};
use crate::reference::blocks;
use crate::support::{Record, flipped, run};

/// A header, and the rows 1, 2 and 3.
fn table() -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new());
    writer.write(&("title", ["a", "b"])).unwrap();
    (1..=3).for_each(|row| writer.write(&row).unwrap());
    writer.finish().unwrap()
}

fn rows(file: &[u8]) -> RecordReader<&[u8], u32> {
    RecordReader::new(file)
}

/// The items as `next` gives them and as `fold` does. `Skip` calls `nth` differently in each.
fn both_ways<I: Iterator>(items: impl Fn() -> I) -> [Vec<I::Item>; 2] {
    let (mut stepping, mut folded) = (items(), Vec::new());
    items().for_each(|item| folded.push(item));
    [std::iter::from_fn(|| stepping.next()).collect(), folded]
}

#[test]
fn a_skipped_record_need_not_fit_the_type() {
    let file = table();
    for count in 1..6 {
        let expected = Vec::from_iter(count as u32..=3);
        for items in both_ways(|| rows(&file).skip(count)) {
            assert_eq!(Result::<Vec<_>>::from_iter(items).unwrap(), expected);
        }
        let collected: Result<Vec<_>> = rows(&file).by_ref().skip(count).collect();
        assert_eq!(collected.unwrap(), expected);
        assert_eq!(rows(&file).skip(count).count(), expected.len());
        let nth = rows(&file).nth(count).transpose().unwrap();
        assert_eq!(nth, expected.first().copied());
    }
    let twice = file.repeat(2);
    let strided = rows(&twice).skip(1).step_by(2).map(Result::unwrap);
    assert_eq!(Vec::from_iter(strided), [1, 3, 1, 3]);
    assert_eq!(kind(rows(&twice).nth(4).unwrap()), ErrorKind::Custom);
}

#[test]
fn damage_among_skipped_records_is_reported() {
    let intact = run(0..6, 0);
    let file = flipped(&intact, blocks(&intact)[2].place.end * 8 - 1);
    let reader = || RecordReader::<_, Record>::new(&file[..]);
    let outline = |item: Result<Record>| item.map(|(n, _)| n).map_err(|error| error.kind());
    for count in 0..9 {
        for items in both_ways(|| reader().skip(count).map(outline)) {
            assert_eq!(items.last(), Some(&Err(ErrorKind::ChecksumMismatch)));
        }
        for items in both_ways(|| reader().skip_damage().skip(count).map(outline)) {
            assert!(items.contains(&Err(ErrorKind::Damaged)), "{count}");
            let expected = (count as u32..6).filter(|&number| number != 2);
            assert!(items.into_iter().flatten().eq(expected), "{count}");
        }
        let mut strided = reader().skip_damage().step_by(count + 1).map(outline);
        assert!(strided.any(|item| item == Err(ErrorKind::Damaged)));
        assert!(strided.take(99).count() < 9);
    }
}

#[test]
fn each_skipped_stretch_keeps_its_offsets() {
    let intact = run(0..6, 0);
    let places = [1, 3].map(|index| blocks(&intact)[index].place.clone());
    let file = (places.iter()).fold(intact, |file, place| flipped(&file, place.end * 8 - 1));
    let mut reader = RecordReader::<_, Record>::new(&file[..]).skip_damage();
    assert_eq!(reader.nth(4).unwrap().unwrap().0, 4);
    for place in places {
        assert_eq!(kind(reader.next().unwrap()), ErrorKind::Damaged);
        let stretch = place.start as u64..place.end as u64;
        assert_eq!(reader.last_damage(), Some(stretch));
    }
    assert_eq!(reader.next().unwrap().unwrap().0, 5);
}

#[test]
fn a_read_error_among_skipped_records_is_reported() {
    let reset = std::io::ErrorKind::ConnectionReset;
    for items in both_ways(|| RecordReader::<_, u32>::new(Broken(reset)).skip(2)) {
        assert_eq!(io_source(items[0].as_ref().unwrap_err()), reset);
    }
}

struct Times(u32);

impl<'de> DeserializeSeed<'de> for Times {
    type Value = u32;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<u32, D::Error> {
        Ok(u32::deserialize(deserializer)? * self.0)
    }
}

#[test]
fn each_record_can_be_read_as_its_own_type_or_with_a_seed() {
    let file = table();
    let mut reader = rows(&file);
    let (title, columns): (String, Vec<char>) = reader.next_as().unwrap().unwrap();
    assert_eq!((&title[..], &columns[..]), ("title", &['a', 'b'][..]));
    assert_eq!(reader.next_seed(Times(10)).unwrap().unwrap(), 10);
    assert_eq!(reader.try_next_seed(Times(100)).unwrap(), Some(200));
    assert_eq!(reader.try_next_seed(PhantomData).unwrap(), Some(3.0));
    assert!(reader.next_seed(Times(1)).is_none() && reader.is_finished());
}

#[test]
fn a_record_that_a_seed_refuses_can_be_read_past() {
    let file = table();
    let mut reader = rows(&file);
    assert_eq!(kind(reader.try_next_seed(Times(2))), ErrorKind::Custom);
    assert_eq!(reader.try_next_seed(Times(2)).unwrap(), Some(2));
}
