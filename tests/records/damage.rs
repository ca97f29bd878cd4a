//! Files that are appended to, joined, cut and damaged.

use std::ops::Range;

use serde_elias::ErrorKind::{self, ChecksumMismatch, UnexpectedEnd};
use serde_elias::adaptive::RecordReader;

use crate::common::heap;
use crate::reference::{Block, blocks, version_2};
use crate::support::{Record, file_holding, flipped, noise, numbers, read, record, run, salvage};

/// Records 0 to 11, each in the block of its number, in several segments.
fn sample() -> (Vec<u8>, Vec<Block>) {
    let file = run(0..12, 40);
    let blocks = blocks(&file);
    assert!(blocks.len() == 13 && (2..6).contains(&blocks[12].segment));
    (file, blocks)
}

fn whole_before(blocks: &[Block], len: usize) -> u32 {
    let whole = blocks.iter().filter(|block| block.place.end <= len);
    whole.filter(|block| !block.messages.is_empty()).count() as u32
}

#[test]
fn joined_files_read_back_whole() {
    let file = [run(0..5, 30), run(5..5, 30), run(5..9, u64::MAX)].concat();
    assert_eq!(read(&file), (numbers([0..9]), None));
    assert_eq!(salvage(&file), (numbers([0..9]), vec![]));
}

#[test]
fn any_damaged_bit_is_an_error_after_the_intact_blocks() {
    let (file, blocks) = sample();
    for bit in 0..file.len() * 8 {
        let (found, error) = read(&flipped(&file, bit));
        assert_eq!(found, numbers([0..whole_before(&blocks, bit / 8)]));
        let is_header = |block: &Block| {
            block.link.is_some() && (block.place.start..block.place.start + 3).contains(&(bit / 8))
        };
        assert!(error.is_some());
        assert!(error == Some(ChecksumMismatch) || blocks.iter().any(is_header));
    }
}

#[test]
fn any_damaged_bit_costs_the_rest_of_its_segment() {
    let (file, blocks) = sample();
    for (index, block) in blocks.iter().enumerate() {
        let next = blocks.iter().find(|next| next.segment > block.segment);
        let end = next.map_or(file.len(), |next| next.place.start);
        let kept = numbers([0..index as u32, whole_before(&blocks, end)..12]);
        for bit in block.place.start * 8..block.place.end * 8 {
            let (found, stretches) = salvage(&flipped(&file, bit));
            assert_eq!(found, kept, "bit {bit}");
            assert_eq!(stretches, [block.place.start..end], "bit {bit}");
        }
    }
}

#[test]
fn neighbouring_damage_is_one_stretch_and_other_damage_another() {
    let mut runs: Vec<Vec<u8>> = (0..5).map(|n| run(n..n + 1, 0)).collect();
    for damaged in [0, 1, 3] {
        runs[damaged][9] ^= 1;
    }
    let start = |index: usize| runs[..index].concat().len();
    let stretches = vec![0..start(2), start(3)..start(4)];
    assert_eq!(salvage(&runs.concat()), (vec![2, 4], stretches));
}

#[test]
fn a_cut_file_differs_from_a_finished_one() {
    let (file, blocks) = sample();
    for len in 0..=file.len() {
        let is_between = |block: &Block| {
            block.place.end == len || block.link.is_some() && block.place.start + 3 == len
        };
        let is_clean = len == 0 || blocks.iter().any(is_between);
        let kept = numbers([0..whole_before(&blocks, len)]);
        let error = (!is_clean).then_some(UnexpectedEnd);
        assert_eq!(read(&file[..len]), (kept, error));

        let mut reader = RecordReader::<_, Record>::new(&file[..len]);
        reader.by_ref().for_each(drop);
        assert_eq!(reader.is_finished(), len == file.len());
        if is_clean {
            assert_eq!(reader.unfinished_runs() == 0, len % file.len() == 0);
        }
    }
}

#[test]
fn a_run_that_was_cut_between_blocks_is_counted_after_another_follows() {
    let (file, blocks) = sample();
    let file = [&file[..blocks[4].place.end], &run(5..7, 0)].concat();
    let mut reader = RecordReader::<_, Record>::new(&file[..]);
    assert_eq!(reader.by_ref().map(Result::unwrap).count(), 7);
    assert!(reader.is_finished());
    assert_eq!(reader.unfinished_runs(), 1);
    assert_eq!(reader.segments(), blocks[4].segment as u64 + 3);
}

