//! Types of other crates that ignore an error.

use serde::{Deserialize, Serialize};
use serde_elias::{ErrorKind, from_bytes, from_reader, to_bytes};

#[test]
fn default_on_error_does_not_shift_the_later_fields() {
    #[serde_with::serde_as]
    #[derive(Debug, Deserialize, Serialize)]
    struct Two {
        #[serde_as(as = "serde_with::DefaultOnError")]
        a: bool,
        b: bool,
    }

    let bytes = to_bytes(&Two { a: true, b: false }).unwrap();
    let error = from_bytes::<Two>(&bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotSelfDescribing);
    let from_stream = from_reader::<_, Two>(&bytes[..]).unwrap_err();
    assert_eq!(from_stream.kind(), error.kind());
    assert!(error.to_string().contains("ignored"), "{error}");
    assert_eq!(error.offset(), Some(0));
}
