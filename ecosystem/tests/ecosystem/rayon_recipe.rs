use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use rayon::prelude::*;
use serde_elias::adaptive::RecordReader;

/// Calls `work` for each range of the file, on all cores, and returns the results in order.
pub fn map_ranges<T: serde::de::DeserializeOwned, A: Send>(
    path: &Path,
    work: impl Fn(RecordReader<BufReader<File>, T>) -> serde_elias::Result<A> + Sync,
) -> io::Result<Vec<A>> {
    let len = path.metadata()?.len();
    // More ranges than threads, so that the threads finish together.
    let count = 8 * rayon::current_num_threads() as u64;
    let read_range = |index: u64| {
        let reader = RecordReader::new(BufReader::new(File::open(path)?));
        let bytes = len * index / count..len * (index + 1) / count;
        Ok(work(reader.range(bytes)?)?)
    };
    (0..count).into_par_iter().map(read_range).collect()
}
