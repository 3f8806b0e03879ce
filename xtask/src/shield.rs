//! `cargo xtask shield`: runs the shield example on an emulated board, and plots both runs.

use std::fs;

use crate::commands::{read, run};
use crate::cross::{CORTEX_M4, Cross};
use crate::{Result, root};

const LEFT: f64 = 56.0;
const RIGHT: f64 = 640.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 290.0;
const HEIGHTS: (f64, f64) = (100.0, 1100.0);
/// The log's name of each run, its label, and one of Okabe and Ito's colours.
const RUNS: [(&str, &str, &str); 2] =
    [("alone", "controller alone", "#d55e00"), ("shielded", "with the shield", "#0072b2")];

/// Each tick's height, and whether the controller was overruled.
fn samples(log: &str, run: &str) -> Vec<(f64, bool)> {
    let sample = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        [name, _, _, height, _, wanted, _, drive] if name == run => {
            Some((height.parse().ok()?, wanted != drive))
        }
        _ => None,
    };
    log.lines().filter_map(sample).collect()
}

fn plot(log: &str) -> String {
    let ticks = samples(log, RUNS[0].0).len();
    let x = |tick: usize| LEFT + (RIGHT - LEFT) * tick as f64 / ticks as f64;
    let y = |height: f64| BOTTOM - (BOTTOM - TOP) * (height - HEIGHTS.0) / (HEIGHTS.1 - HEIGHTS.0);
    let text = |x: f64, y: f64, attributes: &str, text: &str| {
        format!("<text x='{x:.1}' y='{y:.1}' {attributes}>{text}</text>\n")
    };
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 800 335' font-family='sans-serif' \
         font-size='12'>\n<rect width='100%' height='100%' fill='#fff'/>\n\
         <path d='M{LEFT} {:.1}H{RIGHT}V{:.1}H{LEFT}z' fill='#eaf5ee'/>\n",
        y(1000.0),
        y(200.0)
    );
    for height in [200.0, 400.0, 600.0, 800.0, 1000.0] {
        svg += &format!("<path d='M{LEFT} {:.1}H{RIGHT}' stroke='#ccc'/>\n", y(height));
        svg += &text(LEFT - 7.0, y(height) + 4.0, "text-anchor='end'", &height.to_string());
    }
    for tick in (0..=ticks).step_by(20) {
        svg += &text(x(tick), BOTTOM + 14.0, "text-anchor='middle'", &tick.to_string());
    }
    svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 34.0, "text-anchor='middle'", "tick");
    svg += &text(
        -(TOP + BOTTOM) / 2.0,
        16.0,
        "text-anchor='middle' transform='rotate(-90)'",
        "height",
    );
    svg += &text(LEFT + 8.0, y(200.0) - 8.0, "fill='#00704f'", "safe range");
    let dot = |x: f64, y: f64| format!("<circle cx='{x:.1}' cy='{y:.1}' r='2.5' fill='#000'/>\n");
    for (row, (run, label, colour)) in (1..).zip(RUNS) {
        let samples = samples(log, run);
        let places = || samples.iter().enumerate().map(|(tick, it)| (x(tick), y(it.0), it.1));
        let points: String = places().map(|(x, y, _)| format!("{x:.1},{y:.1} ")).collect();
        svg += &format!(
            "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='2'/>\n"
        );
        svg.extend(places().filter(|it| it.2).map(|(x, y, _)| dot(x, y)));
        svg += &text(RIGHT + 12.0, TOP + 22.0 * f64::from(row), &format!("fill='{colour}'"), label);
    }
    svg += &dot(RIGHT + 15.0, TOP + 62.0);
    svg + &text(RIGHT + 23.0, TOP + 66.0, "", "command changed") + "</svg>\n"
}

#[derive(clap::Args)]
pub struct Shield {}

impl Shield {
    pub fn run(self) -> Result {
        let cross = Cross::prepare()?;
        run(cross.cargo("build", CORTEX_M4)?.args([
            "--release",
            "--no-default-features",
            "--bin=shield",
        ]))?;
        let program = Cross::output().join(CORTEX_M4).join("release/shield");
        let log = read(cross.command(cross.runner()?)?.arg("netduinoplus2").arg(program))?;
        println!("{}", log.lines().last().unwrap_or_default());
        Ok(fs::write(root().join("docs/images/shield.svg"), plot(&log))?)
    }
}
