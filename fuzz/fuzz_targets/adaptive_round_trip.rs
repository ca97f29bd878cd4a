//! Generated messages through a record file, and through a warm stream. The fuzzer picks the
//! strings and numbers, so that it can steer the predictions.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

#[allow(dead_code)]
mod lessons;

use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde_elias::adaptive::{Decoder, Encoder, RecordReader, RecordWriter};

static WARM: LazyLock<(Encoder, Decoder)> = LazyLock::new(|| {
    let mut ends = (Encoder::new(), Decoder::new());
    lessons::records().for_each(|record| send(&mut ends, &record));
    ends
});

fn send((encoder, decoder): &mut (Encoder, Decoder), message: &Rich) {
    let bytes = encoder.encode(message).unwrap();
    assert_eq!(&decoder.decode::<Rich>(&bytes).unwrap(), message);
}

fuzz_target!(|input: (u8, Vec<lessons::Step>)| {
    let (choice, messages) = (usize::from(input.0), lessons::messages(input.1));
    if choice % 2 == 0 {
        let mut ends = WARM.clone();
        return messages.iter().for_each(|message| send(&mut ends, message));
    }

    let mut writer = RecordWriter::new(Vec::new());
    for (count, message) in (1..).zip(&messages) {
        writer.write(message).unwrap();
        if count % choice == 0 {
            writer.flush().unwrap();
        }
    }
    let file = writer.finish().unwrap();
    let decoded: Result<Vec<Rich>, _> = RecordReader::new(&file[..]).collect();
    assert_eq!(decoded.unwrap(), messages);
});
