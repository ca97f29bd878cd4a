//! What the adaptive format saves, and how little it loses where there is nothing to learn.

use std::collections::BTreeMap;

use fastrand::Rng;
use serde::Serialize;
use serde_elias::adaptive::{Encoder, to_bytes};

fn repeat<T>(count: usize, mut make: impl FnMut(&mut Rng, usize) -> T) -> Vec<T> {
    let mut rng = Rng::with_seed(8);
    (0..count).map(|index| make(&mut rng, index)).collect()
}

fn bits_each<T: Serialize>(values: Vec<T>) -> f64 {
    to_bytes(&values).unwrap().len() as f64 * 8.0 / values.len() as f64
}

#[test]
fn random_data_is_at_most_five_percent_larger_than_packed() {
    macro_rules! check {
        ($($make:expr;)*) => {$({
            let make: fn(&mut Rng) -> _ = $make;
            let values = repeat(5000, |rng, _| make(rng));
            let packed = serde_elias::serialized_size(&values).unwrap();
            let ratio = to_bytes(&values).unwrap().len() as f64 / packed as f64;
            assert!(ratio <= 1.05, "{}: {ratio:.3}", stringify!($make));
        })*};
    }
    check! {
        |rng| rng.bool();
        |rng| rng.u8(..);
        |rng| rng.i8(..);
        |rng| rng.u16(..);
        |rng| rng.i32(..);
        |rng| rng.u64(..);
        |rng| rng.i64(..);
        |rng| rng.u128(..);
        |rng| rng.i128(..);
        |rng| rng.u64(..) >> rng.u32(..64);
        |rng| rng.i64(..) >> rng.u32(..64);
        |rng| rng.i16(..) >> rng.u32(..16);
        |rng| rng.f32();
        |rng| rng.f64();
        |rng| rng.f32() * 2e6 - 1e6;
        |rng| rng.f64() * 2e6 - 1e6;
        |rng| f32::from_bits(rng.u32(..));
        |rng| f64::from_bits(rng.u64(..));
        |rng| rng.f32() - 0.5;
        |rng| rng.f64() - 0.5;
        |rng| (rng.f64() - 0.5) * 10f64.powi(rng.i32(-30..30));
        |rng| if rng.bool() { rng.f32() } else { 1.0 };
        |rng| [rng.u8(..), rng.u8(..), rng.u8(..)];
        |rng| rng.u32(..).to_be_bytes();
        |rng| rng.u16(..).to_be_bytes();
        |rng| rng.u128(..).to_be_bytes();
        |rng| format!("{:032x}", rng.u128(..));
        |rng| (0..10).map(|_| rng.char(..)).collect::<String>();
        |rng| rng.u128(..).to_be_bytes()[..rng.usize(..16)].to_vec();
    }
}

#[test]
fn a_few_random_strings_take_little_more_than_their_letters() {
    let ascii = |rng: &mut Rng, _| (0..20).map(|_| rng.char('!'..='~')).collect::<String>();
    assert!(bits_each(repeat(30, ascii)) < 20.0 * 7.0 + 12.0);
    // `rng.uppercase()` draws a `usize`, and so gives other letters on a 32-bit target.
    let capital = |rng: &mut Rng| char::from(b'A' + rng.u64(..26) as u8);
    let capitals = |rng: &mut Rng, _| (0..3).map(|_| capital(rng)).collect::<String>();
    assert!(bits_each(repeat(30, capitals)) < 3.0 * 7.0 + 7.0);
    assert!(bits_each(repeat(100, |rng, _| [(); 4].map(|()| rng.u8(..32)))) < 4.0 * 8.0 + 4.0);
}

#[test]
fn regular_records_pay_nothing_for_their_shape() {
    #[derive(Serialize)]
    struct Row {
        a_rather_long_name: Option<u32>,
        pair: (u8, i64),
    }

    let rows = repeat(5000, |rng, _| Row {
        a_rather_long_name: Some(rng.u32(..256)),
        pair: (1, -1),
    });
    assert!(bits_each(rows) < 9.0);
}

#[test]
fn common_patterns_take_few_bits() {
    let mut time = 1_760_000_000_000u64;
    let jittery_times = repeat(5000, |rng, _| {
        time += rng.u64(998..=1002);
        time
    });
    assert!(bits_each(jittery_times) < 4.0);
    assert!(bits_each(repeat(5000, |rng, _| f64::from(rng.u8(..)) / 100.0)) < 9.5);
    assert!(
        bits_each(repeat(5000, |rng, _| ["north", "south", "east", "west"]
            [rng.usize(..4)]))
            < 3.5
    );
    assert!(bits_each(repeat(5000, |_, n| format!("order-{:07}/a", 3 * n))) < 1.0);
    assert!(bits_each(repeat(5000, |rng, n| vec![1_000_000 + n, rng.usize(..16)])) < 6.0);
}

