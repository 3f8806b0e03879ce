//! Each rule, used rightly and wrongly; what a script asserts; and proofs that are deep or broken.

use residua_verify::verify;

const NAMES: &str = "(declare-const p Bool)(declare-const q Bool)(declare-const r Bool)\
    (declare-const x Int)(declare-const y Int)(declare-const z Int)\
    (declare-fun f (Int) Int)(declare-fun g (Int) Int)(define-fun twice ((n Int)) Int (* 2 n))";

fn verdict(script: &str, proof: &str) -> String {
    verify(script.as_bytes(), proof.as_bytes())
        .map_or_else(|it| it.to_string(), |()| "valid".into())
}

/// Asserts the opposite of each literal, and resolves the step with all of those.
fn against(step: &str, clause: &[&str]) -> String {
    let (mut script, mut proof) = (NAMES.to_owned(), step.to_owned());
    for literal in clause {
        let (sign, atom) = literal.split_at(1);
        if sign == "+" {
            script += &format!("(assert (not {atom}))");
            let unit = format!("(res (not {atom}) (assume (not {atom})) (not- (not {atom})))");
            proof = format!("(res {atom} {proof} {unit})");
        } else {
            script += &format!("(assert {atom})");
            proof = format!("(res {atom} (assume {atom}) {proof})");
        }
    }
    verdict(&script, &proof)
}

