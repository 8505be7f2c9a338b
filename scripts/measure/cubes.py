"""`conquer` beside the team of cdcl, and what its stored cube times say of a cluster."""

import heapq
import json
import shutil
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

from common import SATDERBY, Lab, Row, output, read_rows, table, timed

# So far past the threshold, it is all but sure to be unsatisfiable.
LONG = "random:vars=540,ratio=4.6"
FAMILIES = [
    "waerden:numbers=135,blue=12",
    "waerden:numbers=109,red=4,blue=7",
    "schur:numbers=45,colours=4",
    "ramsey:vertices=14,red=3,blue=5",
]
# The team gets as long as `conquer` has taken, and as much again up to so many seconds.
PATIENCE_S = 90
WORKERS = 1000


def with_spare_variable(path: Path) -> tuple[Path, int]:
    """A copy with a variable that is in no clause. Assuming that leaves only the team of cdcl in the portfolio."""
    header, *clauses = (line for line in path.read_text(encoding="ascii").splitlines() if not line.startswith("c"))
    spare = int(header.split()[2]) + 1
    copy = path.with_suffix(".spare.cnf")
    copy.write_text("\n".join([f"p cnf {spare} {len(clauses)}", *clauses, ""]), encoding="ascii")
    return copy, spare


def conquer(lab: Lab) -> None:
    rows = []
    for recipe in FAMILIES:
        path = lab.generate(recipe)
        ours = timed(SATDERBY, "conquer", path, "-j", 2, "-o", lab.results / path.stem, codes=(20,)).wall
        copy, spare = with_spare_variable(path)
        limit = ours + min(ours, PATIENCE_S)
        team = timed(SATDERBY, "solve", copy, "--assume", spare, "--threads", 2, "--timeout", str(limit))
        rows.append([recipe, ours, team.wall if team.code == 20 else f"over {team.wall:.0f}"])
    table(["on two cores", "conquer (s)", "cdcl on two threads (s)"], rows)


def makespan(rows: Sequence[Row], waits: bool) -> float:
    """Each run goes, in the stored order, to the worker that is free first.

    If it `waits`, it starts only after each run on a larger cube around its own, whose overrun it follows.
    """
    workers, ends = [0.0] * WORKERS, dict[str, float]()
    for row in rows:
        words = row["instance"].split()
        around = (ends.get(" ".join(words[:length]), 0.0) for length in range(1, len(words)))
        start = max(heapq.heappop(workers), max(around, default=0.0) if waits else 0.0)
        ends[row["instance"]] = start + float(row["wall_s"])
        heapq.heappush(workers, ends[row["instance"]])
    return max(workers)


def cluster(lab: Lab) -> None:
    """The estimates come from the first rows of the finished folder, which is all that there was at the time."""
    folder, earlier = lab.results / "cluster", lab.scratch / "earlier"
    wall = timed(SATDERBY, "conquer", lab.generate(LONG), "-j", 2, "-o", folder, codes=(20,)).wall
    rows = read_rows(folder / "runs.csv")
    spent = list(accumulate(float(row["wall_s"]) for row in rows))
    busy = (f"{spent[-1] / WORKERS / makespan(rows, waits):.0%}" for waits in (False, True))
    overruns = sum(float(row["wall_s"]) for row in rows if row["status"] == "timeout") / spent[-1]
    header = [LONG, "wall (s)", "runs", "in overruns", f"{WORKERS} workers busy", "if overruns come first"]
    table(header, [["conquer", wall, len(rows), f"{overruns:.0%}", *busy]])

    shutil.copytree(folder, earlier)
    lines = (folder / "runs.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    total = json.loads(output(SATDERBY, "conquer", "--status", "--json", "-o", folder))["work_s"]

    def estimate(part: float) -> list[object]:
        count = sum(seconds <= part * spent[-1] for seconds in spent)
        (earlier / "runs.csv").write_text("".join(lines[: count + 1]), encoding="utf-8")
        status = json.loads(output(SATDERBY, "conquer", "--status", "--json", "-o", earlier))
        left = status["work_left_s"]
        return [f"{part:.0%}", total - status["work_s"], left["expected"], left["low"], left["high"]]

    table(["work done", "left (s)", "estimate (s)", "low", "high"], map(estimate, [0.01, 0.03, 0.1, 0.3, 0.5, 0.9]))
