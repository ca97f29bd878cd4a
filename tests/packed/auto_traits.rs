//! The auto traits of every public type. A private field can take one away without a warning.

use std::fs::File;
use std::io::BufReader;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::rc::Rc;

use serde_elias::*;

/// A reader of values keeps its auto traits even if they have none.
type Awkward = (Rc<std::cell::Cell<u8>>, std::marker::PhantomPinned);

fn has_all<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

/// For the types that hold a `&mut`, which is never `UnwindSafe`.
fn has_all_but_unwind_safe<T: Send + Sync + Unpin + RefUnwindSafe>() {}

#[test]
fn the_shared_types_keep_their_auto_traits() {
    has_all::<(Error, ErrorKind, Options, Report, ReportRow)>();
}

#[test]
fn the_packed_types_keep_their_auto_traits() {
    fn has_all_like<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: T) {}
    type Writing = &'static mut Serializer<Vec<u8>>;

    has_all::<Deserializer<'_>>();
    has_all_like(Deserializer::from_reader(std::io::empty()));
    has_all::<Messages<BufReader<File>, Awkward>>();
    has_all::<Serializer<Vec<u8>>>();
    has_all_but_unwind_safe::<Serializer<&mut [u8]>>();
    has_all_but_unwind_safe::<<Writing as serde::Serializer>::SerializeSeq>();
    has_all_but_unwind_safe::<<Writing as serde::Serializer>::SerializeStruct>();
}

#[test]
fn the_codec_types_keep_their_auto_traits() {
    has_all::<(codec::Code, codec::BitReader<'_>, codec::BitWriter<Vec<u8>>)>();
    has_all_but_unwind_safe::<codec::BitWriter<&mut [u8]>>();
}

#[test]
fn the_adaptive_types_keep_their_auto_traits() {
    has_all::<adaptive::Encoder>();
    has_all::<adaptive::Decoder>();
    has_all::<adaptive::Dictionary>();
    has_all::<adaptive::RecordReader<File, Awkward>>();
    has_all::<adaptive::RecordWriter<File>>();
}
