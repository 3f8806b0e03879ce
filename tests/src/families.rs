//! Quantified problems whose optimum a short program finds: markings of a Petri net, tilings of a
//! strip, and covering congruences.

use std::collections::HashSet;

/// Assertions under which `goal` has a greatest value.
pub struct Problem {
    pub family: &'static str,
    pub name: String,
    pub assertions: String,
    pub goal: &'static str,
    pub optimum: i64,
}

impl Problem {
    /// Each question's name, script and answer.
    pub fn questions(&self) -> [(&'static str, String, &'static str); 3] {
        let Self { assertions, goal, optimum, .. } = self;
        let script = |last: String| format!("{assertions}{last}\n(check-sat)\n");
        [
            ("reach", script(format!("(assert (>= {goal} {optimum}))")), "sat"),
            ("beyond", script(format!("(assert (> {goal} {optimum}))")), "unsat"),
            ("maximize", script(format!("(maximize {goal})")), "sat"),
        ]
    }
}

/// Four sizes of each family, smallest first.
pub fn all() -> Vec<Problem> {
    let drains = [(2, 1), (1, 3)];
    vec![
        net(&[(7, 1, 0), (9, 0, 1), (11, 1, 1)], &drains, 400),
        net(&[(23, 1, 0), (31, 0, 2), (37, 2, 1), (41, 1, 3)], &drains, 2000),
        net(&[(101, 3, 0), (127, 0, 1), (149, 1, 1), (163, 2, 5)], &[(4, 1), (1, 2)], 9000),
        net(&[(401, 1, 0), (523, 0, 1), (601, 2, 1), (733, 1, 2), (809, 3, 3)], &drains, 30_000),
        strip(&[(3, 4), (8, 5), (11, 6)], 12),
        strip(&[(17, 9), (28, 12), (43, 10), (62, 14)], 30),
        strip(&[(131, 20), (198, 25), (263, 18), (388, 30), (457, 22)], 80),
        strip(&[(1009, 40), (1362, 35), (2003, 50), (2718, 30), (3499, 45), (4447, 38)], 150),
        covering(&[(2, 0), (3, 1), (5, 3), (7, 2)]),
        covering(&[(3, 0), (4, 1), (5, 2), (6, 2), (7, 4), (10, 6), (11, 3)]),
        covering(&[(2, 1), (3, 2), (5, 0), (7, 3), (11, 8), (13, 4)]),
        covering(&[(2, 0), (3, 0), (5, 1), (7, 5), (11, 2), (13, 9), (17, 6)]),
    ]
}

fn each<T>(items: &[T], text: impl Fn(usize, &T) -> String) -> String {
    items.iter().enumerate().map(|(at, item)| text(at, item)).collect()
}

/// A net with no cycle, so that its state equation is exact. A producer takes tokens from the
/// source and puts some in two buffers, and a drain takes some from both. The goal is the most
/// tokens in the source, up to `most`, from which the empty marking cannot be reached.
pub fn net(producers: &[(i64, i64, i64)], drains: &[(i64, i64)], most: i64) -> Problem {
    // Producers can fire first. For each number of tokens taken, what the buffers may then hold.
    let mut filled = vec![HashSet::from([(0, 0)])];
    for taken in 1..=most {
        let fired = producers.iter().filter(|it| it.0 <= taken).flat_map(|it| {
            filled[(taken - it.0) as usize].iter().map(|(a, b)| (a + it.1, b + it.2))
        });
        filled.push(fired.collect());
    }
    let fullest = filled.iter().flatten().map(|&(a, b)| a.max(b)).max().unwrap_or(0);
    let mut drained = HashSet::from([(0, 0)]);
    for (a, b) in (0..=fullest).flat_map(|a| (0..=fullest).map(move |b| (a, b))) {
        if drains.iter().any(|it| drained.contains(&(a - it.0, b - it.1))) {
            drained.insert((a, b));
        }
    }
    let optimum = (0..=most).rfind(|&tokens| filled[tokens as usize].is_disjoint(&drained));
    let buffer = |put: fn(&(i64, i64, i64)) -> i64, take: fn(&(i64, i64)) -> i64| {
        let puts = each(producers, |at, it| format!(" (* {} p{at})", put(it)));
        let takes = each(drains, |at, it| format!(" (* {} d{at})", take(it)));
        format!("(= (+ 0{puts}) (+ 0{takes}))")
    };
    let assertions = format!(
        "(declare-const tokens Int)\n(assert (<= 0 tokens {most}))\n\
         (assert (not (exists ({}{}) (and{}{} (= (- tokens{}) 0) {} {}))))\n",
        each(producers, |at, _| format!("(p{at} Int)")),
        each(drains, |at, _| format!("(d{at} Int)")),
        each(producers, |at, _| format!(" (>= p{at} 0)")),
        each(drains, |at, _| format!(" (>= d{at} 0)")),
        each(producers, |at, it| format!(" (* {} p{at})", it.0)),
        buffer(|it| it.1, |it| it.0),
        buffer(|it| it.2, |it| it.1),
    );
    let (name, optimum) = (format!("{}x{most}", producers.len()), optimum.expect("a dead end"));
    Problem { family: "net", name, assertions, goal: "tokens", optimum }
}