/// A right use, its clause, and a wrong use.
#[rustfmt::skip]
const RULES: &[(&str, &[&str], &str)] = &[
    ("true+", &["+true"], "(true+ p)"),
    ("false-", &["-false"], "(false- p)"),
    ("(not+ (not p))", &["+(not p)", "+p"], "(not+ p)"),
    ("(not- (not p))", &["-(not p)", "-p"], "(not- (and p))"),
    ("(and+ (and p q))", &["+(and p q)", "-p", "-q"], "(and+ (or p q))"),
    ("(and- 1 (and p q))", &["-(and p q)", "+q"], "(and- 2 (and p q))"),
    ("(or+ 0 (or p q))", &["+(or p q)", "-p"], "(or+ 0 (and p q))"),
    ("(or- (or p q))", &["-(or p q)", "+p", "+q"], "(or- (=> p q))"),
    ("(=>+ 1 (=> p q r))", &["+(=> p q r)", "+q"], "(=>+ 3 (=> p q r))"),
    ("(=>+ 2 (=> p q r))", &["+(=> p q r)", "-r"], "(=>+ 1 (or p q r))"),
    ("(=>- (=> p q r))", &["-(=> p q r)", "-p", "-q", "+r"], "(=>- (=> p))"),
    ("(=+1 (= p q))", &["+(= p q)", "+p", "+q"], "(=+1 (= p q r))"),
    ("(=+2 (= p q))", &["+(= p q)", "-p", "-q"], "(=+2 (= x y))"),
    ("(=-1 (= p q))", &["-(= p q)", "+p", "-q"], "(=-1 (xor p q))"),
    ("(=-2 (= p q))", &["-(= p q)", "-p", "+q"], "(=-2 (distinct p q))"),
    ("(xor+ (p q r) (q) (r p))", &["+(xor p q r)", "+q", "-(xor r p)"], "(xor+ (p q) (q) (r))"),
    ("(xor- (p) (q) (p q))", &["-p", "-q", "-(xor p q)"], "(xor- (p) (p))"),
    ("(refl x)", &["+(= x x)"], "(refl x y)"),
    ("(symm x y)", &["+(= x y)", "-(= y x)"], "(symm x p)"),
    ("(trans x y z)", &["+(= x z)", "-(= x y)", "-(= y z)"], "(trans x z)"),
    ("(cong (f x) (f y))", &["+(= (f x) (f y))", "-(= x y)"], "(cong (f x) (g y))"),
    ("(cong (+ x y) (+ z y))", &["+(= (+ x y) (+ z y))", "-(= x z)", "-(= y y)"], "(cong (+ x y) (+ x y z))"),
    ("(=+ (= x y z))", &["+(= x y z)", "-(= x y)", "-(= y z)"], "(=+ (<= x y z))"),
    ("(=- 2 0 (= x y z))", &["-(= x y z)", "+(= z x)"], "(=- 0 3 (= x y z))"),
    ("(distinct+ (distinct x y z))", &["+(distinct x y z)", "+(= x y)", "+(= x z)", "+(= y z)"], "(distinct+ (= x y))"),
    ("(distinct- 0 1 (distinct x y))", &["-(distinct x y)", "-(= x y)"], "(distinct- 1 1 (distinct x y))"),
    ("(ite1 (ite p x y))", &["-p", "+(= (ite p x y) x)"], "(ite1 (ite x y z))"),
    ("(ite2 (ite p x y))", &["+p", "+(= (ite p x y) y)"], "(ite2 (and p q r))"),
    ("(del! (! p :weight 1))", &["+(= (! p :weight 1) p)"], "(del! (not p))"),
    ("(expand (twice x))", &["+(= (twice x) (* 2 x))"], "(expand (f x))"),
    ("(expand (- x y))", &["+(= (- x y) (+ x (* (- 1) y)))"], "(expand (+ x y))"),
    ("(expand (< x y z))", &["+(= (< x y z) (and (< x y) (< y z)))"], "(expand (< x y))"),
    ("(expand (abs x))", &["+(= (abs x) (ite (< x 0) (- x) x))"], "(expand x)"),
    ("(forall- (y) (forall ((n Int)) (< n x)))", &["-(forall ((n Int)) (< n x))", "+(< y x)"], "(forall- (y) (exists ((n Int)) (< n x)))"),
    ("(exists+ (y) (exists ((n Int)) (< n x)))", &["+(exists ((n Int)) (< n x))", "-(< y x)"], "(exists+ (p) (exists ((n Int)) (< n x)))"),
    ("(forall+ (forall ((n Int)) (< n x)))", &["+(forall ((n Int)) (< n x))", "-(< CHOICE x)"], "(forall+ (exists ((n Int)) (< n x)))"),
    ("(exists- (exists ((n Int)) (< n x)))", &["-(exists ((n Int)) (< n x))", "+(< CHOICE x)"], "(exists- (forall ((n Int)) (< n x)))"),
    ("(farkas 2 (<= x y) 1 (< (* 2 y) (* 2 x)))", &["-(<= x y)", "-(< (* 2 y) (* 2 x))"], "(farkas 1 (<= x y) 1 (< (* 2 y) (* 2 x)))"),
    ("(farkas 1 (= 1 0))", &["-(= 1 0)"], "(farkas 1 (<= x y) 1 (<= y x))"),
    ("(farkas 1 (< x x))", &["-(< x x)"], "(farkas 0 (< x y))"),
    ("(farkas 1 (<= 1 0))", &["-(<= 1 0)"], "(farkas 1 (>= 1 0))"),
    ("(trichotomy x y)", &["+(< x y)", "+(= x y)", "+(< y x)"], "(trichotomy p q)"),
    ("(total x y)", &["+(<= x y)", "+(< y x)"], "(total x)"),
    ("(total-int x (- 1))", &["+(<= x (- 1))", "+(<= 0 x)"], "(total-int x y)"),
    ("(poly+ (+ x (+ x 1)) (+ 1 (* 2 x)))", &["+(= (+ x (+ x 1)) (+ 1 (* 2 x)))"], "(poly+ (+ x x) x)"),
    ("(poly* (* 2 (+ x 1)) (+ (* 2 x) 2))", &["+(= (* 2 (+ x 1)) (+ (* 2 x) 2))"], "(poly* (* x x) x)"),
    ("(div-low x y)", &["+(<= (* y (div x y)) x)", "+(= y 0)"], "(div-low x p)"),
    ("(div-high x y)", &["+(< x (+ (* y (div x y)) (abs y)))", "+(= y 0)"], "(div-high x)"),
    ("(mod-def x y)", &["+(= (+ (* y (div x y)) (mod x y)) x)", "+(= y 0)"], "(mod-def x y z)"),
];

#[test]
fn each_rule_gives_its_clause_and_refuses_a_wrong_use() {
    for &(right, clause, wrong) in RULES {
        let rule = wrong[1..].split(' ').next().unwrap();
        let refusal = verdict(NAMES, wrong);
        assert!(refusal.starts_with(&format!("proof 1:1: {rule}: ")), "{wrong}: {refusal}");
        // A script cannot spell `choose`, so that literal is only seen to be left over.
        let (chosen, spelt): (Vec<&str>, Vec<&str>) =
            clause.iter().partition(|it| it.contains("CHOICE"));
        if let [chosen] = chosen[..] {
            let left = format!("it holds {} (< (choose", &chosen[..1]);
            assert!(against(right, &spelt).contains(&left), "{right}");
            continue;
        }
        assert_eq!(against(right, clause), "valid", "{right}");
        for at in 0..clause.len() {
            let fewer = [&clause[..at], &clause[at + 1..]].concat();
            assert!(against(right, &fewer).contains("not empty"), "{right} without {}", clause[at]);
        }
    }
}

