//! Re-encodes a message with another encoder, without knowing its Rust type.
//!
//! Training first encodes each sample as a message of its own. This module decodes such a message
//! value by value, and writes each value into the dictionary's stream.

use alloc::vec::Vec;
use core::mem;

use crate::Result;
use crate::adaptive::de::{Decoder, Event, Scalar};
use crate::adaptive::model::{Key, Kind, SlotId};
use crate::adaptive::ser::{Encoder, OpenList, Writer};
use crate::codec::as_text;
use crate::scaled::Width;

/// A container that is being written.
enum Open {
    /// A list, the number of its elements so far, and whether its length was unknown at its start.
    List(OpenList, usize, bool),
    /// A map, and whether the next event starts a key. That is so after an `Event::OtherKey`.
    Map(Key, bool),
}

/// Decodes `stream`, which holds one message, and appends the same value to `buffer` with
/// `encoder`.
pub(super) fn transcribe(encoder: &mut Encoder, buffer: &mut Vec<u8>, stream: &[u8]) -> Result<()> {
    encoder.append_with(buffer, &mut |writer, root| {
        let mut open = Vec::new();
        let mut observer = |event: Event<'_>, _| write_event(writer, root, &mut open, event);
        Decoder::new().walk(stream, &mut observer).map(drop)
    })
}

fn write_event(
    writer: &mut Writer<'_>,
    root: SlotId,
    open: &mut Vec<Open>,
    event: Event<'_>,
) -> Result<()> {
    if let Event::ListEnd | Event::MapEnd = event {
        match open.pop() {
            Some(Open::List(elements, _, true)) => writer.more(elements, false),
            Some(Open::List(elements, len, false)) => writer.end_list(elements, len),
            Some(Open::Map(key, _)) => writer.end_map(key)?,
            None => {}
        }
        return Ok(());
    }
    let slot = match open.last_mut() {
        None => root,
        Some(Open::List(elements, count, is_open)) => {
            if *is_open {
                writer.more(*elements, true);
            }
            *count += 1;
            writer.element_slot(elements, *count - 1)
        }
        Some(Open::Map(key, awaits_key)) => {
            match (
                mem::replace(awaits_key, matches!(event, Event::OtherKey)),
                event,
            ) {
                (_, Event::Field(name)) => return writer.field(key, name),
                (_, Event::OtherKey) => return Ok(()),
                (true, Event::Text(text)) => return writer.text_key(key, as_text(text)?),
                (true, _) => writer.other_key(key)?,
                (false, _) => writer.value_slot(*key),
            }
        }
    };
    match event {
        Event::Scalar(scalar) => write_scalar(writer, slot, scalar)?,
        Event::Text(text) => writer.string(slot, Kind::Text, text)?,
        Event::Bytes(bytes) => writer.string(slot, Kind::Bytes, bytes)?,
        Event::ListStart(kind, len) => {
            let elements = writer.start_list(slot, kind, len.map(|len| len as usize))?;
            open.push(Open::List(elements, 0, len.is_none()));
        }
        _ => open.push(Open::Map(writer.start_map(slot)?, false)),
    }
    Ok(())
}

fn write_scalar(writer: &mut Writer<'_>, slot: SlotId, scalar: Scalar) -> Result<()> {
    match scalar {
        Scalar::Null { somes } => writer.null(slot, somes),
        Scalar::Bool(value) => writer.bool(slot, value),
        Scalar::Unsigned(value) => match i64::try_from(value) {
            Ok(value) => writer.integer(slot, value),
            Err(_) => writer.large_integer(slot, value.into(), false),
        },
        Scalar::Signed(value) => writer.integer(slot, value),
        Scalar::WideUnsigned(value) => writer.large_integer(slot, value, false),
        Scalar::WideSigned(value) => writer.large_integer(slot, value as u128, true),
        Scalar::Single(value) => writer.float(slot, Width::Single, value.to_bits().into()),
        Scalar::Double(value) => writer.float(slot, Width::Double, value.to_bits()),
    }
}