/// Tiles have a length and a stock. A strip takes an even number of them, at most `most`. The goal
/// is the longest strip such that it, and the nine before it, can be tiled.
pub fn strip(tiles: &[(i64, i64)], most: i64) -> Problem {
    let total = tiles.iter().map(|(length, stock)| length * stock).sum::<i64>() as usize;
    // For each length, the fewest tiles in an even and in an odd number.
    let mut fewest = vec![[i64::MAX / 2; 2]; total + 1];
    fewest[0][0] = 0;
    for &(length, stock) in tiles {
        for _ in 0..stock {
            for end in (length as usize..=total).rev() {
                let ([even, odd], own) = (fewest[end - length as usize], fewest[end]);
                fewest[end] = [own[0].min(odd + 1), own[1].min(even + 1)];
            }
        }
    }
    let run = fewest.windows(10).rposition(|run| run.iter().all(|it| it[0] <= most));
    let count = each(tiles, |at, _| format!(" t{at}"));
    let assertions = format!(
        "(declare-const longest Int)\n(assert (forall ((strip Int)) \
         (=> (<= (- longest 9) strip longest) (exists ({}) (and{} (= strip (+{})) \
         (= (mod (+{count}) 2) 0) (<= (+{count}) {most}))))))\n",
        each(tiles, |at, _| format!("(t{at} Int)")),
        each(tiles, |at, it| format!(" (<= 0 t{at} {})", it.1)),
        each(tiles, |at, it| format!(" (* {} t{at})", it.0)),
    );
    let (name, optimum) = (format!("{}x{most}", tiles.len()), run.expect("a run") as i64 + 9);
    Problem { family: "strip", name, assertions, goal: "longest", optimum }
}

/// Classes have a modulus and a residue. The goal is the longest run of integers that they cover.
pub fn covering(classes: &[(i64, i64)]) -> Problem {
    let period = classes.iter().fold(1, |period, it| {
        (1..).map(|times| times * period).find(|multiple| multiple % it.0 == 0).expect("a multiple")
    });
    let bare: Vec<i64> =
        (0..=2 * period).filter(|x| classes.iter().all(|it| x % it.0 != it.1)).collect();
    let optimum = bare.windows(2).map(|pair| pair[1] - pair[0] - 1).max().expect("a bare integer");
    let assertions = format!(
        "(declare-const from Int)\n(declare-const run Int)\n\
         (assert (forall ((x Int)) (=> (and (<= from x) (< x (+ from run))) (or{}))))\n",
        each(classes, |_, it| format!(" (= (mod x {}) {})", it.0, it.1)),
    );
    let name = format!("{}x{period}", classes.len());
    Problem { family: "covering", name, assertions, goal: "run", optimum }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn known_optima() {
        // With idle buffers, the net is the coin problem.
        assert_eq!(net(&[(6, 0, 0), (9, 0, 0), (20, 0, 0)], &[(1, 1)], 100).optimum, 43);
        // Jacobsthal's function is 14 at 2·3·5·7·11.
        assert_eq!(covering(&[(2, 0), (3, 0), (5, 0), (7, 0), (11, 0)]).optimum, 13);
        // Twenty tiles of 2 make 40, and each tile of 1 in their place takes one off.
        assert_eq!(strip(&[(1, 20), (2, 20)], 21).optimum, 40);
    }
}