#[test]
fn a_choice_is_a_witness_and_no_more() {
    let script = "(assert (exists ((n Int)) (< n n)))(assert (exists ((n Int)) (< n 0)))";
    let proof = |body: &str, instance: &str| {
        format!(
            "(let ((e (exists ((n Int)) {body})) (c (choose (n Int) {body})))
             (res {instance} (res e (assume e) (exists- e)) (farkas 1 {instance})))"
        )
    };
    assert_eq!(verdict(script, &proof("(< n n)", "(< c c)")), "valid");
    assert!(verdict(script, &proof("(< n 0)", "(< c c)")).contains("lacks the pivot"));
}

const ABSURD: &str = "(res (< x x) (assume (< x x)) (farkas 1 (< x x)))";

#[test]
fn only_what_is_in_force_at_the_last_check_may_be_assumed() {
    for (commands, is_valid) in [
        ("(assert (< x x))(check-sat)", true),
        ("(assert (let ((y x)) (< y |x|)))(check-sat)(exit)(check-sat)", true),
        ("(push 2)(assert (< x x))(check-sat)(pop 2)", true),
        ("(check-sat-assuming ((< x x)))", true),
        ("(declare-const a (Array Int Int))(assert (= a a))(assert (< x x))(check-sat)", true),
        ("(check-sat)(assert (< x x))", false),
        ("(push 2)(assert (< x x))(pop 1)(check-sat)", false),
        ("(check-sat-assuming ((< x x)))(check-sat)", false),
        ("(assert (< x x))(reset-assertions)(declare-const x Int)(check-sat)", false),
        ("(assert (not (< x x)))(check-sat)", false),
        ("(assert-soft (< x x))(check-sat)", false),
        ("(echo \"(assert (< x x))\"); (assert (< x x))\n(check-sat)", false),
        ("(assert (< x x) true)(check-sat)", false),
        ("(define-fun < ((a Real) (b Real)) Bool true)(assert (< x x))(check-sat)", false),
    ] {
        let verdict = verdict(&format!("(declare-const x Int){commands}"), ABSURD);
        assert_eq!(verdict == "valid", is_valid, "{commands}: {verdict}");
    }
}

#[test]
fn a_let_from_outside_is_not_captured() {
    let script = "(assert (exists ((x Int)) (let ((y x)) (exists ((x Int)) (< x y)))))";
    let captured = "(assume (exists ((x Int)) (exists ((x Int)) (< x x))))";
    assert!(verdict(script, captured).contains("does not assert"));
}

#[test]
fn the_first_step_that_fails_is_named() {
    let script = "(declare-const x Int)(assert (< x x))";
    let proof =
        "(let-proof ((a (assume (< x x))))\n (res (< x x) (farkas 1 (<= x x)) (oracle ())))";
    assert_eq!(verdict(script, proof), "proof 2:15: farkas: the sum is no contradiction");
    assert_eq!(verdict(script, "(oracle ())"), "proof 1:1: oracle: it proves nothing");
    assert!(verdict(script, "(let-proof ((a a)) a)").contains("no proof has the name `a`"));
    assert!(verdict(script, &format!("{ABSURD} x")).contains("text after"));
}

#[test]
fn depth_gets_a_verdict_or_a_refusal() {
    let script = "(declare-const x Int)(assert (< x x))";
    let nested =
        |depth: usize, opening: &str, core: &str| opening.repeat(depth) + core + &")".repeat(depth);
    assert_eq!(verdict(script, &nested(1_200_000, "(let ((y x)) ", ABSURD)), "valid");
    assert_eq!(verdict(script, &nested(100_000, "(res true true+ ", ABSURD)), "valid");
    let deep = format!("(refl {})", nested(1_100_000, "(- ", "x"));
    assert!(verdict(script, &deep).contains("refused: the nesting is deeper"));
    let sums: String = (0..40).map(|at| format!(" (+ 1 (div x {at}))")).collect();
    assert!(verdict(script, &format!("(poly* (*{sums}) 0)")).contains("refused"));
}
