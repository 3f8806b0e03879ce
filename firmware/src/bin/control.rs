//! A control loop that checks each sample against a monitor of `monitors/tank.smt2`, and shuts
//! the inlet as soon as the tank could leave its bounds whatever the valve does.

#![no_std]
#![no_main]

use residua::{Monitor, MonitorError};
use residua_firmware::{board, images};

const SET_POINT: i64 = 500;

/// Stands in for the sensors and the actuators.
struct Tank {
    level: i64,
    inflow: i64,
    valve: i64,
}

impl Tank {
    /// The supply rises until it is more than the valve can drain.
    fn advance(&mut self, tick: i64) {
        let disturbance = tick * 37 % 81 - 40;
        self.level += self.inflow + disturbance - 25 * self.valve;
        self.inflow += 15;
    }

    fn steer(&mut self) {
        let wanted = (self.level + self.inflow - SET_POINT) / 25;
        self.valve = wanted.clamp(self.valve - 2, self.valve + 2).clamp(0, 8);
    }

    fn is_safe(&self, monitor: &Monitor<'_>) -> Result<bool, MonitorError> {
        let sample = [("level", self.level), ("inflow", self.inflow), ("valve", self.valve)];
        let mut values = [0; 3];
        monitor.arrange(&sample, &mut values)?;
        monitor.check(&values)
    }
}

#[board::entry]
fn main() -> ! {
    let monitor = defmt::unwrap!(Monitor::from_bytes(images::TANK));
    defmt::info!("monitor: {} bytes, at most {} steps", images::TANK.len(), monitor.max_steps());
    let mut tank = Tank { level: SET_POINT, inflow: 100, valve: 4 };
    for tick in 0..100 {
        defmt::assert!((200..=800).contains(&tank.level), "the monitor was too late");
        // An error is as bad as `false`.
        if tank.is_safe(&monitor) != Ok(true) {
            defmt::warn!("tick {}: level {} cannot be held; inlet shut", tick, tank.level);
            board::exit(0);
        }
        defmt::info!("tick {}: level {}, valve {}", tick, tank.level, tank.valve);
        tank.steer();
        tank.advance(tick);
    }
    defmt::panic!("the monitor missed the flood")
}
