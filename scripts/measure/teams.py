"""What more threads gain, and what they cost in memory."""

import statistics
from pathlib import Path

from applications import APPLICATION_FAMILIES
from common import SATDERBY, Lab, is_solved, table, timed
from races import grouped

SIZES = [1, 2, 4, 8, 16, 32]
# A team's simulation costs its size in time, so it gets the instances that take one thread this long.
MIN_SECONDS, MAX_SECONDS = 0.5, 4


def simulation(lab: Lab) -> None:
    """The ticks of one member until the team answers, with the members stepped in turn on one core."""
    paths = [path for path in lab.members("competition") if path.parent.name in APPLICATION_FAMILIES]
    first = lab.bench("team-screening", *paths, "-e", "cdcl", "--timeout", MAX_SECONDS)
    chosen = [Path(row["instance"]) for row in first if is_solved(row) and float(row["wall_s"]) > MIN_SECONDS]
    spec = f"cdcl:team={'/'.join(map(str, SIZES))}"
    rows = lab.bench("teams", *chosen, "-e", spec, "--timeout", "10m", "--seed", 1)
    assert all(map(is_solved, rows))

    def speed_up(size: int, status: str) -> float:
        runs = grouped([row for row in rows if row["status"] == status], lambda row: row["instance"]).values()
        ticks = [{row["engine"]: int(row["ticks"]) for row in instance} for instance in runs]
        return statistics.geometric_mean(size * by["cdcl:team=1"] / by[f"cdcl:team={size}"] for by in ticks)

    def count(status: str) -> int:
        return sum(row["status"] == status for row in rows) // len(SIZES)

    table(
        ["speed-up with so many threads", *map(str, SIZES)],
        ([f"{count(s)} {s}", *(speed_up(size, s) for size in SIZES)] for s in ("unsat", "sat") if count(s)),
    )


def memory(lab: Lab) -> None:
    """Peak memory on 10M clauses that are too hard to be answered before all threads are at work."""
    path = lab.generate("colouring:vertices=560000,degree=4.6")
    one, many = (
        timed(SATDERBY, "solve", path, "--threads", threads, "--timeout", 120, "--memory", "20G").peak_mib
        for threads in (1, 16)
    )
    table(["10M clauses", "1 thread (MiB)", "16 threads (MiB)", "ratio"], [["colouring", one, many, many / one]])
