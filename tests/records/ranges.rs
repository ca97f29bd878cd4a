//! Readers of byte ranges.

use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::ops::Range;

use fastrand::Rng;
use serde_elias::adaptive::{RecordReader, RecordWriter};
use serde_elias::{ErrorKind, Options, Result};

use crate::common::io_source;
use crate::reference::{blocks, version_2};
use crate::support::{Record, file_holding, flipped, noise, numbers, run};
use crate::tiling::{Item, Report, ranges};
use crate::version_1::{holding, small};

const OPTIONS: Options = Options::new();

fn in_range(file: &[u8], range: Range<u64>) -> RecordReader<Cursor<&[u8]>, Record> {
    RecordReader::new(Cursor::new(file)).range(range).unwrap()
}

fn numbers_in(file: &[u8], range: Range<u64>) -> Vec<u32> {
    in_range(file, range).map(|item| item.unwrap().0).collect()
}

/// The records up to the first error, and that error.
fn until_error(items: impl Iterator<Item = Result<Record>>) -> Vec<Result<Record, String>> {
    let mut items = Vec::from_iter(items.map(|item| item.map_err(|error| error.to_string())));
    items.truncate(1 + items.iter().take_while(|item| item.is_ok()).count());
    items
}

#[track_caller]
fn assert_adds_up(file: &[u8], cuts: &[u64]) {
    let whole = Report::of_whole(file, OPTIONS);
    assert_eq!(Report::of_ranges(file, OPTIONS, cuts), whole, "{cuts:?}");
    let strict = (ranges(file, cuts).into_iter()).flat_map(|range| in_range(file, range));
    let whole = until_error(RecordReader::new(file));
    assert_eq!(until_error(strict), whole, "{cuts:?}");
}

/// Cuts the file in two at each byte, and into single bytes.
#[track_caller]
fn assert_adds_up_at_every_cut(file: &[u8]) {
    let all = Vec::from_iter(0..=file.len() as u64);
    all.iter().for_each(|&cut| assert_adds_up(file, &[cut]));
    assert_adds_up(file, &all);
}

#[test]
fn a_range_has_the_records_of_the_segments_that_start_in_it() {
    let file = run(0..12, 40);
    let blocks = blocks(&file);
    let segment_start = |number: &u32| {
        let segment = blocks[*number as usize].segment;
        let first = blocks.iter().find(|block| block.segment == segment);
        first.unwrap().place.start as u64
    };
    let mut rng = Rng::with_seed(1);
    for start in 0..file.len() as u64 + 2 {
        for end in [start, start + 1, rng.u64(..300), u64::MAX] {
            let expected = (0..12).filter(|number| (start..end).contains(&segment_start(number)));
            assert_eq!(numbers_in(&file, start..end), Vec::from_iter(expected));
        }
    }
    assert!(numbers_in(&file, u64::MAX - 1..u64::MAX).is_empty());
    assert!(numbers_in(&[], 0..9).is_empty());
}

#[test]
fn runs_that_are_finished_unfinished_or_empty_add_up() {
    let long = run(0..6, 30);
    let unfinished = &long[..blocks(&long)[3].place.end];
    let (empty, header) = (run(0..0, 0), &long[..3]);
    for last in [&long[..], unfinished, header, &long[..20]] {
        assert_adds_up_at_every_cut(&[unfinished, &empty, header, &long, last].concat());
    }
}

#[test]
fn a_missing_segment_is_reported_once_even_at_the_edge_of_a_range() {
    let file = run(0..3, 0);
    let Range { start, end } = blocks(&file)[1].place;
    let holed = [&file[..start], &file[end..]].concat();
    let edge = start as u64;
    let report = Report::of_ranges(&holed, OPTIONS, &[edge]);
    assert!(matches!(&report.items[1], Item::Damage(stretch, _) if *stretch == (edge..edge)));
    assert_adds_up_at_every_cut(&holed);
}

#[test]
fn a_header_that_completes_a_cut_block_starts_a_range() {
    let first = (0..)
        .map(|number| run(number..number + 1, 0))
        .find(|file| file.ends_with(&[0xe1]))
        .unwrap();
    assert_adds_up_at_every_cut(&[&first[..first.len() - 1], &run(0..2, 0)].concat());
}

/// Runs of version 2 that are joined, cut and damaged in every way.
fn battered(rng: &mut Rng) -> Vec<u8> {
    let mut file = Vec::new();
    for _ in 0..rng.usize(1..10) {
        let at = rng.usize(..=file.len());
        let piece = at..file.len().min(at + rng.usize(..60));
        match rng.u8(..10) {
            0 => file.truncate(at),
            1 => drop(file.drain(piece)),
            2 => file.extend_from_within(piece),
            3 => drop(file.splice(at..at, noise(rng.u64(..), piece.len()))),
            4 if at < file.len() => file = flipped(&file, at * 8 + rng.usize(..8)),
            5 => file.extend(version_2(rng.u32(..2), &[&[0; 9]]).0),
            _ => file.extend(run(0..rng.u32(..9), rng.u64(..60))),
        }
    }
    file
}

#[test]
fn ranges_of_a_damaged_file_add_up_to_one_reader() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..1500 {
        let file = battered(&mut rng);
        let cuts = Vec::from_iter((0..rng.usize(1..20)).map(|_| rng.u64(..=file.len() as u64)));
        assert_adds_up(&file, &cuts);
    }
}

