//! Sets that each show one thing: growth with the digits of a bound, an index map, and the price of
//! taking turns where automata alone would do.

use super::timing::{self, cell};
use crate::solvers::Solver;
use crate::{Result, table};

const LAYOUT: &str = "(and (<= 0 ct 1023) (<= 0 slot 2047) \
    (exists ((rep Int) (ch Int) (row Int) (wrap Int)) (and (<= 0 ch 31) (<= 0 row 33) \
    (<= 0 (- slot (* 1024 rep) (* 26 row)) 25) \
    (<= 0 (- (+ ct (* 26 row)) (* 28 ch) (* 1024 wrap)) 2))))";

/// Titles, variables and formulas.
const FOR_AUTOMATA: [(&str, &str, &str); 4] = [
    (
        "amounts that coins 101 and 113 cannot pay",
        "x",
        "(and (>= x 0) (forall ((m Int) (n Int)) \
            (or (< m 0) (< n 0) (distinct x (+ (* 101 m) (* 113 n))))))",
    ),
    (
        "amounts below 10^9 that coins 211, 223 and 227 pay",
        "x",
        "(and (< x 1000000000) (exists ((l Int) (m Int) (n Int)) \
            (and (>= l 0) (>= m 0) (>= n 0) (= x (+ (* 211 l) (* 223 m) (* 227 n))))))",
    ),
    (
        "pairs below 10^9 where 5x and 7y share no bit",
        "x y",
        "(and (<= 0 x 1000000000) (<= 0 y 1000000000) (= (int.and (* 5 x) (* 7 y)) 0))",
    ),
    (
        "four different numbers below 10^6",
        "w x y z",
        "(and (<= 0 w 999999) (<= 0 x 999999) (<= 0 y 999999) (<= 0 z 999999) (distinct w x y z))",
    ),
];

fn declare(names: &str) -> String {
    names.split(' ').map(|name| format!("(declare-const {name} Int)")).collect()
}

pub fn show(residua: &Solver, timeout: f64) -> Result {
    let count = |flags: &str, names: &str, formula: &str| {
        timing::of_script(residua, flags, &format!("{}(assert {formula})", declare(names)), timeout)
    };
    let mut rows = vec![table::row(&["N", "digits of the count", "time"])];
    for exponent in [3, 6, 12, 24] {
        let n = format!("1{}", "0".repeat(exponent));
        let polytope = format!(
            "(and (<= 0 v {n}) (<= 0 w {n}) (<= 0 x {n}) (<= 0 y {n}) (<= 0 z {n}) \
            (<= (+ (* 17 v) (* (- 23) w) (* 41 x) (* 8 y) (* 67 z)) (* 50 {n})) \
            (<= (+ (* 59 v) (* 71 w) (* (- 13) x) (* 37 y) (* 5 z)) (* 80 {n})))"
        );
        let timed = count("count", "v w x y z", &polytope)?;
        let digits = timed.as_ref().map_or(0, |it| it.0.len());
        rows.push(vec![format!("10^{exponent}"), digits.to_string(), cell(&timed)]);
    }
    table::print("A cube of side N in five dimensions, cut by two planes", &rows);

    let counted = count("count", "ct slot", LAYOUT)?.filter(|it| it.0 == "169728");
    let script = format!("{}(get-qe {LAYOUT})", declare("ct slot"));
    let free =
        timing::of_script(residua, "", &script, timeout)?.filter(|it| !it.0.contains("exists"));
    let again = free.as_ref().map(|it| count("count", "ct slot", &it.0)).transpose()?.flatten();
    let rows = [["task", "time"], ["count", &cell(&counted)], ["get-qe", &cell(&free)]];
    table::print("An index map with 169728 solutions", &rows.map(|it| table::row(&it)));
    if counted.is_none() || again.is_none_or(|it| it.0 != "169728") {
        return Err("the index map is not counted or not rid of its quantifiers".into());
    }

    let mut rows = vec![table::row(&["set", "in turns", "--engine automata"])];
    for (title, names, formula) in FOR_AUTOMATA {
        let both =
            [count("count", names, formula)?, count("count --engine automata", names, formula)?];
        if let [Some(one), Some(other)] = &both
            && one.0 != other.0
        {
            return Err(format!("{title}: the counts differ").into());
        }
        rows.push(vec![title.to_owned(), cell(&both[0]), cell(&both[1])]);
    }
    table::print("Sets that suit automata", &rows);
    Ok(())
}
