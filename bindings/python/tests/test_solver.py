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


def test_a_temporary_proof_covers_an_enumeration():
    with Solver(bootstrap_with=[[1, 2]], with_proof=True) as solver:
        assert len(list(solver.enum_models())) == 3 and solver.get_proof()[-1] == "0"


@pytest.mark.parametrize(("budget", "counter"), [("dec_budget", "decisions"), ("prop_budget", "propagations")])
def test_decisions_and_propagations_can_be_limited(budget, counter):
    solver = Solver(pigeonhole(6))
    getattr(solver, budget)(20)
    assert solver.solve_limited() is None and 20 <= solver.accum_stats()[counter] < 100
    getattr(solver, budget)(-1)
    assert solver.solve_limited() is False


def test_listed_models_stay_blocked_whatever_comes_between():
    solver = Solver([range(1, 6)])
    first, second, seen = solver.enum_models(), solver.enum_models(), []
    seen += itertools.islice(first, 5)
    assert solver.nof_clauses() == 6 and not solver.solve(seen[-1])
    seen += itertools.islice(second, 5)
    seen += itertools.islice(first, 5)
    for model in second:
        seen.append(model)
        solver.add_clause([6])
    assert len({tuple(model[:5]) for model in seen}) == len(seen) == 31
    assert (list(first), solver.get_status(), solver.solve()) == ([], False, False)


@pytest.mark.parametrize("assumptions", [[], [1]])
def test_a_finished_listing_leaves_no_search_to_do(assumptions):
    solver = Solver([range(1, 11)])
    count = len(list(solver.enum_models(assumptions)))
    conflicts = solver.accum_stats()["conflicts"]
    assert (solver.solve(assumptions), solver.accum_stats()["conflicts"]) == (False, conflicts)
    assert solver.nof_clauses() == count + 1 and count + len(list(solver.enum_models())) == 1023


@pytest.mark.parametrize("projection", [[-1], [1, 1], [3]])
def test_a_bad_projection_raises_and_changes_nothing(projection):
    solver = Solver([[1, 2]])
    with pytest.raises(ValueError, match="distinct variables from 1 to 2"):
        solver.enum_models([-1, -2], projection)
    assert solver.solve()


def test_freezing_fixing_and_flipping():
    solver = Solver([[1, 2], [-2, 3], [4]])
    solver.freeze(2)
    assert solver.is_frozen(2) and solver.melt(2) is None and not solver.is_frozen(2)
    assert (solver.fixed(-4), solver.fixed(1), solver.fixed_literals()) == (False, None, [4])
    solver.set_phases([1, 2, 3])
    solver.unset_phase(4)
    assert solver.solve() and solver.get_model() == [1, 2, 3, 4]
    assert (solver.can_flip(3), solver.flip(2), solver.can_flip(3)) == (False, True, True)
    assert solver.get_model() == [1, -2, 3, 4]


def test_the_timer_runs_only_if_asked():
    for use_timer in (False, True):
        with Solver(name="g3", bootstrap_with=pigeonhole(7), use_timer=use_timer) as solver:
            solver.solve()
            solver.solve()
        assert (solver.time_accum() > solver.time()) is use_timer


def test_a_subclass_can_have_arguments_and_state_of_its_own():
    class Counting(Solver):
        def __init__(self, holes):
            super().__init__(bootstrap_with=pigeonhole(holes))
            self.calls = 0

        def solve(self, assumptions=()):
            self.calls += 1
            return super().solve(assumptions)

    with Counting(holes=3) as solver:
        assert (solver.solve(), solver.calls) == (False, 1)
    solver.new(bootstrap_with=[[1]])
    assert solver.solve()
