//! The types of other crates, as listed in docs/compatibility.md.

use std::fmt::{Debug, Display};
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::path::PathBuf;
use std::str::FromStr;
use std::time::{Duration, SystemTime};

use crate::common::{adapted, assert_round_trip, kind, reread};
use bigdecimal::BigDecimal;
use rust_decimal::Decimal;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_elias::{ErrorKind, adaptive, serialized_size};
use toml::value::Datetime;

#[track_caller]
fn check<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    assert_round_trip(&value);
    let adapted = adapted::Decimal(adapted::Fixed(value));
    assert_round_trip(&adapted);
    check_adaptive(adapted.0.0);
}

#[track_caller]
fn check_adaptive<T: Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
    let bytes = adaptive::to_bytes(&value).unwrap();
    assert_eq!(adaptive::from_bytes::<T>(&bytes).unwrap(), value);
}

#[test]
fn uuid() {
    let id = uuid::Uuid::from_u128(0x67e5_5044_10b1_426f_9247_bb68_0e5f_e0c8);
    assert_eq!(serialized_size(&id).unwrap(), 18);
    check(id);
}

#[test]
fn chrono() {
    let instant = chrono::DateTime::from_timestamp(1_760_000_000, 123_456_789).unwrap();
    check(instant);
    check(instant.fixed_offset());
    check(instant.naive_utc());
    check(instant.date_naive());
    check(chrono::TimeDelta::milliseconds(-1500));
}

#[test]
fn time() {
    let instant = time::OffsetDateTime::from_unix_timestamp(1_760_000_000).unwrap();
    check(instant);
    check(instant.date());
    check(instant.time());
    check(time::Duration::milliseconds(-1500));
}

#[test]
fn url() {
    check(url::Url::parse("https://example.com/a?b=c#d").unwrap());
}

#[test]
fn bytes() {
    check(bytes::Bytes::from_static(&[0, 128, 255]));
    check(bytes::BytesMut::from(&[0, 128, 255][..]));
    check(serde_bytes::ByteBuf::from([0, 128, 255]));
    check(serde_bytes::ByteArray::new([200; 40]));
}

#[test]
fn indexmap() {
    let map = indexmap::IndexMap::from([("z".to_owned(), 1), ("a".to_owned(), 2)]);
    assert!(
        reread::<indexmap::IndexMap<String, i32>>(&map)
            .unwrap()
            .iter()
            .eq(&map)
    );
    check(map);
    check(indexmap::IndexSet::from([3, 1, 2]));
}

#[test]
fn bitflags() {
    bitflags::bitflags! {
        #[derive(Debug, Deserialize, PartialEq, Serialize)]
        struct Access: u8 {
            const READ = 1;
            const WRITE = 128;
        }
    }
    check(Access::READ | Access::WRITE);
    check(vec![Access::empty(), Access::WRITE]);
}

#[test]
fn rust_decimal() {
    #[derive(Debug, Deserialize, PartialEq, Serialize)]
    struct Price(#[serde(with = "rust_decimal::serde::str")] Decimal);

    let price = Decimal::new(-12_345, 2);
    assert_eq!(
        kind(reread::<Decimal>(&price)),
        ErrorKind::NotSelfDescribing
    );
    check(Price(price));
    check_adaptive(price);
}

#[derive(Debug, Deserialize, PartialEq, Serialize)]
#[serde(bound = "T: Display + FromStr<Err: Display>")]
struct AsText<T>(#[serde(with = "serde_with::As::<serde_with::DisplayFromStr>")] T);

#[test]
fn bigdecimal() {
    let amount: BigDecimal = "-123456789012345678901234567890.125".parse().unwrap();
    assert_eq!(
        kind(reread::<BigDecimal>(&amount)),
        ErrorKind::NotSelfDescribing
    );
    check(AsText(amount.clone()));
    check_adaptive(amount);
}

#[test]
fn toml() {
    let instant: Datetime = "2026-02-03T04:05:06.5+01:00".parse().unwrap();
    let error = reread::<Datetime>(&instant).unwrap_err();
    assert!(error.to_string().contains("a TOML datetime"), "{error}");
    check(AsText(instant));
    check_adaptive(instant);
}

#[test]
fn the_standard_library() {
    assert_eq!(serialized_size(&Ipv4Addr::BROADCAST).unwrap(), 4);
    check(IpAddr::from([192, 0, 2, 1]));
    check(IpAddr::from(Ipv6Addr::LOCALHOST));
    check(SocketAddr::from(([192, 0, 2, 1], 8080)));
    check(SocketAddr::from((Ipv6Addr::LOCALHOST, 443)));
    check(Duration::MAX);
    check(SystemTime::UNIX_EPOCH + Duration::from_millis(1_760_000_000_123));
    check(PathBuf::from("logs/día.txt"));
    check(std::ffi::CString::new("text").unwrap());
}
