"""What more threads gain, and what they cost in memory."""

import json
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from common import SATDERBY, Lab, output, table, timed

SIZES = [2, 8, 32]
SEEDS = [1, 2, 3]
GENERATED = ["waerden:numbers=185,blue=14", "schur:numbers=140,colours=5"]
# A run on one thread that reaches its limit counts with that, which understates the speed-up.
LIMIT_S, SIMULATION_LIMIT_S = 90, 900
CORES = 2
PROVED = ("crypto-hash", "set-covering")
# About five seconds. With some seeds one thread is far sooner by luck, which says nothing of long runs.
MIN_TICKS = 10**9


@dataclass
class Run:
    is_solved: bool
    wall: float
    # In ticks, for one thread or a simulation.
    clock: int


def solve(path: Path, seed: int, how: str, threads: int) -> Run:
    limit = SIMULATION_LIMIT_S if how == "--simulate" and threads > 1 else LIMIT_S
    result = json.loads(output(SATDERBY, "solve", path, "--json", "--seed", seed, how, threads, "--timeout", limit))
    is_solved = result["status"] in ("sat", "unsat")
    assert is_solved or threads == 1, f"{threads} threads have not solved {path}"
    return Run(is_solved, result["wall_s"], result.get("simulated_ticks") or 0)


def simulated(paths: Sequence[Path], seeds: Sequence[int], threads: int) -> list[float]:
    """The mean clock of each. Ticks do not depend on the load, so all cores are used."""
    with ThreadPoolExecutor(CORES) as pool:
        runs = [[pool.submit(solve, path, seed, "--simulate", threads) for seed in seeds] for path in paths]
        return [geometric_mean(run.result().clock for run in own) for own in runs]


def with_means(paths: Sequence[Path], columns: Sequence[Sequence[float]]) -> list[list[object]]:
    rows: list[list[object]] = [[path.name, *cells] for path, *cells in zip(paths, *columns, strict=True)]
    return [*rows, ["geometric mean", *map(geometric_mean, columns)]]


def members(lab: Lab, answer: str) -> list[Path]:
    return [path for path, known in lab.members("teams").items() if known == answer]


def ratios(above: Sequence[float], below: Sequence[float]) -> list[float]:
    return [a / b for a, b in zip(above, below, strict=True)]


def simulation(lab: Lab) -> None:
    """Unsatisfiable instances, on which luck plays little part, with one seed."""
    paths = [lab.plain(path) if path.suffix == ".xz" else path for path in members(lab, "unsat")]
    runs = {path: (solve(path, 1, "--simulate", 1), solve(path, 1, "--threads", 2)) for path in paths}
    assert all(one.is_solved for one, _ in runs.values())
    for path, (one, two) in runs.items():
        if one.clock < MIN_TICKS:
            print(f"Left out: {path.name}, which takes one thread {one.wall:.1f} s and two {two.wall:.1f} s.\n")
            paths.remove(path)
    real = [runs[path] for path in paths]
    columns = [[one.wall for one, _ in real], [one.wall / two.wall for one, two in real]]
    columns += [ratios([one.clock for one, _ in real], simulated(paths, [1], size)) for size in SIZES]
    header = ["instance", "1 thread (s)", "speed-up of 2 real threads", *(f"of {size} simulated" for size in SIZES)]
    table(header, with_means(paths, columns))


def satisfiable(lab: Lab) -> None:
    paths = [*members(lab, "sat"), *map(lab.generate, GENERATED)]
    one, many = (simulated(paths, SEEDS, size) for size in (1, SIZES[-1]))
    header = ["instance", "1 thread (million ticks)", f"speed-up of {SIZES[-1]} simulated"]
    table(header, with_means(paths, [[ticks / 1e6 for ticks in one], ratios(one, many)]))


def team_proofs(lab: Lab) -> None:
    """How long the proof of two threads takes to check, beside the time to find it."""
    rows, proof = [], lab.scratch / "team.drat"
    for path in map(lab.plain, (path for path in members(lab, "unsat") if path.parent.name in PROVED)):
        found = timed(SATDERBY, "solve", path, "--threads", 2, "--proof", proof, "--proof-format", "binary-drat").wall
        checks = (timed(SATDERBY, "check", path, "--proof", proof, "--threads", n, codes=(0,)).wall for n in (1, 2))
        rows.append([path.name, found, *checks])
    table(["instance", "solving on 2 threads (s)", "checking on 1 (s)", "on 2 (s)"], rows)


def memory(lab: Lab) -> None:
    """Peak memory on 10M clauses that are too hard to be answered before all threads are at work."""
    path = lab.generate("colouring:vertices=560000,degree=4.6")
    one, many = (
        timed(SATDERBY, "solve", path, "--threads", threads, "--timeout", 120, "--memory", "20G").peak_mib
        for threads in (1, 16)
    )
    table(["10M clauses", "1 thread (MiB)", "16 threads (MiB)", "ratio"], [["colouring", one, many, many / one]])
