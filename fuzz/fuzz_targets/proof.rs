//! Any bytes as a proof against a satisfiable script, and as a script. None is ever accepted.

#![no_main]

const SATISFIABLE: &str = "(declare-const x Int)(declare-const p Bool)\
    (define-fun f ((n Int)) Int (mod n 3))(assert (or p (< 0 (f x) 2)))(assert (! (not p) :named a))\
    (assert (forall ((n Int)) (exists ((m Int)) (< n m))))(assert (<= x 1))(check-sat)";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    assert!(residua_verify::verify(SATISFIABLE.as_bytes(), bytes).is_err());
    assert!(residua_verify::verify(bytes, b"true+").is_err());
});
