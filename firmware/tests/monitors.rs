//! The monitor reader, on every board.

#![no_std]
#![no_main]

#[embedded_test::tests]
mod monitors {
    use defmt::{assert, assert_eq, unwrap};
    use residua::{Monitor, MonitorError};
    use residua_firmware::images;
    use residua_reference::SAMPLES;

    #[test]
    fn random_monitors_agree_with_the_solver() {
        let mut counts = [0; 2];
        for (at, sample) in SAMPLES.iter().enumerate() {
            let monitor = unwrap!(Monitor::from_bytes(sample.image));
            for (values, expected) in sample.verdicts {
                assert_eq!(
                    monitor.check_in(values, &mut [0; 256]),
                    Ok(*expected),
                    "{}: {}",
                    at,
                    values
                );
                counts[usize::from(*expected)] += 1;
            }
        }
        defmt::info!("{} monitors gave {} true and {} false", SAMPLES.len(), counts[1], counts[0]);
        assert!(counts[0] > 150 && counts[1] > 150);
    }

    #[test]
    fn the_tank_monitor_agrees_with_trying_every_step() {
        let monitor = unwrap!(Monitor::from_bytes(images::TANK));
        for valve in -3..12 {
            for level in (100..1100).step_by(7) {
                let can_hold = |disturbance: i64| {
                    (valve - 2..=valve + 2).any(|notch| {
                        (0..=8).contains(&notch)
                            && (200..=800).contains(&(level + disturbance - 25 * notch))
                    })
                };
                let expected = Ok((-40..=40).all(can_hold));
                assert_eq!(monitor.check(&[level - 60, 60, valve]), expected);
                assert_eq!(
                    monitor.check(&[level + i64::MIN, i64::MAX, valve]),
                    monitor.check(&[level, -1, valve])
                );
            }
        }
    }

    #[test]
    fn the_region_monitor_agrees_with_trying_every_size() {
        let monitor = unwrap!(Monitor::from_bytes(images::REGION));
        let values = [i64::MIN, -64, 0, 31, 32, 96, 100, 4096, 4128, 8192, 1 << 62, i64::MAX];
        for base in values {
            for length in values {
                for limit in values {
                    let fits = |size: i128| {
                        size >= length.into()
                            && i128::from(base) % size == 0
                            && i128::from(base) + size <= limit.into()
                    };
                    assert_eq!(
                        monitor.check(&[base, length, limit]),
                        Ok((5..66).any(|bit| fits(1 << bit)))
                    );
                }
            }
        }
    }

    #[test]
    fn an_image_may_lie_at_any_address_but_not_be_damaged() {
        let mut buffer = [0; 4096];
        for start in 0..4 {
            let image = &mut buffer[start..][..images::TANK.len()];
            image.copy_from_slice(images::TANK);
            assert_eq!(unwrap!(Monitor::from_bytes(image)).check(&[500, 100, 4]), Ok(true));
            assert_eq!(Monitor::from_bytes(&image[..30]).err(), Some(MonitorError::Truncated));
            image[30] ^= 4;
            assert_eq!(Monitor::from_bytes(image).err(), Some(MonitorError::Checksum));
            image[4] = 2;
            assert_eq!(Monitor::from_bytes(image).err(), Some(MonitorError::Version(2)));
        }
    }
}
