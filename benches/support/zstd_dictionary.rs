//! zstd at its best on messages that stand alone: a prepared dictionary, reused contexts, and no
//! magic bytes, checksum, content size or dictionary id.

use std::io;

use zstd::bulk::{Compressor, Decompressor};
use zstd::dict::EncoderDictionary;
use zstd::zstd_safe::{CParameter, DParameter, FrameFormat};

pub struct ZstdDictionary {
    compressor: Compressor<'static>,
    decompressor: Decompressor<'static>,
    /// A frame does not say how long its content is, so this has room for the longest.
    plain: Vec<u8>,
    pub size: usize,
}

impl ZstdDictionary {
    /// Trains dictionaries of 16 and 110 KiB, and keeps the one that does better on `messages`.
    pub fn train(samples: &[Vec<u8>], messages: &[Vec<u8>]) -> Self {
        let longest = messages.iter().map(Vec::len).max().unwrap_or(0);
        let candidates = [16 << 10, 110 << 10].into_iter().map(|size| {
            let bytes = zstd::dict::from_samples(samples, size).expect("there are enough samples");
            let mut dictionary = Self::prepare(&bytes, longest).expect("zstd takes its dictionary");
            let frames = messages
                .iter()
                .map(|plain| dictionary.compress(plain).len());
            (frames.sum::<usize>(), dictionary)
        });
        let best = candidates.min_by_key(|candidate| candidate.0);
        best.expect("there are two").1
    }

    fn prepare(bytes: &[u8], longest: usize) -> io::Result<Self> {
        let prepared = EncoderDictionary::copy(bytes, 3);
        let mut compressor = Compressor::with_prepared_dictionary(&prepared)?;
        compressor.set_parameter(CParameter::Format(FrameFormat::Magicless))?;
        compressor.set_parameter(CParameter::ChecksumFlag(false))?;
        compressor.set_parameter(CParameter::ContentSizeFlag(false))?;
        compressor.set_parameter(CParameter::DictIdFlag(false))?;
        // This prepares the dictionary too, once.
        let mut decompressor = Decompressor::with_dictionary(bytes)?;
        decompressor.set_parameter(DParameter::Format(FrameFormat::Magicless))?;
        Ok(Self {
            compressor,
            decompressor,
            plain: Vec::with_capacity(longest),
            size: bytes.len(),
        })
    }

    pub fn compress(&mut self, plain: &[u8]) -> Vec<u8> {
        (self.compressor.compress(plain)).expect("zstd takes any bytes")
    }

    pub fn decompress(&mut self, frame: &[u8]) -> &[u8] {
        (self
            .decompressor
            .decompress_to_buffer(frame, &mut self.plain))
        .expect("a valid frame");
        &self.plain
    }
}
