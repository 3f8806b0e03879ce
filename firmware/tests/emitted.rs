//! Monitors as Rust source, on every board.

#![no_std]
#![no_main]

const ENDS: [i16; 7] = [i16::MIN, i16::MIN + 1, -1, 0, 1, i16::MAX - 1, i16::MAX];

/// The nearest valve that passes, and the smaller of two. None beyond these does.
fn nearest(wish: i16, passes: impl Fn(i16) -> bool) -> Option<i16> {
    (-4..=12).filter(|&valve| passes(valve)).min_by_key(|&valve| wish.abs_diff(valve))
}

/// The level after a tick, for the two extreme disturbances.
fn next_levels(level: i16, inflow: i16, notch: i32) -> [i32; 2] {
    [-40, 40].map(|disturbance| i32::from(level) + i32::from(inflow) + disturbance - 25 * notch)
}

#[embedded_test::tests]
mod emitted {
    use defmt::{assert, assert_eq, unwrap};
    use residua::Monitor;
    use residua_firmware::emitted::*;
    use residua_firmware::images;
    use residua_reference::SAMPLES;

    use super::*;

    #[test]
    fn random_monitors_agree_with_the_solver() {
        let mut counts = [0; 2];
        for (at, sample) in SAMPLES.iter().enumerate() {
            let Some(check) = sample.check else { continue };
            for &([x, y], expected) in sample.verdicts {
                assert_eq!(check(x, y), expected, "{}: {} {}", at, x, y);
                counts[usize::from(expected)] += 1;
            }
        }
        defmt::info!("{} true and {} false", counts[1], counts[0]);
        assert!(counts[0] > 50 && counts[1] > 50);
    }

    #[test]
    fn the_tank_agrees_with_its_image_and_chooses_the_nearest_valve() {
        let image = unwrap!(Monitor::from_bytes(images::TANK));
        for level in (100..1100).step_by(13).chain(ENDS) {
            for inflow in ENDS.into_iter().chain([60]) {
                for valve in (-4..=12).chain(ENDS) {
                    let values = [level, inflow, valve].map(i64::from);
                    assert_eq!(Ok(tank_check(level, inflow, valve)), image.check(&values));
                    let expected = nearest(valve, |valve| tank_check(level, inflow, valve));
                    assert_eq!(tank_choose(level, inflow, valve), expected, "{}", values);
                }
            }
        }
    }

    #[test]
    fn the_region_agrees_with_trying_every_size() {
        let values = [0, 31, 32, 96, 100, 4096, 4128, 8192, 1 << 31, u32::MAX - 31, u32::MAX];
        for base in values {
            for length in values {
                for limit in values {
                    let [start, least, end] = [base, length, limit].map(u64::from);
                    let fits =
                        |size: u64| size >= least && start % size == 0 && start + size <= end;
                    assert_eq!(
                        region_check(base, length, limit),
                        (5..34).any(|bit| fits(1 << bit))
                    );
                }
            }
        }
    }

    #[test]
    fn the_shield_keeps_every_level_in_bounds_whatever_is_wanted() {
        for level in 200..=800 {
            for inflow in [40, 41, 100, 159, 160] {
                let is_safe = |valve: i16| {
                    let [low, high] = next_levels(level, inflow, valve.into());
                    (0..=8).contains(&valve) && low >= 200 && high <= 800
                };
                for wanted in [i16::MIN, 0, 3, 5, 8, i16::MAX] {
                    let chosen = shield_choose(level, inflow, wanted);
                    assert!(chosen.is_some() && chosen == nearest(wanted, is_safe));
                }
            }
        }
    }
}
