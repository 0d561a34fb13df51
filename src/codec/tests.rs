use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::tuning::DEEPEST_NESTING;
use super::{decode, encode, encode_to};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Tree {
    Leaf,
    Wrapped(Box<Tree>),
    Pair(i8, char),
    Named { children: Vec<Tree> },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Index(u32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Sample {
    integers: (u8, u64, i64, u128, Index),
    floats: (f32, [f64; 2]),
    bytes: Vec<u8>,
    limits: BTreeMap<String, Option<Duration>>,
    tree: Tree,
    others: (bool, ()),
}

fn sample() -> Sample {
    Sample {
        integers: (200, u64::MAX, i64::MIN, u128::MAX - 1, Index(70_000)),
        floats: (0.1, [f64::NEG_INFINITY, 5e-324]),
        bytes: vec![0, 127, 128, 255],
        limits: [("∂".into(), None), ("t".repeat(40), Some(Duration::new(3, 4)))].into(),
        tree: Tree::Named {
            children: vec![Tree::Leaf, Tree::Wrapped(Box::new(Tree::Pair(-3, 'π')))],
        },
        others: (true, ()),
    }
}

#[test]
fn values_come_back_from_named_message_pack() {
    let mut bytes = encode(&sample());
    assert_eq!(bytes, rmp_serde::to_vec_named(&sample()).unwrap());
    bytes.extend([0; 8]);
    assert_eq!(decode::<Sample>(&bytes).unwrap(), sample());
}

#[test]
fn fields_may_be_dropped_and_added() {
    #[derive(Deserialize)]
    struct Later {
        tree: Tree,
        added: Option<f64>,
    }
    let later: Later = decode(&encode(&sample())).unwrap();
    assert_eq!((later.tree, later.added), (sample().tree, None));
}

#[test]
fn damage_never_panics() {
    let bytes = encode(&sample());
    for index in 0..bytes.len() {
        assert!(decode::<Sample>(&bytes[..index]).is_err(), "cut at {index}");
        for byte in 0..=255 {
            let mut damaged = bytes.clone();
            damaged[index] = byte;
            _ = decode::<Sample>(&damaged);
        }
    }
}

#[test]
fn a_value_of_another_form_is_refused() {
    assert!(decode::<[u8; 2]>(&encode(&[1, 2, 3])).is_err());
    assert!(decode::<u8>(&encode(&256)).is_err());
    assert!(decode::<Tree>(&encode(&"Wrapped")).is_err());
    assert!(decode::<Tree>(&encode(&BTreeMap::from([("Leaf", 1)]))).is_err());
}

#[test]
fn nesting_is_limited() {
    let nested = |depth: usize| [b"\x81\xa7Wrapped".repeat(depth - 1), encode(&"Leaf")].concat();
    assert!(decode::<Tree>(&nested(DEEPEST_NESTING)).is_ok());
    assert!(decode::<Tree>(&nested(DEEPEST_NESTING + 1)).is_err());
}

#[test]
fn nesting_is_limited_in_a_field_that_is_skipped() {
    #[derive(Deserialize)]
    struct Empty {}
    let nested = |depth: usize| [&b"\x81\xa1x"[..], &vec![0x91; depth], b"\x00"].concat();
    assert!(decode::<Empty>(&nested(10)).is_ok());
    assert!(decode::<Empty>(&nested(1_000_000)).is_err());
}

#[test]
fn a_failed_write_keeps_its_cause() {
    let error = encode_to(&mut &mut [0u8; 16][..], &vec![0.5; 100_000]).unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::WriteZero);
}
