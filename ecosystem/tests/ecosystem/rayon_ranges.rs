//! The recipe in docs/files.md that reads a record file on all cores.

use std::io;

use serde_elias::adaptive::RecordWriter;
use serde_elias::{Error, ErrorKind};

use crate::rayon_recipe::map_ranges;

fn file_of(count: u32, segment_bytes: u64) -> Vec<u8> {
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(segment_bytes);
    (0..count).for_each(|number| writer.write(&number).unwrap());
    writer.finish().unwrap()
}

fn read_ranges(name: &str, file: &[u8]) -> io::Result<Vec<Vec<u32>>> {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, file)?;
    map_ranges(&path, |records| records.collect())
}

#[test]
fn the_page_shows_the_recipe_that_is_tested() {
    assert!(include_str!("../../../docs/files.md").contains(include_str!("rayon_recipe.rs")));
}

#[test]
fn each_record_comes_once_and_in_order() {
    for (count, segment_bytes) in [(0, 100), (1, 100), (5000, 100), (5000, u64::MAX)] {
        let ranges = read_ranges("intact.elias", &file_of(count, segment_bytes)).unwrap();
        assert_eq!(ranges.concat(), Vec::from_iter(0..count));
    }
}

#[test]
fn damage_in_any_range_fails_the_whole() {
    let intact = file_of(5000, 100);
    for at in (10..intact.len()).step_by(97) {
        let mut file = intact.clone();
        file[at] ^= 0x40;
        let error = read_ranges("damaged.elias", &file).unwrap_err();
        assert_ne!(error.downcast::<Error>().unwrap().kind(), ErrorKind::Io);
    }
}
