//! Axioms that bound or define arrays and functions over ranges of indices.

use residua_tests::cases;
use residua_tests::random::Dice;

use super::solver;
use crate::replies;

const DECLARATIONS: &str = "(declare-const a (Array Int Int))(declare-const b (Array Int Int))\
    (declare-const c (Array Int Int))(declare-fun f (Int) Int)(declare-fun g (Int Int) Int)\
    (declare-fun p (Int) Bool)(declare-const n Int)(declare-const k Int)\
    (declare-const m (Array Int (Array Int Int)))";

/// A model is read back as definitions, which leaves no symbol for a completion to get wrong.
#[track_caller]
fn answer(formulas: &str) -> String {
    let mut first = solver();
    let out = replies(&mut first, &format!("{DECLARATIONS}(assert (and {formulas}))(check-sat)"));
    if out == "sat" {
        let model = replies(&mut first, "(get-model)");
        let denial =
            format!("{}(assert (not (and {formulas})))(check-sat)", &model[1..model.len() - 1]);
        assert_eq!(replies(&mut solver(), &denial), "unsat", "{denial}");
    }
    out
}

fn over(low: &str, high: &str, core: &str) -> String {
    format!("(forall ((i Int)) (=> (and (<= {low} i) (< i {high})) {core}))")
}

fn ordered(relation: &str) -> String {
    format!("(forall ((i Int) (j Int)) (=> (and (<= 0 i) (< i j n)) ({relation} (a i) (a j))))")
}

#[test]
fn long_ranges_have_models_just_when_they_should() {
    let all = |core: &str| over("0", "n", core);
    for (axioms, possible, impossible) in [
        (all("(= (a i) i)"), "(distinct (a n) n)", "(> (a 5) 5)"),
        (all("(= (a i) 1)") + &over("n", "(* 2 n)", "(= (a i) 2)"), "(= (a k) 3)", "(= (a n) 1)"),
        (all("(= (b i) (a i))") + &all("(= (a i) (- n i))"), "(> (b k) (a k))", "(= (b 0) 0)"),
        (all("(= (b (* 2 i)) (f (+ i k)))") + &all("(< i (f i))"), "(> (b 1) k 9)", "(= k 1 (b 0))"),
        (all("(= (b i) (a (- n i 1)))") + &all("(= (a i) i)"), "(= (b k) 7)", "(= (b 0) 0)"),
        (all("(<= 1 (a i) 255)") + &all("(< (a i) (b i) (c i))"), "(= (c 9) 3)", "(= (c 9) 2)"),
        (all("(= (a i) 7)") + "(= b (store a k 8))", "(< 0 k n)", "(= (b 1) 8 (b 2))"),
        (ordered("<="), "(< (a 0) (a k) (a (- n 1)))", "(> (a 0) (a 9))"),
        (ordered("<"), "(= (a 0) 0) (< (a 5000) 6000)", "(= (a 0) 0) (< (a 5000) 4000)"),
        (all("(<= (a i) (a (+ i 1)))"), "(< (a 0) (a n))", "(> (a 0) (a n))"),
        (all("(= (f (+ i 1)) (+ (f i) 3))"), "(= (f 0) 1)", "(= (f 0) 1) (= (f n) n)"),
        (
            "(forall ((i Int) (j Int)) (= (g i j) (+ (f i) j)))(forall ((i Int)) (= (f i) (* 2 i)))".into(),
            "(= (g k n) 1)",
            "(= (g k k) 1)",
        ),
        (
            "(forall ((i Int) (j Int)) (=> (<= 0 j i n) (= (select (select m i) j) (+ i j))))".into(),
            "(< 0 k n) (= (select (select m k) (- 1)) 5 (select (select m 3) 2))",
            "(= (select (select m 3) 2) 4)",
        ),
        (all("(forall ((j Int)) (=> (<= 0 j i) (= (g i j) (- i j))))"), "(= (g k 2) 7)", "(= (g 5 5) 1)"),
        (all("(> (b i) i)") + "(= b ((_ map -) a))", "(< 0 k n) (< (a k) 9)", "(= (a 3) 0)"),
        (all("(= (p i) (> (a i) i))") + &all("(= (a i) 100)"), "(p k) (not (p 200))", "(p 100)"),
    ] {
        for (facts, wanted) in [(possible, "sat"), (impossible, "unsat")] {
            assert_eq!(answer(&format!("(> n 1000000) {axioms} {facts}")), wanted, "{axioms} {facts}");
        }
    }
}

/// With ends of at most four, an axiom is a conjunction of its instances.
#[test]
fn short_ranges_agree_with_their_instances() {
    const CORES: [&str; 10] = [
        "(= (a i) k)",
        "(= (b i) (a (+ i 1)))",
        "(< i (f i) (b i))",
        "(<= (a i) (a (+ i 1)))",
        "(> (b (- i 1)) (b i))",
        "(= (f (+ i 2)) (- (f (+ i 1)) 2))",
        "(< (+ (f i) 1) (f (+ i 1)))",
        "(=> (distinct i k) (< (a i) (a (+ i 1))))",
        "(= (p i) (< (a i) 0))",
        "(or (p i) (= (f i) i))",
    ];
    let mut answers = [0; 2];
    for seed in 0..cases(300) {
        let dice = &mut Dice(seed);
        let mut pick = |words: &[&'static str]| words[dice.below(words.len())];
        let (mut axioms, mut instances) =
            ("(<= 0 k 2 n 4)".to_owned(), "(<= 0 k 2 n 4)".to_owned());
        for _ in 0..2 {
            let (low, high, core) = (pick(&["0", "1", "k"]), pick(&["n", "4"]), pick(&CORES));
            axioms += &over(low, high, core);
            for at in 0..4 {
                instances +=
                    &format!("(let ((i {at})) (=> (and (<= {low} i) (< i {high})) {core}))");
            }
            let (symbol, relation) = (
                &core[core.find("(a ").or(core.find("(b ")).or(core.find("(f ")).unwrap() + 1..]
                    [..1],
                pick(&["<", "=", ">"]),
            );
            let ends = (pick(&["0", "1", "k"]), pick(&["n", "3", "4"]), pick(&["0", "2", "(- 3)"]));
            let fact =
                format!("({relation} ({symbol} {}) (+ ({symbol} {}) {}))", ends.0, ends.1, ends.2);
            axioms += &fact;
            instances += &fact;
        }
        let (out, wanted) = (answer(&axioms), answer(&instances));
        assert!(out == wanted || out == "unknown", "seed {seed}: {out} for {axioms}");
        answers[usize::from(out == "sat")] += u64::from(out == wanted);
    }
    assert!(answers[0] >= cases(10) && answers[0] + answers[1] > cases(280), "{answers:?}");
}
