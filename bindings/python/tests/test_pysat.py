"""PySAT's own example programs give on satderby what they give on Glucose."""

import inspect
import itertools
import random
import threading

import pysat.solvers
import pytest
import satderby
from pysat.card import EncType
from pysat.examples.bbscan import BBScan
from pysat.examples.fm import FM
from pysat.examples.genhard import PHP
from pysat.examples.hitman import Hitman
from pysat.examples.lbx import LBX
from pysat.examples.lsu import LSU
from pysat.examples.mcsls import MCSls
from pysat.examples.musx import MUSX
from pysat.examples.optux import OptUx
from pysat.examples.rc2 import RC2, RC2Stratified
from pysat.formula import CNF, WCNF, CNFPlus

GLUCOSE = "glucose4"
# At that pace, even these small formulas are simplified between most calls.
OURS = ["satderby", "eager"]
satderby.pysat.register()
satderby.pysat.register("eager", options={"pace": 30000})


def clauses(rng, variables, count, lengths):
    chosen = (rng.sample(range(1, variables + 1), rng.choice(lengths)) for _ in range(count))
    return [[rng.choice([v, -v]) for v in some] for some in chosen]


def wcnf(seed, variables=16, soft=45, most_weight=1):
    """Its hard clauses have a model, and have some pairs of which at most one holds."""
    rng, formula = random.Random(seed), WCNF()
    formula.extend([*clause, -1] for clause in clauses(rng, variables, 2 * variables, [2, 3]))
    formula.extend([-v, -v - 1] for v in range(1, variables))
    formula.extend(clauses(rng, variables, soft, [1, 1, 2]), weights=[rng.randint(1, most_weight) for _ in range(soft)])
    return formula


def small(seed):
    return wcnf(seed, variables=7, soft=13)


def agreed(work, seeds=range(4), peer=GLUCOSE):
    """What `work(name, seed)` gives for each seed, which must be the same on every solver, and not nothing."""
    expected = [work(peer, seed) for seed in seeds]
    for name in OURS:
        assert [work(name, seed) for seed in seeds] == expected, name
    assert any(expected)
    return expected


def sets(lists):
    return sorted(map(sorted, lists))


def grid(**choices):
    return [dict(zip(choices, values, strict=True)) for values in itertools.product(*choices.values())]


def optimum(solver, formula):
    model = set(solver.compute())
    assert all(model.intersection(clause) for clause in formula.hard)
    unmet = (weight for clause, weight in zip(formula.soft, formula.wght, strict=True) if model.isdisjoint(clause))
    assert sum(unmet) == solver.cost
    return solver.cost


BOTH = [False, True]
RC2_OPTIONS = grid(adapt=BOTH, exhaust=BOTH, incr=BOTH, minz=BOTH, process=[0, 2], trim=[0, 3])


@pytest.mark.parametrize("options", RC2_OPTIONS, ids=str)
@pytest.mark.parametrize("strata", [None, *grid(blo=["basic", "div", "cluster", "full"], nohard=BOTH)], ids=str)
def test_rc2(options, strata):
    def cost(name, seed):
        formula = wcnf(seed, most_weight=1 + 4 * seed)
        with (RC2Stratified if strata else RC2)(formula.copy(), solver=name, **options, **(strata or {})) as solver:
            return optimum(solver, formula)

    agreed(cost, range(3))


@pytest.mark.parametrize("block", [-1, 0, 1])
def test_rc2_enumerates(block):
    def costs(name, seed):
        with RC2(small(seed), solver=name, adapt=True, exhaust=True, minz=True) as solver:
            return [solver.cost for _ in solver.enumerate(block=block)]

    agreed(costs)


def test_rc2_can_be_interrupted():
    formula = WCNF()
    formula.extend(PHP(20).clauses)
    formula.append([1], weight=1)
    with RC2(formula, solver="satderby") as solver:
        threading.Timer(0.05, solver.interrupt).start()
        assert solver.compute(expect_interrupt=True) is None and solver.oracle_time() > 0


@pytest.mark.parametrize("encoding", [EncType.pairwise, EncType.seqcounter])
def test_fm(encoding):
    def cost(name, seed):
        with FM(wcnf(seed, soft=25, most_weight=3), enc=encoding, solver=name, verbose=0) as solver:
            return solver.compute(), solver.cost

    agreed(cost)


@pytest.mark.parametrize("incr", BOTH)
def test_lsu(incr):
    def cost(name, seed):
        with LSU(wcnf(seed), solver=name, incr=incr) as solver:
            return solver.solve(), solver.found_optimum(), solver.cost

    agreed(cost)


@pytest.mark.parametrize("extractor", [LBX, MCSls])
@pytest.mark.parametrize("options", grid(use_cld=BOTH, process=[0, 2]), ids=str)
def test_lbx_and_mcsls(extractor, options):
    def corrections(name, seed):
        found = []
        with extractor(small(seed), solver_name=name, use_timer=True, **options) as solver:
            for correction in solver.enumerate():
                solver.block(correction)
                found.append(correction)
        return sets(found)

    agreed(corrections)


