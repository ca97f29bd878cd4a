//! Values through a new stream, a warm stream and a record file. They are generated, or are whatever
//! the input decodes to.

#![no_main]

mod common;

use std::fmt::Debug;
use std::sync::LazyLock;

use common::{QUICK, golden, is_one_in, rich::Rich, values};
use libfuzzer_sys::fuzz_target;
use serde::{Serialize, de::DeserializeOwned};
use serde_elias::adaptive::{Decoder, Encoder, RecordReader, RecordWriter};
use serde_json::Value;

static WARM: LazyLock<(Encoder, Decoder)> = LazyLock::new(|| {
    let mut ends = (Encoder::new(), Decoder::new());
    values::records().for_each(|record| send(&mut ends, &record));
    ends
});

fn send<T: Serialize + DeserializeOwned + PartialEq + Debug>(
    (encoder, decoder): &mut (Encoder, Decoder),
    message: &T,
) {
    let bytes = encoder.encode(message).unwrap();
    assert_eq!(&decoder.decode::<T>(&bytes).unwrap(), message);
}

fn through_a_file(messages: &[Rich], block_len: usize) {
    let mut writer = RecordWriter::new(Vec::new());
    for block in messages.chunks(block_len) {
        (block.iter()).for_each(|message| writer.write(message).unwrap());
        writer.flush().unwrap();
    }
    let file = writer.finish().unwrap();
    let decoded: Result<Vec<Rich>, _> = RecordReader::new(&file[..]).collect();
    assert_eq!(decoded.unwrap(), messages);
}

fn seed() {
    LazyLock::force(&WARM);
    let streams = golden::adaptive(golden::MESSAGES);
    golden::seed(streams.iter().map(|stream| golden::with_choice(0, stream)));
}

fn fuzz(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let count = if is_one_in(64, input) { 100 } else { 8 };
    match choice % 3 {
        0 => {
            let (mut source, mut rest) = (Decoder::with_options(QUICK), bytes);
            let mut ends = (Encoder::new(), Decoder::new());
            for _ in 0..count {
                let Ok((value, after)) = source.take::<Value>(rest) else {
                    break;
                };
                send(&mut ends, &value);
                rest = after;
            }
        }
        1 => {
            let mut ends = WARM.clone();
            (values::steered(bytes, count).iter()).for_each(|message| send(&mut ends, message));
        }
        _ => through_a_file(&values::steered(bytes, count), usize::from(choice / 3) + 1),
    }
}

fuzz_target!(init: seed(), |input: &[u8]| fuzz(input));
