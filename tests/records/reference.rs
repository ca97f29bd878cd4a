//! The framing of docs/file-format.md, written from that page and sharing no code with the crate.

use std::ops::Range;

/// Continues the checksum `so_far` over `bytes`.
pub fn crc32(so_far: u32, bytes: &[u8]) -> u32 {
    let mut state = !so_far;
    for &byte in bytes {
        state ^= u32::from(byte);
        for _ in 0..8 {
            state = (state >> 1) ^ ((state & 1) * 0xedb8_8320);
        }
    }
    !state
}

pub fn version_1(blocks: &[&[u8]]) -> Vec<u8> {
    let mut file = vec![0xe1, 0x1b, 1];
    let mut checksum = crc32(0, &file);
    for messages in blocks {
        let length = (messages.len() as u32).to_le_bytes();
        checksum = crc32(checksum, &length);
        file.extend(length);
        file.extend(&checksum.to_le_bytes()[..2]);
        checksum = crc32(checksum, messages);
        file.extend(*messages);
        file.extend(checksum.to_le_bytes());
    }
    file
}

/// One segment, and the link for the next.
pub fn version_2(link: u32, blocks: &[&[u8]]) -> (Vec<u8>, u32) {
    let mut file = vec![0xe1, 0x1b, 2];
    let mut plain = link.to_le_bytes().to_vec();
    let mut checksum = crc32(crc32(0, &file), &plain);
    for messages in blocks {
        let mut length = messages.len();
        loop {
            let digit = (length % 128 + if length >= 128 { 128 } else { 0 }) as u8;
            checksum = crc32(checksum, &[digit]);
            plain.extend([digit, (checksum >> 24) as u8]);
            length /= 128;
            if length == 0 {
                break;
            }
        }
        checksum = crc32(checksum, messages);
        plain.extend(*messages);
        plain.extend(checksum.to_le_bytes());
    }
    for byte in plain {
        match (file[file.len() - 1], byte) {
            (0xe1, 0x1b) => file.extend([0x1c, 0]),
            (0xe1, 0x1c) => file.extend([0x1c, 1]),
            _ => file.push(byte),
        }
    }
    (file, checksum)
}

pub struct Block {
    pub segment: usize,
    /// With the header and link, if it is its segment's first.
    pub place: Range<usize>,
    pub link: Option<u32>,
    pub messages: Vec<u8>,
    pub checksum: u32,
}

struct Input<'a> {
    file: &'a [u8],
    at: usize,
    checksum: u32,
}

impl Input<'_> {
    fn byte(&mut self) -> u8 {
        let pair = [self.file[self.at - 1], self.file[self.at]];
        assert_ne!(pair, [0xe1, 0x1b], "a mark inside a segment");
        self.at += 1;
        if pair != [0xe1, 0x1c] {
            return pair[1];
        }
        self.at += 1;
        [0x1b, 0x1c][usize::from(self.file[self.at - 1])]
    }

    fn summed(&mut self, count: usize) -> Vec<u8> {
        let bytes: Vec<u8> = (0..count).map(|_| self.byte()).collect();
        self.checksum = crc32(self.checksum, &bytes);
        bytes
    }
}

/// The blocks of an intact version 2 file.
pub fn blocks(file: &[u8]) -> Vec<Block> {
    let mut input = Input {
        file,
        at: 0,
        checksum: 0,
    };
    let (mut blocks, mut segments) = (Vec::new(), 0);
    while input.at < file.len() {
        let start = input.at;
        let link = file[start..].starts_with(&[0xe1, 0x1b, 2]).then(|| {
            segments += 1;
            input.at += 3;
            input.checksum = crc32(0, &[0xe1, 0x1b, 2]);
            u32::from_le_bytes(input.summed(4).try_into().unwrap())
        });
        let mut length = 0;
        for place in 0.. {
            let digit = usize::from(input.summed(1)[0]);
            assert_eq!(input.byte(), (input.checksum >> 24) as u8, "check");
            length += (digit % 128) << (7 * place);
            if digit < 128 {
                break;
            }
        }
        let messages = input.summed(length);
        let checksum = u32::from_le_bytes([(); 4].map(|()| input.byte()));
        assert_eq!(checksum, input.checksum, "checksum");
        blocks.push(Block {
            segment: segments - 1,
            place: start..input.at,
            link,
            messages,
            checksum,
        });
    }
    blocks
}
