//! Images assembled by hand from the format's description, sound and unsound.

use std::vec::Vec;

use super::format::{MAGIC, checksum};
use super::{Monitor, MonitorError};

fn seal(contents: &[u8]) -> Vec<u8> {
    let length = contents.len() as u32 + 16;
    let mut image = [&MAGIC[..], &1u32.to_le_bytes(), &length.to_le_bytes(), contents].concat();
    image.extend(checksum(&image).to_le_bytes());
    image
}

/// Three words of accumulator, two of cells and one of flags; an integer `x` and a Boolean `on`.
fn image_of(program: &[u8]) -> Vec<u8> {
    seal(&[&[3, 2, 1, 2, 0, 1, 1, b'x', 2, b'o', b'n'], program].concat())
}

/// `3x - 10 < 0`, and an automaton for "x is even".
const SMALL_AND_EVEN: &[u8] = &[
    0x04, 3, 0x10, 1, 3, 0x11, 0, 10, 0x20, 0, // the inequality
    0x2e, 1, 1, 3, 0, 0, 7, 10, 0, 7, 7, 0, 10, 10, 0, // the automaton
];

#[test]
fn the_checksum_is_the_standard_one() {
    assert_eq!(checksum(b"123456789"), 0xcbf4_3926);
}

#[test]
fn a_program_and_an_automaton_run() {
    let image = image_of(SMALL_AND_EVEN);
    let monitor = Monitor::from_bytes(&image).unwrap();
    for x in (-9..9).chain([i64::MIN, i64::MIN + 1, i64::MAX - 1, i64::MAX]) {
        assert_eq!(monitor.check(&[x, 0]), Ok(x <= 3 && x % 2 == 0), "{x}");
    }
    assert_eq!((monitor.scratch_words(), monitor.max_steps()), (6, 8 + 3 * 4 + 1 + 66));
}

#[test]
fn wrong_values_are_refused() {
    let image = image_of(SMALL_AND_EVEN);
    let monitor = Monitor::from_bytes(&image).unwrap();
    assert_eq!(monitor.check(&[0]), Err(MonitorError::InputCount));
    assert_eq!(monitor.check(&[0, 2]), Err(MonitorError::NotBoolean(1)));
    assert_eq!(monitor.check_in(&[0, 1], &mut [0; 5]), Err(MonitorError::Scratch));
    assert_eq!(monitor.check_in(&[0, 1], &mut [!0; 6]), Ok(true));

    let arrange = |named: &[(&str, i64)]| {
        let mut values = [0; 2];
        monitor.arrange(named, &mut values).map(|()| values)
    };
    assert_eq!(arrange(&[("on", 1), ("x", 7)]), Ok([7, 1]));
    assert_eq!(arrange(&[("x", 7)]), Err(MonitorError::MissingInput(1)));
    assert_eq!(arrange(&[("x", 7), ("y", 1)]), Err(MonitorError::UnknownInput(1)));
    assert_eq!(arrange(&[("x", 7), ("x", 7), ("on", 1)]), Err(MonitorError::RepeatedInput(0)));
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused_with_its_cause() {
    let image = image_of(SMALL_AND_EVEN);
    let refusal = |bytes: &[u8]| Monitor::from_bytes(bytes).unwrap_err();
    for length in 0..image.len() {
        assert_eq!(refusal(&image[..length]), MonitorError::Truncated);
    }
    assert_eq!(refusal(&[&image[..], &[0]].concat()), MonitorError::TrailingBytes);
    for bit in 0..image.len() * 8 {
        let mut damaged = image.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let expected = match bit / 32 {
            0 => MonitorError::NotAnImage,
            1 => MonitorError::Version(1 ^ 1 << (bit % 32)),
            2 if damaged[bit / 8] > image[bit / 8] => MonitorError::Truncated,
            2 => MonitorError::TrailingBytes,
            _ => MonitorError::Checksum,
        };
        assert_eq!(refusal(&damaged), expected);
    }
}

#[test]
fn each_rule_of_the_format_is_enforced() {
    let programs: [(&str, &[u8]); 15] = [
        ("unknown operation", &[0x30, 0]),
        ("modifier where none is defined", &[0x05, 1]),
        ("cut instruction", &[0x04]),
        ("number of 33 bits", &[0x04, 1, 0x10, 0, 0xff, 0xff, 0xff, 0xff, 0x10]),
        ("accumulator too wide", &[0x04, 4]),
        ("shift past the accumulator", &[0x04, 1, 0x12, 0, 1, 1]),
        ("no such input", &[0x04, 1, 0x10, 5, 1]),
        ("cell out of bounds", &[0x04, 3, 0x08, 0, 1, 2]),
        ("empty cell", &[0x04, 3, 0x14, 2, 0]),
        ("saving past the accumulator", &[0x04, 2, 0x08, 1, 0, 2]),
        ("no such flag", &[0x24, 32]),
        ("diagram with a loop", &[0x2c, 1, 1, 1, 0, 0, 0, 2, 0]),
        ("edge to no node", &[0x2c, 1, 1, 1, 0, 0, 6, 2, 0]),
        ("no such track", &[0x2c, 1, 1, 1, 0, 1, 2, 2, 0]),
        ("track of no input", &[0x2c, 1, 1, 1, 2, 0, 2, 2, 0]),
    ];
    for (fault, program) in programs {
        let refusal = Monitor::from_bytes(&image_of(program)).err();
        assert_eq!(refusal, Some(MonitorError::Malformed), "{fault}");
    }
}

#[test]
fn whatever_is_accepted_gives_a_verdict() {
    let extra = [0x08, 1, 0, 2, 0x0c, 0, 0x13, 2, 2, 9, 1, 0x1c, 1, 0x25, 1, 0x2a, 1, 0];
    let image = image_of(&[SMALL_AND_EVEN, &extra].concat());
    let contents = &image[12..image.len() - 4];
    let mut accepted = 0;
    for (at, byte) in (0..contents.len()).flat_map(|at| (0..=255).map(move |byte| (at, byte))) {
        let mut changed = contents.to_vec();
        changed[at] = byte;
        let changed = seal(&changed);
        let Ok(monitor) = Monitor::from_bytes(&changed) else { continue };
        accepted += 1;
        let mut scratch = std::vec![0; monitor.scratch_words()];
        for value in [i64::MIN, -1, 0, 6, i64::MAX] {
            let values: Vec<_> =
                monitor.inputs().map(|input| if input.is_boolean() { 1 } else { value }).collect();
            assert!(monitor.check_in(&values, &mut scratch).is_ok(), "byte {at} = {byte}");
        }
    }
    assert!(accepted > 1000);
}