#[test]
fn a_segment_that_is_over_a_limit_is_reported_once() {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(0);
    for (number, len) in (0u32..).zip([10, 40_000, 200, 10]) {
        writer.write(&(number, noise(1, len))).unwrap();
    }
    let (file, options) = (writer.finish().unwrap(), OPTIONS.max_message_bytes(100));
    let whole = Report::of_whole(&file, options);
    assert!(matches!(
        whole.items[1..3],
        [Item::Damage(..), Item::Error(..)]
    ));
    for block in blocks(&file) {
        let start = block.place.start as u64;
        let report = Report::of_ranges(&file, options, &[start, start + 1]);
        assert_eq!(report, whole);
    }
}

#[test]
fn mixed_versions_add_up() {
    let (old, new) = (holding(b"").0, run(0..4, 30));
    assert_adds_up_at_every_cut(&[&old[..], &small(), &new, &small()].concat());
    assert_adds_up_at_every_cut(&[&new[..], &old, &small(), &new].concat());
    let file = [&new[..], &small(), &new].concat();
    let start = new.len() as u64;
    assert_eq!(numbers_in(&file, start..start + 1), numbers([900..903]));
}

#[test]
fn damage_in_version_1_adds_up() {
    let file = [holding(&run(900..901, 0)).0, small(), run(0..2, 0)].concat();
    let mut rng = Rng::with_seed(3);
    for at in 0..file.len() {
        let cuts = [(); 4].map(|()| rng.u64(..=file.len() as u64));
        assert_adds_up(&flipped(&file, at * 8), &cuts);
        assert_adds_up(&[&file[..at], &small()].concat(), &cuts);
    }
    assert_adds_up_at_every_cut(&flipped(&file, 0));
}

#[test]
fn a_file_inside_a_record_starts_no_range() {
    for inner in [run(900..902, 0), small()] {
        assert_adds_up_at_every_cut(&file_holding(&inner));
        assert_adds_up_at_every_cut(&[holding(&inner).0, run(0..2, 0)].concat());
    }
}

#[test]
fn a_file_inside_version_1_after_version_2_is_read_rightly_or_is_an_error() {
    let (new, inner) = (run(0..2, 0), run(900..902, 0));
    let (old, ends) = holding(&inner);
    let file = [&new[..], &old].concat();
    let last_inner_segment = blocks(&inner)[1].place.start;
    let last_inner_header = new.len() + ends[1] - 4 - inner.len() + last_inner_segment;
    for cut in 0..=file.len() {
        if !(new.len() + 1..=last_inner_header).contains(&cut) {
            assert_adds_up(&file, &[cut as u64]);
            continue;
        }
        let error = in_range(&file, 0..cut as u64)
            .find_map(Result::err)
            .unwrap();
        assert_eq!(error.kind(), ErrorKind::UnsupportedVersion);
        assert!(error.to_string().contains("cannot be read in ranges"));
    }
}

/// Gives this many bytes, and then fails.
struct Rationed<'a>(Cursor<&'a [u8]>, usize);

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.read(buffer)?;
        self.1 = (self.1.checked_sub(len)).ok_or(io::ErrorKind::QuotaExceeded)?;
        Ok(len)
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.0.seek(position)
    }
}

#[test]
fn a_range_reads_from_its_start_to_the_first_block_of_the_next() {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(200_000);
    (0..1000u32).for_each(|n| writer.write(&(n, noise(n.into(), 1000))).unwrap());
    let file = writer.finish().unwrap();
    let mut first_blocks = blocks(&file);
    first_blocks.retain(|block| block.link.is_some());
    let next_from = |at| first_blocks.iter().find(|block| block.place.start >= at);
    for (start, end) in [
        (0, 1),
        (10, 150_000),
        (150_000, 450_000),
        (390_000, 420_000),
    ] {
        let has_segment = next_from(start).unwrap().place.start < end;
        let stop = if has_segment {
            next_from(end).unwrap().place.end
        } else {
            end
        };
        // The file's first nine bytes, and a header that may straddle the end of the range.
        let input = Rationed(Cursor::new(&file), stop - start + 9 + 2 * 3);
        let reader = RecordReader::<_, Record>::new(input).range(start as u64..end as u64);
        assert_eq!(reader.unwrap().map(Result::unwrap).count() > 0, has_segment);
    }
}

#[test]
fn a_read_error_in_the_search_for_the_first_segment_is_reported() {
    for file in [run(0..9, 0), holding(b"").0] {
        let reader = RecordReader::<_, Record>::new(Rationed(Cursor::new(&file), 12));
        let error = reader.range(50..100).unwrap_err();
        assert_eq!(io_source(&error), io::ErrorKind::QuotaExceeded);
    }
}

#[test]
fn one_reader_serves_for_ranges_in_any_order() {
    let file = run(0..3, 0);
    let mut reader = RecordReader::<_, Record>::new(Cursor::new(&file));
    for number in [2, 0, 1] {
        let start = blocks(&file)[number].place.start as u64;
        reader = reader.range(start..start + 1).unwrap();
        assert_eq!(reader.next().unwrap().unwrap().0, number as u32);
        assert!(reader.next().is_none() && reader.try_next().unwrap().is_none());
    }
}
