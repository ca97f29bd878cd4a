//! The kinds of error, with their messages.

/// Defines an enum, and a function from a variant's number (`as u8`) back to the variant. Both come
/// from one list, so that they cannot differ.
macro_rules! numbered {
    ($(#$outer:tt)* pub enum $name:ident { $($(#$inner:tt)* $variant:ident,)* }) => {
        $(#$outer)*
        pub enum $name {
            $($(#$inner)* $variant,)*
        }

        #[cfg(not(feature = "alloc"))]
        impl $name {
            #[inline]
            pub(super) fn from_number(number: u8) -> Self {
                match number {
                    $(_ if number == Self::$variant as u8 => Self::$variant,)*
                    _ => Self::Custom,
                }
            }
        }
    };
}

numbered! {
    /// What went wrong, for a program to match on.
    ///
    /// ```
    /// use serde_elias::ErrorKind;
    ///
    /// let error = serde_elias::to_slice("too long", &mut [0; 4]).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::BufferFull);
    /// ```
    #[derive(Clone, Copy, Debug, Eq, Hash, PartialEq, thiserror::Error)]
    #[non_exhaustive]
    pub enum ErrorKind {
        /// A `Serialize` or `Deserialize` implementation raised an error of its own.
        #[error("the type rejected the value")]
        Custom,
        /// The reader or writer failed. The I/O error is the error's `source()`.
        #[error("I/O failed")]
        Io,
        /// The stream ended cleanly, before the first byte of a message.
        #[error("the stream has no more messages")]
        EndOfStream,
        /// The input ended inside a message.
        #[error("the input ends inside a message")]
        UnexpectedEnd,
        /// Bytes follow the end of the message.
        #[error("bytes follow the end of the message")]
        TrailingBytes,
        /// The unused bits at the end of the message are not zero.
        #[error("the padding at the end of the message is not zero")]
        NonZeroPadding,
        /// A codeword is longer than that of any integer type.
        #[error("a codeword is longer than that of any integer")]
        CodewordTooLong,
        /// A number does not fit the type that reads it, or the code that writes it.
        #[error("a number is out of range")]
        OutOfRange,
        /// A length is negative, or too large for this machine.
        #[error("a length is negative or too large")]
        InvalidLength,
        /// A string is not UTF-8.
        #[error("a string is not valid UTF-8")]
        InvalidUtf8,
        /// A `char` is not a Unicode scalar value.
        #[error("a char is not a Unicode scalar value")]
        InvalidChar,
        /// The enum has no such variant.
        #[error("the enum has no such variant")]
        InvalidVariant,
        /// The type stopped reading before the end of a sequence, tuple or map.
        #[error("the type left elements unread")]
        UnreadElements,
        /// A container wrote more or fewer elements than it declared.
        #[error("a container wrote more or fewer elements than it declared")]
        LengthMismatch,
        /// The packed format was asked to leave a field out.
        #[error(
            "the packed format cannot leave a field out: remove `skip_serializing_if`, \
             put `#[serde(with = \"serde_elias::described\")]` on the field that holds this struct, \
             or use `serde_elias::adaptive`"
        )]
        SkippedField,
        /// The packed format was given a map of unknown length.
        #[error(
            "the packed format cannot write a map of unknown length, which is what \
             `#[serde(flatten)]` makes: remove it, put `#[serde(with = \"serde_elias::described\")]` \
             on the field that holds this struct, or use `serde_elias::adaptive`"
        )]
        UnknownMapLength,
        /// The type being decoded asked what kind of value comes next, as `deserialize_any` does.
        /// The packed format does not record that.
        #[error(
            "the packed format does not describe itself, as `#[serde(untagged)]`, \
             `#[serde(tag = \"…\")]`, `#[serde(flatten)]`, `serde_json::Value` and other callers of \
             `deserialize_any` need: put `#[serde(with = \"serde_elias::described\")]` on the field, \
             or use `serde_elias::adaptive`"
        )]
        NotSelfDescribing,
        /// Values nest deeper than [`Options::max_depth`](crate::Options::max_depth).
        #[error("values nest deeper than `Options::max_depth`")]
        DepthLimit,
        /// The lengths of a message's collections add up to more than its size in bits, plus
        /// [`Options::max_zero_width_elements`](crate::Options::max_zero_width_elements).
        #[error(
            "the message declares more elements than it has room for: it is cut short or damaged, \
             or, if packed, exceeds `Options::max_zero_width_elements`"
        )]
        WorkLimit,
        /// A message is longer than [`Options::max_message_bytes`](crate::Options::max_message_bytes).
        #[error("the message is longer than `Options::max_message_bytes`")]
        SizeLimit,
        /// The output slice is too short.
        #[error("the output buffer is too short")]
        BufferFull,
        /// A stream that holds data was read as a series of messages, but the message type encodes
        /// to no bytes, as `()` does. Reading would never advance.
        #[error("the stream holds data, but the message type takes no bytes")]
        EmptyMessage,
        /// An adaptive message decodes to more than
        /// [`Options::max_decoded_bytes`](crate::Options::max_decoded_bytes).
        #[error("the message decodes to more than `Options::max_decoded_bytes`")]
        DecodedSizeLimit,
        /// The input does not start with the header of the expected kind of adaptive data, such as
        /// a message stream or a record file.
        #[error("the adaptive format's header is wrong")]
        InvalidHeader,
        /// The stream has a version of the adaptive format that this release does not know.
        #[error("the stream has an unknown version of the adaptive format")]
        UnsupportedVersion,
        /// An adaptive message breaks a rule of the format.
        #[error("the message is damaged or out of order")]
        Malformed,
        /// A block of records fails its checksum, which also covers the blocks before it.
        #[error("a block's checksum fails: it is damaged, out of order, or follows a missing one")]
        ChecksumMismatch,
        /// An earlier call failed, so this adaptive encoder, decoder, or record writer or reader is
        /// out of step with its stream and cannot be used again.
        #[error("an earlier failure ended this stream: start a new one")]
        Poisoned,
        /// A message was encoded with another dictionary than the one that is to decode it.
        #[error("the message was encoded with another dictionary")]
        WrongDictionary,
        /// A `RecordReader` that is set to skip damage has skipped a damaged part of its file. The
        /// part starts at the error's offset, and the error's text gives its length and the cause.
        #[error("a damaged stretch of the file was skipped")]
        Damaged,
    }
}
