//! What `--stats` prints.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::Duration;

use residua::{Engine, Statistics};

use crate::activity;

fn row(label: &str, value: impl Display) {
    _ = writeln!(io::stderr(), "{:<21}{value}", format!("{label}:"));
}

pub fn print(statistics: &Statistics, elapsed: Duration) {
    activity::pause();
    // With no check, as when counting, only time and memory are known.
    let has_checked = statistics.fuel > 0;
    if has_checked {
        row("answered by", statistics.answered_by.map_or("none", Engine::name));
    }
    row("seconds", format!("{:.6}", elapsed.as_secs_f64()));
    if has_checked {
        row("fuel", statistics.fuel);
        for &engine in Engine::WORKERS
            .iter()
            .chain(Engine::SPECIALISTS)
            .filter(|&&it| statistics.fuel_of(it) > 0)
        {
            row(&format!("fuel of {}", engine.name()), statistics.fuel_of(engine));
        }
        row("conflicts", statistics.conflicts);
        row("pivots", statistics.pivots);
        row("states", statistics.states);
    }
    row("peak memory", statistics.peak_memory);
}
