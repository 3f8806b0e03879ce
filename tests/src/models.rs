//! Everyday models of any size, as scripts without a check. Each has a solution.

use crate::random::Dice;

fn each(count: u64, text: impl FnMut(u64) -> String) -> String {
    (0..count).map(text).collect()
}

/// Each link is short, or long and below another.
pub fn chain(links: u64) -> String {
    each(links + 1, |at| format!("(declare-const x{at} Int)\n"))
        + &each(links, |at| {
            let (next, other) = (at + 1, 7 * at % links);
            format!("(assert (or (< x{at} x{next}) (< (+ x{at} 9) x{next} x{other})))\n")
        })
}

/// Four weeks of three shifts, each for a fifth of the staff. Nobody works two shifts of a day, or
/// a morning after a night, and everybody works 15 to 19.
pub fn roster(staff: u64) -> String {
    let works = |who: u64, slot: u64| format!(" (ite w{who}_{slot} 1 0)");
    each(staff, |who| {
        each(84, |slot| format!("(declare-const w{who}_{slot} Bool)\n"))
            + &each(28, |day| {
                format!("(assert (<= (+{}) 1))\n", each(3, |it| works(who, 3 * day + it)))
            })
            + &each(27, |day| {
                format!("(assert (not (and w{who}_{} w{who}_{})))\n", 3 * day + 2, 3 * day + 3)
            })
            + &format!("(assert (<= 15 (+{}) 19))\n", each(84, |slot| works(who, slot)))
    }) + &each(84, |slot| {
        format!("(assert (>= (+{}) {}))\n", each(staff, |who| works(who, slot)), staff / 5)
    })
}

/// Three elements for each set, each in five sets. A third of the sets are to cover them.
pub fn cover(sets: u64) -> String {
    let mut dice = Dice(sets);
    each(sets, |set| format!("(declare-const s{set} Bool)\n"))
        + &each(3 * sets, |_| {
            let planted = 3 * dice.below(sets as usize / 3);
            format!(
                "(assert (or s{planted}{}))\n",
                each(4, |_| format!(" s{}", dice.below(sets as usize)))
            )
        })
        + &format!(
            "(assert (<= (+{}) {}))\n",
            each(sets, |set| format!(" (ite s{set} 1 0)")),
            sets / 3
        )
}

/// Queens that do not attack each other, from four on.
pub fn queens(count: u64) -> String {
    let lines = ["0", "1", "(- 1)"].map(|slope| {
        let term = |at| format!(" (+ q{at} (* {slope} {at}))");
        format!("(assert (distinct{}))\n", each(count, term))
    });
    each(count, |at| format!("(declare-const q{at} Int)(assert (<= 1 q{at} {count}))\n"))
        + &lines.concat()
}
