//! Writes again, against one encoder's model, a value that another encoder has written.

use alloc::vec::Vec;

use crate::Result;
use crate::adaptive::de::{Decoder, Event, Scalar};
use crate::adaptive::model::{Elements, Key, Kind, SlotId};
use crate::adaptive::ser::{Encoder, Writer};
use crate::codec::as_text;
use crate::scaled::Width;

/// A container that is being written.
enum Open {
    List {
        elements: Elements,
        count: usize,
        has_len: bool,
    },
    Map {
        entry: Key,
        awaits_key: bool,
    },
}

/// Appends to `buffer` a message with the value of `stream`, which is a stream of one message.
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
    let slot = match (open.last_mut(), event) {
        (_, Event::ListEnd | Event::MapEnd) => {
            return match open.pop() {
                Some(Open::List {
                    elements,
                    has_len: false,
                    ..
                }) => {
                    writer.more(elements, false);
                    Ok(())
                }
                Some(Open::Map { entry, .. }) => writer.end_map(entry),
                _ => Ok(()),
            };
        }
        (None, _) => root,
        (
            Some(Open::List {
                elements,
                count,
                has_len,
            }),
            _,
        ) => {
            if !*has_len {
                writer.more(*elements, true);
            }
            *count += 1;
            writer.element_slot(elements, *count - 1)
        }
        (Some(Open::Map { entry, awaits_key }), event) => {
            match (core::mem::take(awaits_key), event) {
                (_, Event::Field(name)) => return writer.field(entry, name),
                (_, Event::OtherKey) => {
                    *awaits_key = true;
                    return Ok(());
                }
                (true, Event::Text(key)) => {
                    return writer.text_key(entry, as_text(key)?);
                }
                (true, _) => writer.other_key(entry)?,
                (false, _) => writer.value_slot(*entry),
            }
        }
    };
    match event {
        Event::Scalar(scalar) => return write_scalar(writer, slot, scalar),
        Event::Text(text) => return writer.string(slot, Kind::Text, text),
        Event::Bytes(bytes) => return writer.string(slot, Kind::Bytes, bytes),
        Event::ListStart(kind, len) => open.push(Open::List {
            elements: writer.start_list(slot, kind, len.map(|len| len as usize))?,
            count: 0,
            has_len: len.is_some(),
        }),
        _ => open.push(Open::Map {
            entry: writer.start_map(slot)?,
            awaits_key: false,
        }),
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
