//! Checks docs/file-format.md against what the crate writes.

use serde_elias::adaptive::{Decoder, RecordReader, RecordWriter, to_bytes};

use crate::common::hex;
use crate::reference::{blocks, version_2};
use crate::support::{Record, noise, run};

#[test]
fn a_finished_file_without_records() {
    let file = RecordWriter::new(Vec::new()).finish().unwrap();
    assert_eq!(hex(&file), "e11b02000000000002a9934902");
}

/// The next test holds the writer to the reference, and this holds the reference to fixed bytes.
#[test]
fn the_framing_is_pinned() {
    let (first, link) = version_2(0, &[b"\xe1\x1b\x02\xe1\xe1\x1c\x1b", &[0x55; 130]]);
    let (second, _) = version_2(link, &[b"\x07", b""]);
    let file = hex(&[first, second].concat()).replace(&"55".repeat(130), " … ");
    assert_eq!(
        file,
        "e11b0200000000079ce11c0002e1e11c011b64d2753d829b0156 … 76c78562\
         e11b0276c78562015807e09aefed00726fe2e572"
    );
}

#[test]
fn the_writer_frames_messages_as_specified() {
    let lengths = (0..400).map(|number| [0, 1, 40, 200, 20_000][number % 5]);
    let records: Vec<Record> = (0..)
        .zip(lengths)
        .map(|(number, len)| (number, noise(number.into(), len)))
        .collect();
    let mut writer = RecordWriter::new(Vec::new()).segment_bytes(200_000);
    for record in &records {
        writer.write(record).unwrap();
        if record.0 < 100 {
            // The second has nothing to write.
            writer.flush().unwrap();
            writer.flush().unwrap();
        }
    }
    let file = writer.finish().unwrap();
    for escape in [[0xe1, 0x1c, 0], [0xe1, 0x1c, 1]] {
        assert!(file.windows(3).any(|bytes| bytes == escape));
    }

    let blocks = blocks(&file);
    let ends = blocks.iter().filter(|block| block.messages.is_empty());
    assert!(ends.map(|block| block.place.end).eq([file.len()]));
    let header = &to_bytes(&()).unwrap()[..3];
    let (mut rebuilt, mut decoded, mut link) = (Vec::new(), Vec::new(), 0);
    for segment in blocks.chunk_by(|a, b| a.segment == b.segment) {
        assert_eq!(segment[0].link, Some(link));
        let messages: Vec<&[u8]> = segment.iter().map(|block| &block.messages[..]).collect();
        rebuilt.extend(version_2(link, &messages).0);
        link = segment[segment.len() - 1].checksum;

        let stream = [header, &messages.concat()].concat();
        let (mut decoder, mut rest) = (Decoder::new(), &stream[..]);
        while !rest.is_empty() {
            let record: Record;
            (record, rest) = decoder.take(rest).unwrap();
            decoded.push(record);
        }
    }
    assert!(blocks[blocks.len() - 1].segment > 5);
    assert!(rebuilt == file && decoded == records);
    let read = RecordReader::<_, Record>::new(&file[..]);
    assert!(read.map(Result::unwrap).eq(records));
}

#[test]
fn a_flush_costs_six_bytes() {
    for block in &blocks(&run(0..20, u64::MAX))[1..] {
        assert_eq!(block.place.len(), block.messages.len() + 6);
    }
}
