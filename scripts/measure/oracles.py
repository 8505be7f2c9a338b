"""PySAT's own MaxSAT solver, MUS extractor and enumeration, on satderby and on python-sat's newest CaDiCaL."""

import itertools
import math
import multiprocessing
import random
import statistics
import time
from collections.abc import Callable

from common import Lab, table
from incremental import Clauses, highest, newest_cadical, read, variant

# Given a solver's name, it does the job and returns what all solvers must agree on.
Run = Callable[[str], object]
Soft = list[tuple[list[int], int]]

SEEDS = range(2)
# In seconds.
LIMIT = 15.0


def signed(rng: random.Random, variables: int, count: int) -> list[int]:
    return [rng.choice([variable, -variable]) for variable in rng.sample(range(1, variables + 1), count)]


def graph(rng: random.Random, vertices: int, edges: int) -> list[tuple[int, int]]:
    return rng.sample(list(itertools.combinations(range(1, vertices + 1), 2)), edges)


def maxsat(lab: Lab, family: str, words: list[str], seed: int) -> tuple[Clauses, Clauses]:
    """The hard and the soft clauses."""
    rng = random.Random(seed)
    if family in ("wishes", "relaxed"):
        clauses = variant(read(lab, words[0]), seed)
        if family == "relaxed":
            return [], clauses
        return clauses, [[literal] for literal in signed(random.Random(0), highest(clauses), int(words[1]))]
    size, count = map(int, words)
    if family == "cover":
        return [list(edge) for edge in graph(rng, size, count)], [[-vertex] for vertex in range(1, size + 1)]
    if family == "sets":
        return [rng.sample(range(1, size + 1), 5) for _ in range(count)], [[-one] for one in range(1, size + 1)]
    if family == "cut":
        return [], [clause for a, b in graph(rng, size, count) for clause in ([a, b], [-a, -b])]
    return [], [signed(rng, size, {"max2sat": 2, "max3sat": 3}[family]) for _ in range(count)]


def rc2(lab: Lab, recipe: str, seed: int) -> Run:
    """A recipe is MODE:FAMILY:SIZES. In all modes but `plain`, RC2 adapts, exhausts and minimises."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    mode, family, *words = recipe.split(":")
    (hard, soft), rng, formula = maxsat(lab, family, words, seed), random.Random(1), WCNF()
    formula.extend(hard)
    formula.extend(soft, weights=[rng.randint(1, 20) if mode == "weighted" else 1 for _ in soft])
    options = {} if mode == "plain" else {"adapt": True, "exhaust": True, "minz": True}

    def run(name: str) -> object:
        with (RC2Stratified if mode == "weighted" else RC2)(formula, solver=name, **options) as solver:
            solver.compute()
            return solver.cost

    return run


def mus(lab: Lab, recipe: str, seed: int) -> Run:
    """The subsets differ, as they depend on the first core."""
    from pysat.examples.musx import MUSX
    from pysat.formula import CNF

    formula = CNF(from_clauses=variant(read(lab, recipe), seed)).weighted()

    def run(name: str) -> object:
        with MUSX(formula, solver=name, verbosity=0) as extractor:
            return bool(extractor.compute())

    return run


def models(lab: Lab, recipe: str, seed: int) -> tuple[Clauses, list[int], int]:
    """A recipe is FILE:PROJECTED:MOST, where a number for the file is one clause of that length."""
    file, projected, most = recipe.split(":")
    clauses = [list(range(1, int(file) + 1))] if file.isdigit() else variant(read(lab, file), seed)
    return clauses, sorted(random.Random(0).sample(range(1, highest(clauses) + 1), int(projected))), int(most)


def enumeration(lab: Lab, recipe: str, seed: int) -> Run:
    from pysat.solvers import Solver

    clauses, projection, most = models(lab, recipe, seed)

    def run(name: str) -> object:
        with Solver(name=name, bootstrap_with=clauses) as solver:
            return sum(1 for _ in itertools.islice(solver.enum_models(projection=projection), most))

    return run


def blocking(lab: Lab, recipe: str, seed: int) -> Run:
    """As a program does it that adds its own clause against each model."""
    from pysat.solvers import Solver

    clauses, projection, most = models(lab, recipe, seed)

    def run(name: str) -> object:
        count = 0
        with Solver(name=name, bootstrap_with=clauses) as solver:
            while count < most and solver.solve():
                model = solver.get_model()
                shown = [model[variable - 1] for variable in projection] if projection else model
                solver.add_clause([-literal for literal in shown])
                count += 1
        return count

    return run


MAXSAT = """
    plain:sets:60:110  plain:max2sat:60:290  plain:max3sat:40:280
    plain:max3sat:70:380  plain:cut:50:125  plain:cover:120:420
    plain:wishes:bmc-ibm-1:400  plain:wishes:bmc-ibm-3:400  plain:wishes:bmc-ibm-7:1500
    plain:wishes:logistics.c:400  plain:wishes:uf200-01:100  plain:wishes:AProVE09-12:800
    plain:wishes:AProVE09-03:200  plain:wishes:ais10:150  plain:wishes:e0ddr2-10-by-5-1:400
    plain:wishes:ssa7552-038:1500  plain:wishes:ii8a3:264  plain:wishes:2bitmax_6:200
    plain:relaxed:cmu-bmc-barrel6  plain:relaxed:minor032  plain:relaxed:uuf150-01
    full:cover:160:520  full:sets:70:120  full:cut:50:145
    full:max2sat:80:350  full:max3sat:40:290  full:wishes:bmc-ibm-1:1000
    full:wishes:4blocks:200  full:wishes:uf200-01:150  full:wishes:AProVE09-12:2000
    full:wishes:ais10:120  full:wishes:bw_large.d:500  full:wishes:e0ddr2-10-by-5-1:300
    weighted:cover:160:600  weighted:sets:100:160  weighted:cut:50:130
    weighted:max2sat:80:350  weighted:max3sat:40:290  weighted:wishes:bmc-ibm-7:1000
    weighted:wishes:logistics.c:300  weighted:wishes:uf200-01:130  weighted:wishes:AProVE09-12:1500
    weighted:wishes:ii8a3:264  weighted:wishes:bw_large.d:500  weighted:wishes:bmc-ibm-1:800
