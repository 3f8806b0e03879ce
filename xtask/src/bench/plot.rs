//! Files solved within a given time, as SVG: a panel for each suite, and a line for each solver.

use super::results::{RECORDED, Results, Runs};

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000"];
const PANEL: (f64, f64) = (760.0, 340.0);
const LEFT: f64 = 60.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 290.0;
const EARLIEST: f64 = 1e-4;
const LABEL_HEIGHT: f64 = 16.0;

fn text(x: f64, y: f64, attributes: &str, text: &str) -> String {
    let text = text.replace('&', "&amp;").replace('<', "&lt;");
    format!("<text x='{x:.1}' y='{y:.1}' {attributes}>{text}</text>\n")
}

fn panel(title: &str, files: &[&Runs], solvers: &[&String]) -> String {
    let timeout =
        files.iter().flat_map(|runs| runs.values()).map(|run| run.timeout).fold(1e-3, f64::max);
    let x = |seconds: f64| {
        LEFT + (RIGHT - LEFT) * (seconds / EARLIEST).max(1.0).log(timeout / EARLIEST)
    };
    let y = |count: usize| BOTTOM - (BOTTOM - TOP) * count as f64 / files.len() as f64;
    let mut svg =
        text(LEFT, TOP - 14.0, "font-weight='bold'", &format!("{title}: {} files", files.len()));
    let labels = ["0.1 ms", "1 ms", "10 ms", "100 ms", "1 s", "10 s", "100 s", "1000 s"];
    for (decade, label) in (0..).zip(labels) {
        let x = x(EARLIEST * 10f64.powi(decade));
        if x < RIGHT + 0.5 {
            svg += &format!("<path d='M{x:.1} {TOP}V{BOTTOM}' stroke='#ddd'/>\n");
            svg += &text(x, BOTTOM + 17.0, "text-anchor='middle'", label);
        }
    }
    let mut steps = (0..).flat_map(|power| [1, 2, 5].map(|digit| digit * 10usize.pow(power)));
    for count in (0..=files.len()).step_by(steps.find(|step| files.len() / step < 7).unwrap_or(1)) {
        svg += &format!("<path d='M{LEFT} {:.1}H{RIGHT}' stroke='#ddd'/>\n", y(count));
        svg += &text(LEFT - 7.0, y(count) + 4.0, "text-anchor='end'", &count.to_string());
    }
    svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 36.0, "text-anchor='middle'", "time for a file");
    svg += &text(
        -(TOP + BOTTOM) / 2.0,
        18.0,
        "text-anchor='middle' transform='rotate(-90)'",
        "files solved",
    );

    let mut ends = Vec::new();
    for (&solver, colour) in solvers.iter().zip(COLOURS.iter().cycle()) {
        let runs: Vec<_> = files.iter().filter_map(|runs| runs.get(solver)).collect();
        let mut times: Vec<f64> =
            runs.iter().filter(|it| it.is_solved()).map(|it| it.seconds).collect();
        times.sort_by(f64::total_cmp);
        let steps: String =
            (1..).zip(&times).map(|(n, &it)| format!("H{:.1}V{:.1}", x(it), y(n))).collect();
        let dashes = if solver.ends_with(RECORDED) { "5 3" } else { "none" };
        if !runs.is_empty() {
            let style = format!(
                "fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'"
            );
            svg += &format!("<path d='M{LEFT} {BOTTOM}{steps}H{RIGHT}' {style}/>\n");
            ends.push((times.len(), solver, colour));
        }
    }
    ends.sort_by_key(|end| std::cmp::Reverse(end.0));
    let mut above = 0.0;
    for (solved, solver, colour) in ends {
        above = (y(solved) + 4.0).max(above + LABEL_HEIGHT);
        svg +=
            &text(RIGHT + 8.0, above, &format!("fill='{colour}'"), &format!("{solved} {solver}"));
    }
    svg
}

/// A recorded peer is drawn only if it was not also run.
pub fn draw(results: &Results) -> String {
    let was_run = |name: &str| results.solvers.iter().any(|it| it == name);
    let is_shown = |name: &&String| !name.strip_suffix(RECORDED).is_some_and(was_run);
    let (solvers, suites): (Vec<_>, _) =
        (results.solvers.iter().filter(is_shown).collect(), results.suites());
    let (width, height) = (PANEL.0, PANEL.1 * suites.len() as f64);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
        viewBox='0 0 {width} {height}' font-family='sans-serif' font-size='13'>\n\
        <rect width='100%' height='100%' fill='#fff'/>\n"
    );
    for (at, (suite, files)) in suites.iter().enumerate() {
        let panel = panel(suite, files, &solvers);
        svg += &format!("<g transform='translate(0 {})'>\n{panel}</g>\n", PANEL.1 * at as f64);
    }
    svg + "</svg>\n"
}
