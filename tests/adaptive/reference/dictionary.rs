//! Dictionaries: loading, freezing, and their messages.

use super::Decoder;
use super::codes::Codewords;
use super::input::{Outcome, Rules, ensure};
use super::tree::Tree;

pub struct Dictionary {
    frozen: Decoder,
    id: u32,
}

impl Dictionary {
    pub fn load(bytes: &[u8]) -> Outcome<Self> {
        let (summed, id) = bytes.split_last_chunk().ok_or("cut short")?;
        let id = u32::from_le_bytes(*id);
        ensure(id == crc32fast::hash(summed), "checksum")?;
        let mut samples = summed.strip_prefix(b"\xe1\x1c\x02").ok_or("header")?;
        let (mut frozen, mut decoded_size) = (Decoder::new(false), 0);
        frozen.is_skipping = true;
        while !samples.is_empty() {
            samples = &samples[frozen.message(samples)?.1..];
            decoded_size += frozen.context.input.decoded_size;
            ensure(decoded_size <= 1 << 25, "too large")?;
        }
        frozen.is_skipping = false;
        frozen.freeze();
        Ok(Self { frozen, id })
    }

    pub fn message(&self, bytes: &[u8]) -> Outcome<(Tree, Rules)> {
        let bytes = bytes.strip_prefix(&[self.id as u8]).ok_or("other id")?;
        let mut decoder = self.frozen.clone();
        let (message, length) = decoder.message_without_first_step(bytes)?;
        ensure(length == bytes.len(), "bytes after the message")?;
        Ok((message, decoder.context.input.rules))
    }
}

impl Decoder {
    fn freeze(&mut self) {
        let (model, tables) = (&mut self.model, &mut self.context.tables);
        for code in &mut tables.codes {
            if code.codewords.is_some() {
                code.codewords = Some(Codewords::build(&code.count));
            }
        }
        for template in &mut tables.templates {
            template.freeze();
        }
        for slot in &mut model.slots {
            slot.integers.freeze(tables);
            slot.floats.freeze(tables);
            slot.text.freeze(tables);
        }
        (model.nodes, model.fixed_slots) = (2, model.slots.len());
        tables.fixed_bytes = tables.store.len();
        self.context.is_fixed = true;
        self.context.input = Default::default();
    }
}
