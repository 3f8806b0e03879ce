//! Real client libraries drive the command as they would any SMT-LIB solver.

use std::process::Command;

use easy_smt::{ContextBuilder, Response};

use crate::RESIDUA;

#[test]
fn easy_smt_gets_models_and_cores() -> std::io::Result<()> {
    let mut smt = ContextBuilder::new().solver(RESIDUA).solver_args(["-in"]).build()?;
    smt.set_logic("QF_LIA")?;
    let x = smt.declare_const("x", smt.int_sort())?;
    let y = smt.declare_const("y", smt.int_sort())?;
    smt.assert(smt.named("sum", smt.eq(smt.plus(x, y), smt.numeral(10))))?;
    smt.push()?;
    smt.assert(smt.eq(smt.sub(x, y), smt.numeral(14)))?;
    assert_eq!(smt.check()?, Response::Sat);
    let values: Vec<_> =
        smt.get_value(vec![x, y])?.iter().map(|it| smt.display(it.1).to_string()).collect();
    assert_eq!(values, ["12", "(- 2)"]);
    smt.pop()?;
    smt.assert(smt.named("idle", smt.gt(x, smt.numeral(0))))?;
    smt.assert(smt.named("odd", smt.eq(x, smt.plus(y, smt.numeral(1)))))?;
    assert_eq!(smt.check()?, Response::Unsat);
    let core = smt.get_unsat_core()?;
    assert_eq!(smt.display(core).to_string(), "(sum odd)");
    Ok(())
}

#[test]
fn pysmt_gets_models_and_cores() {
    let python = || Command::new(std::env::var_os("RESIDUA_PYTHON").unwrap_or("python3".into()));
    if !python().args(["-c", "import pysmt"]).output().is_ok_and(|done| done.status.success()) {
        assert!(std::env::var_os("RESIDUA_PYTHON").is_none(), "RESIDUA_PYTHON lacks pySMT");
        return residua_tests::skip("pysmt", "python3 lacks pySMT, and RESIDUA_PYTHON is not set");
    }
    let done = python().args(["-c", include_str!("pysmt_client.py"), RESIDUA]).output().unwrap();
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
}
