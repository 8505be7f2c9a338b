"""What `tune` makes of a poor start."""

import json
import statistics

from common import SATDERBY, Lab, Word, read_rows, table, timed
from races import by_engine

START = "branch=random,restart=none"
FAMILIES = ["uf100", "uuf100", "uf150", "uuf150", "flat100", "sw100", "aim", "jnh", "ssa", "ii"]


def tuning(lab: Lab) -> None:
    """The start, the winner and the default then run on the instances that were held back."""
    out = lab.results / "tune"
    sets = [lab.data / "satlib" / family for family in FAMILIES]
    wall = timed(SATDERBY, "tune", *sets, "-e", "cdcl", "--start", START, "--budget", "5m", "--out", out).wall
    best = json.loads((out / "tune.json").read_text())["best"]
    held_back = sorted({row["instance"] for row in read_rows(out / "runs.csv")})
    specs: list[Word] = [f"--engine={spec}" for spec in [f"cdcl:{START}", best, "cdcl"]]
    rows = lab.bench("tuned", *held_back, *specs, "--ticks", "1G")
    ticks = {name: [int(row["ticks"]) for row in runs] for name, runs in by_engine(rows).items()}
    mean, total = statistics.geometric_mean(ticks["cdcl"]), sum(ticks["cdcl"])
    table(
        [f"ticks over the default's, on {len(held_back)} held back after {wall:.0f} s", "geometric mean", "sum"],
        ([name, statistics.geometric_mean(costs) / mean, sum(costs) / total] for name, costs in ticks.items()),
    )
