//! Monitors and specifications as Rust source, on every board.

#![no_std]
#![no_main]

const ENDS: [i16; 7] = [i16::MIN, i16::MIN + 1, -1, 0, 1, i16::MAX - 1, i16::MAX];

/// The nearest valve that passes, and the smaller of two. None beyond these does.
fn nearest(wish: i16, passes: impl Fn(i16) -> bool) -> Option<i16> {
    (-4..=12).filter(|&valve| passes(valve)).min_by_key(|&valve| wish.abs_diff(valve))
}

mod hoist {
    include!(concat!(env!("OUT_DIR"), "/hoist_test.rs"));
}

mod motor {
    include!(concat!(env!("OUT_DIR"), "/motor_test.rs"));
}

mod timer {
    include!(concat!(env!("OUT_DIR"), "/timer_test.rs"));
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
    fn the_specifications_pass_their_tests() {
        assert_eq!([hoist::hoist_test(), motor::motor_test(), timer::timer_test()], [0; 3]);
    }

    #[test]
    fn the_shield_keeps_the_hoist_in_bounds_whatever_is_wanted() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut it = hoist::Hoist { height: 500, speed: 0, wanted: 0, drive: 0 };
        for tick in 0..3000 {
            // For long stretches, the command and the load both push toward one end.
            let side = if tick / 100 % 2 == 0 { 1 } else { -1 };
            it.wanted = if tick < 2000 { 3 * side } else { rng.i8(-3..=3) };
            assert!(it.solve() && it.check() == 0 && (200..=1000).contains(&it.height));
            it.height += i16::from(it.speed);
            it.speed += it.drive + if tick < 1000 { side } else { rng.i8(-1..=1) };
        }
    }
}
