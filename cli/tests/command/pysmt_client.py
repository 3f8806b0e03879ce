"""Drives the solver whose path is the first argument, as pySMT's generic SMT-LIB solver."""

import sys

from pysmt.logics import LIA
from pysmt.shortcuts import GT, LT, And, Equals, Exists, Implies, Int, Not, Solver, Symbol, get_env
from pysmt.smtlib.solver import SmtLibSolver
from pysmt.typing import INT


def ask(solver: SmtLibSolver, command: str) -> str:
    """pySMT's generic solver has no call for cores, so those commands go down its pipe as text."""
    solver.solver_stdin.write(command + "\n")
    solver.solver_stdin.flush()
    return solver.solver_stdout.readline().strip()


get_env().factory.add_generic_solver("residua", [sys.argv[1], "-in"], [LIA])
x, y, k, flag = Symbol("x", INT), Symbol("the y", INT), Symbol("k", INT), Symbol("flag")

with Solver(name="residua", logic=LIA) as solver:
    solver.add_assertion(And(Equals(x + y, Int(10)), Implies(flag, GT(y, Int(0)))))
    solver.push()
    solver.add_assertion(And(GT(x, Int(10)), LT(x, Int(13)), Exists([k], Equals(x, 3 * k))))
    assert solver.solve()
    assert [solver.get_py_value(it) for it in (x, y, flag)] == [12, -2, False]
    solver.solver_stdout.readline()  # pySMT leaves the end of this line unread, with any solver.
    solver.add_assertion(flag)
    assert not solver.solve()
    solver.pop()
    assert solver.is_sat(flag) and not solver.is_valid(Not(flag))
    solver.add_assertion(flag)

    assert ask(solver, "(set-option :smt.arith.solver 2)") == "success"
    assert ask(solver, "(set-option :no-such-option 2)") == "unsupported"
    assert ask(solver, "(assert (! (> x 20) :named big))") == "success"
    assert not solver.solve()
    assert ask(solver, "(get-unsat-core)") == "(big)"