#[test]
fn two_crashes_at_any_bytes_lose_no_whole_block() {
    let (first, first_blocks) = sample();
    let second = run(20..23, 25);
    let (second_blocks, third) = (blocks(&second), run(30..32, 0));
    for a in 0..=first.len() {
        for b in 0..=second.len() {
            let file = [&first[..a], &second[..b], &third].concat();
            // A lost last byte that equals the next header's first is as good as there.
            let whole = |file: &[u8], blocks, len| {
                whole_before(blocks, len + usize::from(file.get(len) == Some(&0xe1)))
            };
            let kept = [
                0..whole(&first, &first_blocks, a),
                20..20 + whole(&second, &second_blocks, b),
                30..32,
            ];
            let (found, stretches) = salvage(&file);
            assert_eq!(found, numbers(kept), "{a} {b}");
            assert!(stretches.len() <= 2);
        }
    }
}

#[test]
fn a_header_that_completes_a_cut_block_is_still_found() {
    let file = run(0..3000, u64::MAX);
    let blocks = blocks(&file);
    let ends = blocks.iter().map(|block| block.place.end);
    let (index, end) = (ends.enumerate())
        .find(|&(_, end)| file[end - 1] == 0xe1)
        .unwrap();
    let file = [&file[..end - 1], &run(5000..5002, 0)].concat();
    let kept = numbers([0..index as u32 + 1, 5000..5002]);
    assert_eq!(salvage(&file), (kept, vec![]));
}

#[test]
fn a_missing_repeated_or_reordered_block_is_an_error() {
    let (file, blocks) = sample();
    let parts: Vec<&[u8]> = (blocks.iter().map(|block| &file[block.place.clone()])).collect();
    for index in 1..12 {
        let (mut missing, mut repeated, mut swapped) =
            (parts.clone(), parts.clone(), parts.clone());
        missing.remove(index);
        repeated.insert(index, parts[index]);
        swapped.swap(index, index + 1);
        for (parts, intact) in [(missing, index), (repeated, index + 1), (swapped, index)] {
            let intact = numbers([0..intact as u32]);
            assert_eq!(read(&parts.concat()), (intact, Some(ChecksumMismatch)));
        }
    }
}

#[test]
fn a_missing_segment_is_an_empty_stretch_unless_it_is_the_first() {
    let file = run(0..3, 0);
    let Range { start, end } = blocks(&file)[1].place;
    let holed = [&file[..start], &file[end..]].concat();
    assert_eq!(salvage(&holed), (vec![0, 2], vec![start..start]));
    assert_eq!(read(&file[start..]), (vec![1, 2], None));
}

#[test]
fn a_file_inside_a_record_is_never_read_as_records() {
    let next = run(0..1, 0);
    for inner in [run(900..902, 0), crate::version_1::small()] {
        let file = file_holding(&inner);
        for at in 0..file.len() {
            for outer in [&flipped(&file, at * 8), &file[..at]] {
                assert!(salvage(outer).0.iter().all(|&found| found == 1));
                let (found, _) = salvage(&[outer, &next].concat());
                assert!(found == [0] || found == [1, 0], "{found:?}");
            }
        }
    }
}

#[test]
fn an_intact_block_that_does_not_decode_costs_its_segment() {
    let good = &blocks(&run(0..1, 0))[0].messages;
    let (forged, _) = version_2(0, &[&[0; 40], good]);
    let file = [&forged[..], &run(1..2, 0)].concat();
    assert_eq!(salvage(&file), (vec![1], vec![0..forged.len()]));
    assert!(matches!(read(&file), (found, Some(_)) if found.is_empty()));
}

#[test]
fn other_files_and_later_versions_are_named() {
    let message = serde_elias::adaptive::to_bytes(&record(1)).unwrap();
    for (file, kind, text) in [
        (&message[..], ErrorKind::InvalidHeader, "from_bytes"),
        (b"{}\n", ErrorKind::InvalidHeader, "another format"),
        (b"\xe1\x1b\x03", ErrorKind::UnsupportedVersion, "version 3"),
    ] {
        let mut reader = RecordReader::<_, Record>::new(file);
        let error = reader.next().unwrap().unwrap_err();
        assert_eq!(error.kind(), kind);
        assert!(error.to_string().contains(text), "{error}");
        let after_a_run = [&run(0..1, 0), file].concat();
        assert_eq!(read(&after_a_run), (vec![0], Some(kind)));
    }
}

#[test]
fn skipping_takes_flat_memory() {
    let file = [&noise(1, 2 << 20)[..], &run(0..2, 0)].concat();
    let usage = heap::measure(|| assert_eq!(salvage(&file), (vec![0, 1], vec![0..2 << 20])));
    assert!(usage.peak_bytes < 1 << 20, "{usage:?}");
}
