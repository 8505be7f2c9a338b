"""pySMT's generic solver interface, on the program that SATDERBY names."""

import os
from fractions import Fraction

import pytest
from pysmt.logics import QF_LRA, QF_RDL, QF_UF, QF_UFLRA
from pysmt.shortcuts import (
    GE,
    LE,
    LT,
    And,
    Equals,
    Function,
    Implies,
    Minus,
    Not,
    Or,
    Real,
    Solver,
    Symbol,
    Times,
    get_env,
)
from pysmt.typing import REAL, FunctionType, Type

LOGICS = [QF_UF, QF_LRA, QF_RDL, QF_UFLRA]
get_env().factory.add_generic_solver("satderby", [os.environ["SATDERBY"], "solve", "-"], LOGICS)

x, y, p = Symbol("x", REAL), Symbol("y", REAL), Symbol("p")


@pytest.mark.parametrize("logic", [QF_LRA, QF_UFLRA])
def test_models_follow_push_and_pop(logic):
    with Solver("satderby", logic=logic, solver_options={":newline-after-values": "false"}) as solver:
        solver.add_assertion(Equals(Times(Real(3), x), Real(-1)))
        solver.add_assertion(Implies(p, LT(y, x)))
        assert solver.solve()
        assert solver.get_py_value(x) == Fraction(-1, 3)

        solver.push()
        solver.add_assertion(And(p, GE(y, Real(0))))
        assert not solver.solve()
        solver.pop()

        solver.add_assertion(p)
        assert solver.solve()
        model = solver.get_model()
        assert model.get_py_value(p) and model.get_py_value(y) < Fraction(-1, 3)


def test_a_schedule_is_tightened_until_none_is_left():
    starts, lengths = [Symbol(f"start {n}", REAL) for n in range(4)], [3, 1, 4, 2]
    jobs = list(zip(starts, lengths, strict=True))
    with Solver("satderby", logic=QF_RDL) as solver:
        for n, (a, a_length) in enumerate(jobs):
            solver.add_assertion(GE(a, Real(0)))
            for b, b_length in jobs[:n]:
                solver.add_assertion(Or(GE(Minus(b, a), Real(a_length)), GE(Minus(a, b), Real(b_length))))
        fits = [solver.is_sat(And(LE(start, Real(end - length)) for start, length in jobs)) for end in range(8, 12)]
        assert fits == [False, False, True, True]
        model = {start: solver.get_py_value(start) for start in starts}
    assert max(model[start] + length for start, length in jobs) <= 11


def test_declared_sorts_and_functions():
    sort = Type("U")
    a, b, f = Symbol("a", sort), Symbol("b", sort), Symbol("f", FunctionType(sort, [sort]))
    with Solver("satderby", logic=QF_UF) as solver:
        solver.add_assertion(Not(Equals(Function(f, [a]), Function(f, [b]))))
        assert solver.solve()
        assert solver.is_unsat(Equals(a, b))
