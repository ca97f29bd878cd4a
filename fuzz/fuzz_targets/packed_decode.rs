//! Any bytes, as a rich recursive type: slices and streams must agree.

#![no_main]

#[path = "../../tests/common/rich.rs"]
#[allow(dead_code)]
mod rich;

use std::io::BufReader;

use libfuzzer_sys::fuzz_target;
use rich::Rich;
use serde_elias::{from_bytes, from_reader, messages, take_from_bytes, to_bytes};

fuzz_target!(|bytes: &[u8]| {
    let from_slice = take_from_bytes::<Rich>(bytes).ok();

    let mut rest = bytes;
    let exact = from_reader::<_, Rich>(&mut rest).ok();
    assert_eq!(exact.map(|value| (value, rest)), from_slice);

    let reader = BufReader::with_capacity(1 + bytes.len() % 23, bytes);
    let buffered = messages::<_, Rich>(reader).next().and_then(Result::ok);
    assert_eq!(buffered, from_slice.map(|(value, _)| value));

    if let Some(value) = buffered {
        assert_eq!(
            from_bytes::<Rich>(&to_bytes(&value).unwrap()).unwrap(),
            value
        );
    }
    // The shortcut for ASCII must never let anything else pass for text.
    if let Ok((text, _)) = take_from_bytes::<&str>(bytes) {
        assert!(std::str::from_utf8(text.as_bytes()).is_ok());
    }
});
