//! Version 1 files, framed here around messages that its encoder wrote.

use serde_elias::adaptive::RecordReader;
use serde_elias::{ErrorKind, Options};

use crate::common::{kind, unhex};
use crate::reference::{crc32, version_1};
use crate::support::{Record, flipped, numbers, read, run, salvage};

const PAYLOAD_LEN: usize = 269;

/// Records 900 to 902.
fn small_messages() -> [Vec<u8>; 3] {
    ["4400a2294015804006", "6fc200", "a008"].map(unhex)
}

pub fn small() -> Vec<u8> {
    version_1(&[&small_messages().concat()])
}

/// Records 100 to 102, a block each. The second ends with `payload`, verbatim.
pub fn holding(payload: &[u8]) -> (Vec<u8>, [usize; 3]) {
    let mut middle = unhex("6af2360700");
    middle.resize(middle.len() + PAYLOAD_LEN - payload.len(), 0xaa);
    middle.extend(payload);
    let blocks = [
        &unhex("4400a229403c0d0066020200")[..],
        &middle,
        &unhex("a050"),
    ];
    let ends = [1, 2, 3].map(|count| version_1(&blocks[..count]).len());
    (version_1(&blocks), ends)
}

#[test]
fn appended_files_and_mixed_versions_read_back_whole() {
    let (old, empty, new) = (holding(b"").0, version_1(&[]), run(0..2, 0));
    let file = [&old[..], &small(), &empty, &new, &old, &empty].concat();
    let all = numbers([100..103, 900..903, 0..2, 100..103]);
    assert_eq!(read(&file), (all.clone(), None));
    assert_eq!(salvage(&file), (all, vec![]));
}

#[test]
fn the_end_between_blocks_differs_from_the_end_inside_one() {
    let (file, ends) = holding(b"");
    for len in 0..=file.len() {
        let whole = ends.iter().filter(|&&end| end <= len).count() as u32;
        let is_clean = len == 0 || len == 3 || ends.contains(&len);
        let error = (!is_clean).then_some(ErrorKind::UnexpectedEnd);
        assert_eq!(read(&file[..len]), (numbers([100..100 + whole]), error));
    }
    let mut reader = RecordReader::<_, Record>::new(&file[..]);
    assert_eq!(reader.by_ref().count(), 3);
    assert!(!reader.is_finished() && reader.unfinished_runs() == 0);
}

#[test]
fn a_length_that_looks_like_a_header_is_a_length() {
    // A record that repeats the last is one byte.
    let first = unhex("4400a229403c0800c0");
    for version in [1, 2] {
        let len = u32::from_le_bytes([0xe1, 0x1b, version, 0]) as usize;
        let file = version_1(&[&first, &vec![0x80; len]]);
        let records = RecordReader::<_, Record>::new(&file[..]);
        assert_eq!(records.map(Result::unwrap).count(), len + 1);
    }
}

#[test]
fn a_file_cut_at_any_byte_can_be_appended_to() {
    let (file, ends) = holding(b"");
    let runs = [
        (small(), 900..903),
        (run(0..1, 0), 0..1),
        (run(0..30, 40), 0..30),
    ];
    for (next, added) in runs {
        for len in 0..=file.len() {
            let whole = ends.iter().filter(|&&end| end <= len).count() as u32;
            let (found, stretches) = salvage(&[&file[..len], &next].concat());
            assert_eq!(found, numbers([100..100 + whole, added.clone()]), "{len}");
            let is_between = len == 0 || len == 3 || ends.contains(&len);
            let start = ends.into_iter().rfind(|&end| end <= len).unwrap_or(0);
            let lost = (!is_between).then_some(start..len);
            assert_eq!(stretches, Vec::from_iter(lost), "{len}");
        }
    }
}

#[test]
fn a_file_inside_a_damaged_block_is_not_read_as_records() {
    for inner in [small(), run(900..901, 0)] {
        let (file, ends) = holding(&inner);
        let mut whole = RecordReader::<_, Record>::new(&file[..]);
        assert!(whole.nth(1).unwrap().unwrap().1.ends_with(&inner));

        // The block that holds it may be the last, or not.
        for file in [&file[..], &file[..ends[1]]] {
            let is_filler = |bit: &usize| file[bit / 8] == 0xaa && bit % 100 > 0;
            for bit in (0..file.len() * 8).filter(|bit| !is_filler(bit)) {
                let whole = ends.iter().filter(|&&end| end <= bit / 8).count() as u32;
                let start = whole.checked_sub(1).map_or(0, |last| ends[last as usize]);
                for (next, added) in [(vec![], 0..0), (run(0..2, 0), 0..2), (small(), 900..903)] {
                    let (found, stretches) = salvage(&[flipped(file, bit), next].concat());
                    assert_eq!(found, numbers([100..100 + whole, added]), "bit {bit}");
                    assert_eq!(stretches, [start..file.len()], "bit {bit}");
                }
            }
        }
    }
}

#[test]
fn a_file_inside_a_cut_block_is_not_read_as_records() {
    let new = run(900..901, 0);
    for (inner, block_ends) in [
        (small(), vec![small().len()]),
        (new.clone(), vec![new.len() - 6, new.len()]),
    ] {
        let (file, ends) = holding(&inner);
        let inner_start = ends[1] - 4 - inner.len();
        for len in ends[0]..ends[1] {
            // These are the very bytes of a file that was cut before the inner one, and appended to.
            if block_ends.iter().any(|end| inner_start + end == len) {
                continue;
            }
            assert_eq!(salvage(&file[..len]).0, [100], "{len}");
            let appended = [&file[..len], &run(0..9, 0)].concat();
            assert_eq!(salvage(&appended).0, numbers([100..101, 0..9]), "{len}");
        }
    }
}

#[test]
fn the_size_limit_judges_records_and_not_their_block() {
    let file = small();
    let limited = |bytes| {
        let options = Options::new().max_message_bytes(bytes);
        RecordReader::<_, Record>::with_options(&file[..], options)
    };
    assert_eq!(limited(9).map(Result::unwrap).count(), 3);
    assert_eq!(kind(limited(8).next().unwrap()), ErrorKind::SizeLimit);
}

/// If each of these lengths were summed, that would be 400 GB.
#[test]
fn forged_headers_do_not_make_the_search_quadratic() {
    let mut forged = vec![0xe1, 0x1b, 1, 0, 0, 0x20, 0];
    forged.extend(&crc32(0, &forged).to_le_bytes()[..2]);
    let file = [forged.repeat(440_000), run(0..2, 0)].concat();
    assert_eq!(salvage(&file), (vec![0, 1], vec![0..9 * 440_000]));
}