"""
UNSATISFIABLE = """
    uuf100-01  uuf125-01  hole8
    bf0432-007  ssa2670-141  qg6-10
    qg7-10  een-tip-uns-nusmv-t5.B  uuf125-011
    pret150_25  uuf100-011  qg5-09
"""
SATISFIABLE = """
    16:0:99999  flat100-1:0:20000  flat125-11:0:20000
    flat200-1:0:10000  uf200-01:0:20000  uf225-011:0:10000
    ais10:0:9999  logistics.c:40:10000  ii16a1:24:5000
    bmc-ibm-1:30:1000  bmc-ibm-7:0:1000  AProVE09-12:40:2000
    2bitmax_6:20:30000  4blocks:60:5000  qg3-08:0:999
"""
# These were chosen after all tuning, from other files and sizes. In a first run, one solver finished each within 8 s,
# and the slower took at least 0.3 s.
UNSEEN_MAXSAT = """
    plain:wishes:bmc-ibm-11:300  plain:wishes:bmc-galileo-8:600  plain:wishes:flat150-1:200
    plain:wishes:ii32b4:200  plain:relaxed:uuf175-01  plain:relaxed:manol-pipe-c9
    plain:sets:55:120  plain:cut:44:120  full:wishes:bmc-ibm-11:500
    full:wishes:AProVE09-19:900  full:wishes:flat175-1:250  full:wishes:32bits_14.dimacs:200
    full:cover:140:520  full:max2sat:70:340  weighted:wishes:bmc-galileo-8:1000
    weighted:wishes:flat150-11:220  weighted:wishes:ii32c4:300  weighted:wishes:sw100-8-0_sw100-1:200
    weighted:sets:90:160  weighted:max3sat:50:320
"""
UNSEEN_UNSATISFIABLE = "uuf125-013  uuf125-015  uuf125-017  uuf100-015  uuf100-017  pret150_60"
UNSEEN_SATISFIABLE = """
    flat150-1:0:15000  flat175-11:0:10000  uf175-011:0:20000
    uf250-01:0:5000  bmc-ibm-13:30:300  bmc-galileo-8:0:300
    AProVE09-19:40:1000  2bitadd_12:20:20000  enddr2-10-by-5-1:40:1000
    ssa7552-159:0:10000  sw100-8-0_sw100-1:0:10000
"""
JOBS: dict[str, tuple[Callable[[Lab, str, int], Run], str]] = {
    "RC2": (rc2, MAXSAT),
    "RC2, not tuned on": (rc2, UNSEEN_MAXSAT),
    "MUSX": (mus, UNSATISFIABLE),
    "MUSX, not tuned on": (mus, UNSEEN_UNSATISFIABLE),
    "enum_models": (enumeration, SATISFIABLE),
    "enum_models, not tuned on": (enumeration, UNSEEN_SATISFIABLE),
    "own blocking clauses": (blocking, SATISFIABLE),
    "own blocking clauses, not tuned on": (blocking, UNSEEN_SATISFIABLE),
}


def attempt(run: Run, name: str) -> tuple[float, object]:
    """The time and the result, in a process of its own. At the limit, that is the time, and the result is None."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)

    def work() -> None:
        start = time.perf_counter()
        result = run(name)
        sender.send((time.perf_counter() - start, result))

    process = context.Process(target=work)
    process.start()
    sender.close()
    seconds, result = receiver.recv() if receiver.poll(LIMIT) else (LIMIT, None)
    process.kill()
    process.join()
    return seconds, result


def ratio(pairs: list[list[float]]) -> float:
    return math.fsum(ours for ours, _ in pairs) / math.fsum(theirs for _, theirs in pairs)


def oracles(lab: Lab) -> None:
    import satderby

    satderby.pysat.register()
    peer, cases, jobs = newest_cadical(), [], []
    for title, (prepare, recipes) in JOBS.items():
        pairs, unfinished = [], [0, 0]
        for recipe in recipes.split():
            pair = [0.0, 0.0]
            for seed in SEEDS:
                run = prepare(lab, recipe, seed)
                attempts = [attempt(run, name) for name in ("satderby", peer)]
                if len({result for _, result in attempts} - {None}) > 1:
                    raise ValueError(f"the solvers differ in {title} on {recipe}")
                for side, (seconds, result) in enumerate(attempts):
                    pair[side] += seconds
                    unfinished[side] += result is None
            pairs.append(pair)
            cases.append([title, recipe, *pair, ratio([pair])])
        each = [ratio([pair]) for pair in pairs]
        totals = [math.fsum(side) for side in zip(*pairs, strict=True)]
        figures = [ratio(pairs), statistics.geometric_mean(each), max(each)]
        jobs.append([title, len(pairs), *totals, *figures, "{} and {}".format(*unfinished)])
    times = ["satderby (s)", f"{peer} (s)", "ratio"]
    table(["job", "case", *times], cases)
    table(["job", "cases", *times, "geometric mean", "worst", "at the limit"], jobs)
