use futures_util::{SinkExt, TryStreamExt};
use serde::{Serialize, de::DeserializeOwned};
use serde_elias::{Options, adaptive};
use tokio::io::{AsyncRead, AsyncWrite};
use tokio_util::bytes::Bytes;
use tokio_util::codec::{Framed, LengthDelimitedCodec};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const LIMITS: Options = Options::untrusted();

pub struct Link<S> {
    frames: Framed<S, LengthDelimitedCodec>,
    encoder: adaptive::Encoder,
    decoder: adaptive::Decoder,
}

impl<S: AsyncRead + AsyncWrite + Unpin> Link<S> {
    pub fn new(socket: S) -> Self {
        let mut codec = LengthDelimitedCodec::builder();
        Self {
            frames: codec.max_frame_length(256 << 10).new_framed(socket),
            encoder: adaptive::Encoder::with_options(LIMITS),
            decoder: adaptive::Decoder::with_options(LIMITS),
        }
    }

    pub async fn send_packed(&mut self, value: &impl Serialize) -> Result<()> {
        let message = Bytes::from(LIMITS.to_bytes(value)?);
        Ok(self.frames.send(message).await?)
    }

    pub async fn receive_packed<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let frame = self.frames.try_next().await?;
        Ok(frame.map(|bytes| LIMITS.from_bytes(&bytes)).transpose()?)
    }

    pub async fn send_adaptive(&mut self, value: &impl Serialize) -> Result<()> {
        // Wait for room first, so that cancelling cannot lose a message that the encoder has seen.
        SinkExt::<Bytes>::flush(&mut self.frames).await?;
        let message = Bytes::from(self.encoder.encode(value)?);
        Ok(self.frames.send(message).await?)
    }

    pub async fn receive_adaptive<T: DeserializeOwned>(&mut self) -> Result<Option<T>> {
        let frame = self.frames.try_next().await?;
        Ok(frame.map(|bytes| self.decoder.decode(&bytes)).transpose()?)
    }
}
