//! The tests' golden bytes. Each target writes some to its corpus when it starts, as seeds.

use std::fs;
use std::path::Path;

const FUZZ: &str = env!("CARGO_MANIFEST_DIR");

pub const MESSAGES: [u8; 2] = [0xe1, 0x1a];
pub const RECORDS: [u8; 2] = [0xe1, 0x1b];
pub const HEADER_LEN: usize = 3;

/// Writes `inputs` to the corpus of the target that is running.
pub fn seed(inputs: impl IntoIterator<Item = Vec<u8>>) {
    let corpus = Path::new(FUZZ).join("corpus").join(env!("CARGO_BIN_NAME"));
    fs::create_dir_all(&corpus).unwrap();
    for (index, input) in inputs.into_iter().enumerate() {
        fs::write(corpus.join(format!("golden-{index}")), input).unwrap();
    }
}

/// A seed whose first byte chooses what the target does with the rest.
pub fn with_choice(choice: usize, bytes: &[u8]) -> Vec<u8> {
    [&[choice as u8], bytes].concat()
}

/// The adaptive files that start with `mark`, in the order of their names.
pub fn adaptive(mark: [u8; 2]) -> Vec<Vec<u8>> {
    let folders = ["v1", "v2"].map(|name| format!("{FUZZ}/../tests/adaptive/golden/{name}"));
    let entries = folders.iter().flat_map(|path| fs::read_dir(path).unwrap());
    let mut paths = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    paths.sort();
    let files = (paths.iter()).map(|path| expand(&fs::read_to_string(path).unwrap()));
    files.filter(|file| file.starts_with(&mark)).collect()
}

/// The string literals of the packed format's golden tests that are hex.
pub fn packed() -> impl Iterator<Item = Vec<u8>> {
    let is_hex = |text: &&str| text.len() % 2 == 0 && text.bytes().all(|it| it.is_ascii_hexdigit());
    let source = include_str!("../../../tests/packed/golden.rs");
    source.split('"').filter(is_hex).map(expand)
}

/// A golden file is words of hex. A word `count@distance` copies bytes from that far back.
pub fn expand(file: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    for word in file.split_whitespace() {
        if let Some((count, distance)) = word.split_once('@') {
            let [count, distance] = [count, distance].map(|text| text.parse::<usize>().unwrap());
            (0..count).for_each(|_| bytes.push(bytes[bytes.len() - distance]));
        } else {
            let byte = |at| u8::from_str_radix(&word[at..at + 2], 16).unwrap();
            bytes.extend((0..word.len()).step_by(2).map(byte));
        }
    }
    bytes
}