def all_cores(name, seed, **options):
    with OptUx(small(seed), solver=name, **options) as solver:
        return sets(solver.enumerate())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"adapt": True, "exhaust": True, "minz": True, "trim": 2},
        {"unsorted": True, "dcalls": True},
        {"reduce": 100},
    ],
    ids=str,
)
def test_optux(options):
    agreed(lambda name, seed: all_cores(name, seed, **options))


def test_musx():
    def core(name, formula):
        with MUSX(formula, solver=name, verbosity=0) as solver:
            return solver.compute()

    # Of several minimal cores, each solver may find another.
    for seed, name in itertools.product(range(4), OURS):
        assert core(name, small(seed)) in all_cores(GLUCOSE, seed)

    def only_core(name, seed):
        rng = random.Random(seed)
        mixed = PHP(4).clauses + [[*clause, 30] for clause in clauses(rng, 20, 40, [2])]
        rng.shuffle(mixed)
        return core(name, CNF(from_clauses=mixed))

    assert {len(core) for core in agreed(only_core)} == {len(PHP(4).clauses)}


@pytest.mark.parametrize("kind", ["sorted", "lbx", "mcsls", "sat"])
def test_hitman(kind):
    def hitting_sets(name, seed):
        rng = random.Random(seed)
        # PySAT refuses the plain SAT mode to Glucose, which does not keep its phases.
        htype = "sorted" if name == GLUCOSE else kind
        with Hitman([rng.sample(range(12), 3) for _ in range(10)], solver=name, htype=htype) as solver:
            return sets(solver.enumerate())

    agreed(hitting_sets)


@pytest.mark.parametrize("algorithm", ["enum", "iter", "compl", "chunk", "core", "corechunk"])
@pytest.mark.parametrize("rotate", BOTH)
def test_bbscan(algorithm, rotate):
    def backbone(name, seed):
        rng = random.Random(seed)

        formula = CNF(from_clauses=[clause for clause in clauses(rng, 40, 220, [3]) if max(clause) > 0])
        with BBScan(formula, solver=name, rotate=rotate) as solver:
            return sorted(solver.compute(algorithm, chunk_size=7))

    agreed(backbone)


def test_the_registered_name_is_ours_and_the_others_stay():
    with pysat.solvers.Solver(name="SatDerby") as ours, pysat.solvers.Solver(name=GLUCOSE) as theirs:
        assert (type(ours.solver), type(theirs.solver)) == (satderby.Solver, pysat.solvers.Glucose4)
    with pytest.raises(pysat.solvers.NoSuchSolverError):
        pysat.solvers.Solver(name="nobody")
    with pytest.raises(ValueError, match="did you mean"):
        satderby.pysat.register("wrong", options={"brnach": "vmtf"})


def test_each_method_of_pysat_is_there_with_its_parameters():
    for name, method in inspect.getmembers(pysat.solvers.Solver, inspect.isfunction):
        if not name.startswith("_"):
            theirs = [parameter for parameter in inspect.signature(method).parameters if parameter != "kwargs"]
            assert list(inspect.signature(getattr(satderby.Solver, name)).parameters)[: len(theirs)] == theirs, name


def test_the_return_values_are_those_of_glucose():
    def transcript(solver):
        said = [solver.get_status(), solver.get_model(), solver.get_core(), solver.get_proof(), solver.time()]
        said += [solver.append_formula([[-1, 2], [-2, 3], [4], [-4, 5], [-6, -3]], no_return=False)]
        said += [solver.propagate(assumptions) for assumptions in ([], [4, 1], [2, 1], [1, 6], [-5], [1, 9])]
        said += [solver.nof_vars(), solver.supports_atmost(), solver.set_phases([1, 7, -8, 9])]
        said += [solver.solve([1]), solver.get_model(), solver.add_clause([1, 2]), solver.get_status()]
        said += [solver.solve([1, 6]), sorted(solver.get_core()), solver.get_model(), solver.get_status()]
        said += [sorted(solver.enum_models([1], projection=[8, 3])), solver.get_status(), solver.solve([1, 8])]
        said += [solver.solve(), solver.add_clause([2], no_return=False), solver.add_clause([-5], no_return=False)]
        return [*said, solver.get_status(), solver.solve([1]), solver.get_core(), solver.propagate()]

    expected = transcript(pysat.solvers.Solver(name=GLUCOSE))
    assert transcript(satderby.Solver(name=GLUCOSE)) == transcript(pysat.solvers.Solver(name="satderby")) == expected
    assert set(satderby.Solver().accum_stats()) >= set(pysat.solvers.Solver(name=GLUCOSE).accum_stats())


def test_what_is_lacking_raises():
    formula = CNFPlus()
    formula.append([[1, 2, 3], 1], is_atmost=True)
    solver = satderby.Solver()
    for call in (
        lambda: satderby.Solver(bootstrap_with=formula),
        lambda: satderby.solve(formula),
        lambda: satderby.Solver(native_card=True),
        lambda: solver.append_formula(formula),
        lambda: solver.add_atmost([1, 2], 1),
        lambda: solver.add_xor_clause([1, 2]),
        lambda: solver.connect_propagator(None),
    ):
        with pytest.raises(NotImplementedError, match="satderby has no"):
            call()