#[test]
fn a_map_keyed_by_ids_learns_its_values_once() {
    let entry = |_: &mut Rng, id| (format!("user-{id:05}"), (7_000_000 + id, "the same text"));
    let map: BTreeMap<_, _> = repeat(3000, entry).into_iter().collect();
    assert!(to_bytes(&map).unwrap().len() < 3000 / 4);
}

#[test]
fn a_recursive_type_does_not_write_its_names_again() {
    #[derive(Serialize)]
    enum Expression {
        Constant(u8),
        Addition { left: Box<Self>, right: Box<Self> },
        Multiplication(Box<Self>, Box<Self>),
    }

    fn tree(rng: &mut Rng, leaves: usize) -> Box<Expression> {
        if leaves == 1 {
            return Expression::Constant(rng.u8(..16)).into();
        }
        let split = rng.usize(1..leaves);
        let (left, right) = (tree(rng, split), tree(rng, leaves - split));
        match rng.bool() {
            true => Expression::Addition { left, right }.into(),
            false => Expression::Multiplication(left, right).into(),
        }
    }

    let tree = tree(&mut Rng::with_seed(9), 20_000);
    assert!(to_bytes(&tree).unwrap().len() < serde_elias::to_bytes(&tree).unwrap().len() * 3 / 2);
}

#[test]
fn a_stream_learns_again_after_its_model_has_filled() {
    let mut encoder = Encoder::new();
    let tuples = [[[[1u16; 16]; 16]; 16]; 16];
    encoder.encode(&tuples).unwrap();
    let sizes = repeat(50, |_, n| {
        encoder.encode(&(n, "text", 1000 * n)).unwrap().len()
    });
    assert_eq!(sizes.last(), Some(&1));
}

#[test]
fn a_large_random_byte_string_is_stored_as_it_is() {
    let mut noise = vec![0; 1 << 20];
    Rng::with_seed(8).fill(&mut noise);
    assert!(to_bytes(serde_bytes::Bytes::new(&noise)).unwrap().len() < noise.len() + 32);
}

#[test]
fn recurring_numbers_cost_their_rank() {
    let ids = repeat(16, |rng, _| rng.u64(..));
    assert!(bits_each(repeat(5000, |rng, _| ids[rng.usize(..16)])) < 6.0);
    assert!(bits_each(repeat(5000, |rng, _| ids[rng.usize(..16)] as f64 / 7.0)) < 6.0);
    assert!(bits_each(repeat(5000, |_, n| ids[n % 16])) < 2.0);
}

#[test]
fn lines_of_a_few_templates_cost_their_numbers() {
    // Two bits choose the template, and twelve are in the numbers.
    let lines = repeat(5000, |rng, _| {
        let (a, b) = (rng.u8(..16), rng.u8(..));
        match rng.u8(..4) {
            0 => format!("worker {a} finished its batch in {b} ms"),
            1 => format!("connection from 10.0.{a}.{b} was closed by the peer"),
            2 => format!("disk {a:02} has {b} GB left"),
            _ => format!("retry {a} of the request for block blk_{b:06}"),
        }
    });
    assert!(bits_each(lines) < 18.0);
}

#[test]
fn text_that_came_before_is_matched() {
    let phrases = repeat(20, |rng, _| {
        (0..60).map(|_| rng.lowercase()).collect::<String>()
    });
    let texts = repeat(1000, |rng, _| {
        [(); 4].map(|()| &*phrases[rng.usize(..20)]).concat()
    });
    // As literals, one would take more than 1,100 bits.
    assert!(bits_each(texts) < 150.0);
}

#[test]
fn a_field_that_follows_from_another_is_nearly_free() {
    let users = repeat(64, |rng, n| {
        (format!("user-{n}"), rng.u64(..), rng.u32(..).to_string())
    });
    let names = bits_each(repeat(10_000, |rng, _| &users[rng.usize(..64)].0));
    let rows = bits_each(repeat(10_000, |rng, _| &users[rng.usize(..64)]));
    assert!(rows < names + 3.0, "{rows} {names}");
}

#[test]
fn matches_are_found_again_after_random_text_in_the_same_string() {
    let random: String = repeat(200_000, |rng, _| rng.alphanumeric())
        .into_iter()
        .collect();
    let markup = repeat(3000, |rng, n| {
        let class = ["odd", "even", "total"][rng.usize(..3)];
        format!("<tr class=\"{class}\"><td><a href=\"/items/{n}\">item</a></td></tr>\n")
    })
    .concat();
    let len = |parts: [&str; 2]| to_bytes(&parts.concat()).unwrap().len();
    let (after, before) = (len([&random, &markup]), len([&markup, &random]));
    assert!(
        after.max(before) * 100 < after.min(before) * 103,
        "{after} {before}"
    );
}

#[test]
fn a_float_that_repeats_keeps_its_scale() {
    let levels = repeat(8000, |_, n| [21.5, 21.25, 20.0, 19.125][n / 40 % 4]);
    assert!(bits_each(levels) < 0.75);
}
