use crc::{CRC_32_ISCSI, Crc};

const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);
const MAX_MESSAGE: usize = 64;
pub const MAX_FRAME: usize = cobs::max_encoding_length(MAX_MESSAGE + 4) + 2;

pub fn frame<'a>(
    value: &impl serde::Serialize,
    out: &'a mut [u8; MAX_FRAME],
) -> serde_elias::Result<&'a [u8]> {
    let mut plain = [0; MAX_MESSAGE + 4];
    let len = serde_elias::to_slice(value, &mut plain[..MAX_MESSAGE])?.len();
    let crc = CRC.checksum(&plain[..len]);
    plain[len..len + 4].copy_from_slice(&crc.to_le_bytes());
    let end = 1 + cobs::encode(&plain[..len + 4], &mut out[1..]);
    // The first zero ends any noise that came before the frame.
    (out[0], out[end]) = (0, 0);
    Ok(&out[..=end])
}

pub struct Receiver {
    buffer: [u8; MAX_FRAME],
    len: usize,
}

impl Receiver {
    pub const fn new() -> Self {
        let buffer = [0; MAX_FRAME];
        Self { buffer, len: 0 }
    }

    /// Returns a message when `byte` ends a sound frame. Any other frame is dropped.
    pub fn push(&mut self, byte: u8) -> Option<&[u8]> {
        if byte != 0 {
            let place = self.buffer.get_mut(self.len);
            self.len = self.len.saturating_add(1);
            *place? = byte;
            return None;
        }
        let frame = self.buffer.get_mut(..core::mem::take(&mut self.len))?;
        let len = cobs::decode_in_place(frame).ok()?;
        let (message, crc) = frame[..len].split_last_chunk()?;
        (CRC.checksum(message).to_le_bytes() == *crc).then_some(message)
    }
}
