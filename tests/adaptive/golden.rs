//! Version 1 of the adaptive format. Every release must read these bytes: never edit one.
//!
//! A later encoder may choose other bytes. Then add new ones, and keep reading these.

use std::collections::BTreeMap;

use crate::common::{Unsized, hex, unhex};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;
use serde_elias::adaptive::{RecordReader, RecordWriter, from_bytes, to_bytes};

#[derive(Debug, Deserialize, PartialEq, Serialize)]
enum State {
    Idle,
    Moving { x: i32 },
    Holding(Box<State>),
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
struct Record {
    id: u64,
    near_id: u64,
    x: i64,
    price: f64,
    ratio: f32,
    date: String,
    city: String,
    flags: (bool, Option<Option<u8>>),
    state: State,
    tags: BTreeMap<String, Vec<u16>>,
    wide: BTreeMap<i128, u128>,
    open: Unsized<ByteBuf>,
}

fn records() -> Vec<Record> {
    let record = |n: u64| {
        let noise = n.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let id = 1000 * n * n + (noise >> 54);
        let rare = n % 20 == 7;
        Record {
            id,
            near_id: id + 1,
            x: noise as i64 >> (30 + noise % 33),
            price: (2000 + 25 * n) as f64 / 100.0,
            ratio: if n < 30 { -1.0 / (n + 3) as f32 } else { 0.5 },
            date: format!("2026-{:02}-{:02}", 1 + n / 28, 1 + n % 28),
            city: ["Oslo", "Orléans", "New Orleans"][(noise >> 40) as usize % 3].into(),
            flags: (n % 3 == 0, rare.then_some(None)),
            state: match n % 8 {
                0 => (0..n / 3).fold(State::Idle, |state, _| State::Holding(state.into())),
                1 => State::Moving { x: -(n as i32) },
                _ => State::Idle,
            },
            tags: [(
                format!("tag {}", n / 16),
                vec![n as u16; 2 + 4 * usize::from(rare)],
            )]
            .into(),
            wide: rare
                .then_some((i128::MIN + 5, u128::MAX - 9))
                .into_iter()
                .collect(),
            open: Unsized(vec![ByteBuf::from([0, 200]); usize::from(rare)]),
        }
    };
    (0..48).map(record).collect()
}

const RECORD_FILE: &str = "\
e11b016d02000085527d5d3919b1152dd970f2be97e33c106670e5a71e5505e0624ce587a69de802fb820f555555f2f2\
61e995a9003993064d96b062b5831b8f4f4f2d48067f3d9be5cdb30e7e680144500a3cde7d30f4cad48464e4d9964e98\
73f345aa87a61ce81820516c80bdf4e4caf2efe197728018006b005cb8a02e5d416019ad10cfa6c00ff9fffffa8862ab\
467393661d4b0b739b1db4126efeda7767610528305a81452b4c6b4890400ad00a71bb9d5a06e86d80ccccca3b12954e\
cbdd04fe5b32b4d28a6829b79f41809eb325a64062a22221a492de80a79f4d00f1bbba9c09bdfc2a3f3eb40000b6b0c3\
06afc0979f5a04ab2d1450cac02c2f3eb0041382d412356c16b6420032318080de8a0001001ffffffffffffffff88140\
00a00103ffffffffffffffda00103ffffffffffffff9304680288064402d179d59f508cab1e94ac42db91bf664289aa8\
c9c9b32a1065802caf42e0de01970f58d2feab5c096f80bf3ee1ce2aa98c3b7b60979f704e73b9a780777faf3ee11529\
8017d7c0bf3ec1a1a25cd54e04b7f0979f6044c7babed934342c7faf3ec16150082d62b65f2f8f9d60ce44323ab45a62\
a8f94853150d5464e4d995041c2a885534a01226049830d7a161ff28a994ced35cb40a2950254c22305f9f7506ccc2d3\
4a0132604d308bcfb08069c5ed9fe4af3ec1d715609e4c55bdf420979f60f2e6079152b2c32e90af3e8169cee2a4bfb6\
fcfe7904db4867007c30d7a241cacd8eefc4a2f95457160d5464e4d9950426de811d1aac8d3efe810586897317e9c3e0\
2daf4083a81314b915860220e46367f553fffffffffffffffc833029de81044e11626e090389e6431029af4082876e72\
233c906f7be0cc4e865bb000000043d7de810ad601fe0841eadabe7907916f7aee06e7ffff67e031cfa24c800003a95b\
2cd4946133df8030fe81062526b0c0000124e5a0514a81753044301f408f5c000013d34a0179302f40300fa041179aa8\
00003fe280fd022780000374189f4084884000003e98de7907fc3c1189fefe890469ce77af408303aa7e3a9fdcde810c\
5bbd3eaf40872e6a5cde81173ffe81066311d7e3c0af4083d03f9a66acde7904edf7df802dfe8912c641c8c6b7f21780\
cc833786";

#[test]
fn a_record_file() {
    let golden = unhex(RECORD_FILE);
    let read: Result<Vec<Record>, _> = RecordReader::new(&golden[..]).collect();
    assert_eq!(read.unwrap(), records());

    let mut writer = RecordWriter::new(Vec::new());
    for block in records().chunks(30) {
        block
            .iter()
            .for_each(|record| writer.write(record).unwrap());
        writer.flush().unwrap();
    }
    assert_eq!(hex(&writer.finish().unwrap()), RECORD_FILE);
}

#[test]
fn a_message_with_filler() {
    let (value, golden) = (vec![7u32; 2000], "e11a01440a00bf312a0bef0000000000000000");
    assert_eq!(from_bytes::<Vec<u32>>(&unhex(golden)).unwrap(), value);
    assert_eq!(hex(&to_bytes(&value).unwrap()), golden);
}
