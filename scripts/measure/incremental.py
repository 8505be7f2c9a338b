"""The Python module beside python-sat's newest CaDiCaL, on three incremental jobs."""

import itertools
import math
import random
import time
from collections.abc import Callable, Iterable
from typing import Any

from common import Lab, table

Clauses = list[list[int]]
# The two solvers share these methods but no base class.
Solver = Any
Job = Callable[[Solver, Clauses], Any]

SEEDS = range(3)


def highest(clauses: Clauses) -> int:
    return max(abs(literal) for clause in clauses for literal in clause)


def backbone(solver: Solver, clauses: Clauses) -> set[int]:
    """The literals that all models share. Each candidate is tested, and each model drops some."""
    solver.append_formula(clauses)
    solver.solve()
    model = solver.get_model()
    candidates = set(model)
    for literal in model:
        if literal not in candidates:
            continue
        if solver.solve(assumptions=[-literal]):
            candidates.intersection_update(solver.get_model())
        else:
            solver.add_clause([literal])
    return candidates


def minimal_core(solver: Solver, clauses: Clauses) -> list[int]:
    """The positions of a minimal unsatisfiable subset, by deletion in order.

    A clause outside the last core goes without a call. That leaves the result the same for any solver.
    """
    first = highest(clauses) + 1
    selectors = list(range(first, first + len(clauses)))
    solver.append_formula([*clause, -selector] for clause, selector in zip(clauses, selectors, strict=True))
    solver.solve(assumptions=selectors)
    core, kept = set(solver.get_core()), []
    for position, selector in enumerate(selectors):
        if selector in core:
            if solver.solve(assumptions=selectors[position + 1 :]):
                kept.append(position)
                solver.add_clause([selector])
                continue
            core = set(solver.get_core() or [])
        solver.add_clause([-selector])
    return kept


def tightened_bound(solver: Solver, clauses: Clauses) -> int:
    """The fewest true literals among 150 drawn ones, by assuming ever lower outputs of a totalizer."""
    from pysat.card import ITotalizer

    rng, top = random.Random(len(clauses)), highest(clauses)
    costly = [rng.choice([variable, -variable]) for variable in rng.sample(range(1, top + 1), min(150, top))]
    counter = ITotalizer(costly, ubound=len(costly), top_id=top)
    solver.append_formula(clauses)
    solver.append_formula(counter.cnf.clauses)
    cost = len(costly)
    bound: list[int] = []
    while cost > 0 and solver.solve(assumptions=bound):
        cost = len(set(solver.get_model()).intersection(costly))
        bound = [-counter.rhs[cost - 1]]
    return cost


JOBS: dict[str, tuple[Job, str]] = {
    "backbone": (
        backbone,
        "bmc-ibm-1 bmc-ibm-3 bmc-ibm-5 bmc-ibm-7 logistics.c bw_large.b 4blocks hanoi4 qg5-11 par16-2 ais10 AProVE09-12",
    ),
    "minimal core": (
        minimal_core,
        "bf0432-007 bf1355-638 dubois100 pret150_25 hole8 ssa0432-003 ssa2670-141 jnh3 uuf100-01",
    ),
    "tightened bound": (
        tightened_bound,
        "bmc-ibm-1 bmc-ibm-3 bmc-ibm-7 logistics.a logistics.c bw_large.b 4blocks ais10 2bitmax_6 AProVE09-12 AProVE09-03",
    ),
}


def read(lab: Lab, name: str) -> Clauses:
    _, *lines = lab.plain(next(lab.data.glob(f"**/{name}.cnf.xz"))).read_text().splitlines()
    numbers = map(int, " ".join(lines).split())
    return [list(clause) for is_clause, clause in itertools.groupby(numbers, key=bool) if is_clause]


def variant(clauses: Clauses, seed: int) -> Clauses:
    """Seed 0 is the file as it is. Others shuffle its clauses, so that no solver lives on one lucky run."""
    return random.Random(seed).sample(clauses, len(clauses)) if seed else clauses


def compare(job: Job, clauses: Clauses, makers: Iterable[Callable[[], Solver]]) -> list[float]:
    """The time of each solver. They must agree."""
    times, results = [], []
    for make in makers:
        start = time.perf_counter()
        with make() as solver:
            results.append(job(solver, clauses))
        times.append(time.perf_counter() - start)
    if results[0] != results[1]:
        raise ValueError(f"the solvers differ in {job.__name__}")
    return times


def newest_cadical() -> str:
    import pysat.solvers

    return max(name for name in dir(pysat.solvers) if name.startswith("Cadical"))


def incremental(lab: Lab) -> None:
    import pysat.solvers
    import satderby

    peer = newest_cadical()
    makers = [satderby.Solver, getattr(pysat.solvers, peer)]
    rows: list[list[object]] = []
    totals = [0.0, 0.0]
    for title, (job, names) in JOBS.items():
        by_file = []
        for name in names.split():
            clauses = read(lab, name)
            runs = [compare(job, variant(clauses, seed), makers) for seed in SEEDS]
            by_file.append([math.fsum(times) for times in zip(*runs, strict=True)])
        ours, theirs = (math.fsum(times) for times in zip(*by_file, strict=True))
        rows.append([title, len(by_file), ours, theirs, ours / theirs, max(a / b for a, b in by_file)])
        totals = [totals[0] + ours, totals[1] + theirs]
    rows.append(["all", "", *totals, totals[0] / totals[1], ""])
    table(["job", "files", "satderby (s)", f"{peer} (s)", "ratio", "on the worst file"], rows)
