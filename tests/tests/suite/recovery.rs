//! After an error the script goes on as if the failed command had not been there.

use residua_tests::cases;
use residua_tests::random::{Dice, Shape};
use residua_tests::tree::declarations;

use crate::run;

const FAULTS: [&str; 12] = [
    "(reset)",
    "(exit)",
    "(pop 1)",
    "(assert false)",
    "(check-sat)",
    "(echo \")(\")",
    "oops",
    "(oops (reset) 1)",
    "1.5",
    "#xff",
    "(and ≤ (push 1))",
    "(let ((reset)) (exit))",
];

/// Puts a fault before a random parenthesis of the command, and breaks its lines at random.
fn damage(command: &str, dice: &mut Dice) -> String {
    let places: Vec<_> = command.match_indices(['(', ')']).skip(1).map(|it| it.0).collect();
    let (before, after) = command.split_at(places[dice.below(places.len())]);
    let text = format!("{before} {} {after}", FAULTS[dice.below(FAULTS.len())]);
    let breaks = dice.below(4);
    let mut spell = |it: char| match it {
        '(' if dice.below(3) < breaks => "\n(".to_owned(),
        _ => it.into(),
    };
    text.chars().map(&mut spell).collect()
}

#[test]
fn a_planted_error_gives_one_message_and_no_other_change() {
    for seed in 0..cases(600) {
        let dice = &mut Dice(seed);
        let formula = |dice: &mut Dice| Shape::PLAIN.formula(dice.below(1 << 30) as u64);
        let commands: Vec<String> = (0..8)
            .map(|_| match dice.below(6) {
                0 => "(push 1)".to_owned(),
                1 | 2 => format!("(assert {})", formula(dice)),
                3 => "(get-info :assertion-stack-levels)".to_owned(),
                _ => "(check-sat)".to_owned(),
            })
            .collect();
        let (before, after) = commands.split_at(dice.below(commands.len()));
        let (before, after) = (declarations() + &before.join("\n"), after.join("\n"));
        let whole = match dice.below(3) {
            0 => format!("(assert {})", formula(dice)),
            1 => format!("(check-sat-assuming ({}))", formula(dice)),
            _ => format!(
                "(define-fun f ((a Int) (b Int)) Bool (or (< (* a b) 0) {}))",
                formula(dice)
            ),
        };
        let broken = damage(&whole, dice);
        let out = run(&format!("{before}\n{broken}\n{after}"));
        let (errors, others): (Vec<_>, Vec<_>) =
            out.lines().partition(|it| it.starts_with("(error"));
        assert_eq!(errors.len(), 1, "{broken}\n{out}");
        assert_eq!(others.join("\n"), run(&format!("{before}\n{after}")), "{broken}");
    }
}

#[test]
fn swallowed_commands_run_once_the_text_has_ended_and_subterms_never() {
    let out = run(
        "(assert (and\n(echo \"a\")\n(assert (or\n(reset)\n))\n(assert oops\n(echo \"b\")\n(exit)\n(echo \"c\")",
    );
    let lines: Vec<_> = out.lines().map(|line| line.split(": ").next().unwrap()).collect();
    let error = |place: &str| format!("(error \"<script>:{place}");
    assert_eq!(lines, [&error("1:1"), "\"a\"", &error("3:1"), &error("6:9"), "\"b\""]);
}

#[test]
fn many_missing_parentheses_take_one_pass() {
    let out = run(&("(assert (not true)\n".repeat(30_000) + "(check-sat)"));
    assert_eq!((out.lines().count(), out.lines().last()), (30_001, Some("sat")));
}
