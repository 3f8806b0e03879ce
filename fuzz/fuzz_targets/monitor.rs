//! Any bytes as a monitor image, and as the contents of one with a sound header and checksum.
//! An image that is accepted must run without fail, whatever its scratch memory held.

#![no_main]

use residua::Monitor;

fn sealed(contents: &[u8]) -> Vec<u8> {
    let length = (contents.len() as u32 + 16).to_le_bytes();
    let mut image =
        [b"\x89RSM", &Monitor::FORMAT_VERSION.to_le_bytes()[..], &length, contents].concat();
    image.extend(crc32fast::hash(&image).to_le_bytes());
    image
}

fn exercise(image: &[u8]) {
    let Ok(monitor) = Monitor::from_bytes(image) else { return };
    if monitor.scratch_words() > 10_000 || monitor.max_steps() > 200_000 {
        return;
    }
    for value in [0, 1, -1, 0x1234_5678_9abc, i64::MIN, i64::MAX] {
        let values: Vec<i64> = (0..)
            .zip(monitor.inputs())
            .map(|(at, input)| value.rotate_left(at) & if input.is_boolean() { 1 } else { -1 })
            .collect();
        let verdicts = [0, u32::MAX].map(|junk| {
            monitor.check_in(&values, &mut vec![junk; monitor.scratch_words()]).unwrap()
        });
        assert_eq!(verdicts[0], verdicts[1]);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    exercise(bytes);
    exercise(&sealed(bytes));
});
