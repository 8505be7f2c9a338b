"""The installed wheel, as a user sees it."""

import itertools
import os
import random
import re
import runpy
import signal
import threading
from importlib.metadata import metadata

import pytest
from satderby import Solver


def pigeonhole(holes):
    rows = [[pigeon * holes + hole + 1 for hole in range(holes)] for pigeon in range(holes + 1)]
    return rows + [[-a, -b] for column in zip(*rows, strict=True) for a, b in itertools.combinations(column, 2)]


def test_the_front_page_runs(tmp_path):
    page = metadata("satderby").json["description"]
    (tmp_path / "page.py").write_text(re.search(r"```python\n(.*?)```", page, re.DOTALL).group(1))
    assert runpy.run_path(str(tmp_path / "page.py"))["Solver"] is Solver


@pytest.mark.parametrize("threads", [1, 2])
def test_enumeration_equals_the_truth_table(threads):
    rng = random.Random(1)
    for _ in range(30):
        clauses = [[rng.choice([v, -v]) for v in rng.sample(range(1, 8), 3)] for _ in range(15)] + [[7, -7]]
        rows = map(list, itertools.product(*[(-v, v) for v in range(1, 8)]))
        expected = [row for row in rows if 1 in row and all(set(clause) & set(row) for clause in clauses)]
        with Solver(clauses, threads=threads, options={"pace": 100000, "walk": False}) as solver:
            assert sorted(solver.enum_models(assumptions=[1])) == expected


def test_a_model_or_a_core_but_never_both():
    solver = Solver()
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (None, None, None)
    solver.add_clause(literal for literal in (-1, -3))
    assert solver.solve(range(1, 4)) is False
    assert (solver.get_status(), solver.get_model(), solver.get_core()) == (False, None, [1, 3])
    assert solver.solve((1, 2)) is True
    assert (solver.get_model(), solver.get_core()) == ([1, 2, -3], None)
    assert (solver.nof_vars(), solver.nof_clauses()) == (3, 1)


@pytest.mark.parametrize(
    ("clause", "error"),
    [([1, 0], ValueError), ([2**28], ValueError), ([-(2**70)], ValueError)]
    + [(clause, TypeError) for clause in ([1.0], ["1"], [True], [None], [[1]], b"1", 1)],
)
def test_bad_literals_raise_and_change_nothing(clause, error):
    solver = Solver([[-1]])
    for method in (solver.add_clause, solver.solve):
        with pytest.raises(error):
            method(clause)
    assert solver.solve() and solver.get_model() == [-1]


def test_a_wrong_option_names_the_right_one():
    with pytest.raises(ValueError, match="did you mean `branch`"):
        Solver(options={"brnach": "vmtf"})


def test_a_deleted_solver_raises():
    with Solver() as solver:
        pass
    with pytest.raises(RuntimeError, match="deleted"):
        solver.solve()


def test_budgets_limit_only_limited_calls():
    solver = Solver(pigeonhole(6))
    solver.conf_budget(10)
    assert solver.solve_limited() is None and solver.accum_stats()["conflicts"] == 10
    assert solver.solve() is False
    solver = Solver(pigeonhole(30))
    solver.time_budget(0.01)
    assert solver.solve_limited() is None


def test_another_thread_runs_meanwhile_and_can_interrupt():
    solver = Solver(pigeonhole(30))
    threading.Timer(0.1, solver.interrupt).start()
    assert solver.solve_limited(expect_interrupt=True) is None
    solver.clear_interrupt()
    assert solver.solve_limited([1, 31]) is False


def test_ctrl_c_raises_and_leaves_the_solver_whole():
    solver = Solver(pigeonhole(30), threads=2)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        solver.solve()
    signal.signal(signal.SIGINT, previous)
    assert not solver.solve([1, 31]) and solver.get_core() == [1, 31]


def test_the_proof_is_on_disk_after_the_call(tmp_path):
    solver = Solver(pigeonhole(4), proof=tmp_path / "proof")
    assert not solver.solve()
    assert (tmp_path / "proof").read_text().endswith("\n0\n")
