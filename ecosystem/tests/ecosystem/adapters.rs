//! `decimal` and `fixed` on other crates' types, and in other crates' formats.

use std::fmt::Debug;

use crate::common::adapted::{Decimal, Fixed};
use crate::common::assert_round_trip;
use half::f16;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::serialized_bits;

/// The bits that `decimal` takes for 21.5.
const SHORT_FLOAT_BITS: u64 = 19;

/// Checks the round trip, and returns the size in bits.
#[track_caller]
fn bits<T: Debug + DeserializeOwned + PartialEq + Serialize>(value: T) -> u64 {
    assert_round_trip(&value);
    serialized_bits(&value).unwrap()
}

/// `decimal` shortens the `count` floats of `value`, which are all 21.5, and changes nothing else.
#[track_caller]
fn assert_shortens<T: Clone + Debug + DeserializeOwned + PartialEq + Serialize>(
    value: T,
    count: u64,
) {
    let saved = count * (32 - SHORT_FLOAT_BITS);
    assert_eq!(bits(Decimal(value.clone())), bits(value) - saved);
}

#[test]
fn glam() {
    assert_shortens(glam::Vec3::splat(21.5), 3);
    assert_shortens(glam::Quat::from_array([21.5; 4]), 4);
    assert_shortens(glam::Mat4::from_cols_array(&[21.5; 16]), 16);
    assert_eq!(bits(Fixed(glam::IVec2::new(1, i32::MIN))), 64);
}

#[test]
fn nalgebra() {
    assert_shortens(nalgebra::Matrix3::repeat(21.5f32), 9);
    assert_shortens(nalgebra::DMatrix::repeat(2, 5, 21.5f32), 10);
    assert_shortens(nalgebra::Point2::new(21.5f32, 21.5), 2);
    assert_eq!(bits(Fixed(nalgebra::Matrix2::repeat(7u16))), 64);
}

#[test]
fn ndarray() {
    assert_shortens(ndarray::Array2::from_elem((2, 3), 21.5f32), 6);
    // Its version and its two dimensions are integers too, and the elements have a length.
    let integers = ndarray::Array2::from_elem((2, 3), 7u16);
    assert_eq!(bits(Fixed(integers)), 8 + 2 * 64 + 8 + 6 * 16);
}

#[test]
fn half() {
    let floats = vec![f16::from_f32(21.5); 3];
    assert_eq!(bits(Fixed(floats)), 5 + 3 * 16);
}

#[test]
fn heapless() {
    assert_shortens(heapless::Vec::<f32, 8>::from_slice(&[21.5; 3]).unwrap(), 3);
    let bytes = heapless::Vec::<u8, 8>::from_slice(&[200; 3]).unwrap();
    let text = heapless::String::<8>::try_from("abc").unwrap();
    assert_eq!(
        bits(Fixed((bytes.clone(), text.clone()))),
        bits((bytes, text))
    );
}

#[test]
fn cbor_and_message_pack_cannot_read_an_adapted_field_inside_a_tagged_enum() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    #[serde(tag = "type")]
    enum Tagged {
        Reading { celsius: Decimal<f32> },
    }

    fn through_cbor<T: DeserializeOwned + Serialize>(value: &T) -> Result<T, String> {
        let mut bytes = Vec::new();
        ciborium::into_writer(value, &mut bytes).unwrap();
        ciborium::from_reader(&bytes[..]).map_err(|error| error.to_string())
    }

    let plain = Decimal(Fixed((glam::Vec2::splat(21.5), 7u32)));
    assert_eq!(through_cbor(&plain), Ok(plain));

    let celsius = Decimal(21.5);
    let tagged = Tagged::Reading { celsius };
    let bytes = rmp_serde::to_vec_named(&tagged).unwrap();
    let from_message_pack = rmp_serde::from_slice::<Tagged>(&bytes).map_err(|e| e.to_string());
    for outcome in [through_cbor(&tagged), from_message_pack] {
        assert!(
            outcome
                .unwrap_err()
                .contains("invalid type: map, expected f32")
        );
    }
}
