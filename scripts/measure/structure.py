"""Symmetry, counting and parity: what they solve, and what looking for them costs."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from applications import CDCL, SEEDS, instances
from common import SATDERBY, Lab, Word, output, table, timed
from races import LIMIT, ONE, families, race, totals

LIBRARY_SUITES = ["competition", "long", "crafted"]
# The places of the line-up that only look for structure, as `solve` labels them.
DETECTORS = ("cardinality", "symmetry", "bdd")
IMPLIED_PARITY = "parity"


def crafted(lab: Lab) -> None:
    """Kissat runs with one seed, as it solves next to none."""
    rows = race(lab, "crafted", [ONE], *lab.suite("crafted"), *SEEDS)
    shuffled = race(lab, "shuffled-crafted", [ONE], *lab.suite("crafted"), *SEEDS, "--shuffle", 1)
    rows += [row | {"engine": f"{ONE}, shuffled"} for row in shuffled]
    rows += race(lab, "crafted-kissat", ["kissat"], *lab.suite("crafted"), "--seed", 1)
    totals("crafted", rows)
    instances(rows)


def shuffled(lab: Lab, source: str) -> Path:
    """Of a spec for `generate`, or of `cnfgen` and its arguments."""
    program, *family = source.split()
    words: list[Word] = [*family] if program == "cnfgen" else ["dimacs", lab.generate(source)]
    path = lab.scratch / "shuffled.cnf"
    timed("cnfgen", "--seed", 1, "--output", path, *words, "-T", "shuffle")
    return path


def sizes(lab: Lab) -> None:
    """The portfolio on one thread, one run at a time. `rate` must accept each DRAT proof."""
    solve: list[Word] = [SATDERBY, "solve", "--threads", 1, "--timeout", 60]

    def verified(source: str) -> list[object]:
        path = shuffled(lab, source)
        return [source, timed(*solve, path, codes=(20,)).wall, timed(*solve, path, "--verify", codes=(20,)).wall]

    def proved(source: str) -> list[object]:
        path, proof = shuffled(lab, source), lab.scratch / "shuffled.drat"
        seconds = timed(*solve, path, "--proof", proof, codes=(20,)).wall
        return [source, seconds, proof.stat().st_size / 2**20, timed("rate", path, proof, codes=(0,)).wall]

    ours = ["pigeonhole:holes=50", "chessboard:side=30", "tseitin:vertices=200"]
    cnfgen = ["cnfgen php 51 50", "cnfgen mchess 30 30", "cnfgen tseitin 200 4"]
    table(["shuffled", "answer (s)", "with --verify (s)"], map(verified, ours + cnfgen))
    smaller = ["pigeonhole:holes=12", "chessboard:side=14", "tseitin:vertices=200"]
    table(["shuffled", "with --proof (s)", "DRAT (MiB)", "rate (s)"], map(proved, smaller))


def held_out(lab: Lab) -> None:
    """The families of which no suite has a file. They played no part in setting the shares."""
    used = {path.parent for suite in LIBRARY_SUITES for path in lab.members(suite)}
    folders = sorted(set((lab.library / "competition").iterdir()) - used)
    expected: list[Word] = ["--expected", lab.library / "expected.csv"]
    rows = race(lab, "held-out", [ONE, CDCL, "kissat"], *folders, *expected, "--seed", 1)
    totals("families in no suite", rows)
    families(rows)


def detection(lab: Lab) -> None:
    """The detectors' share of the engines' time, where none of them answers or finds enough to search."""

    def times(path: Path) -> tuple[float, float] | None:
        result = json.loads(output(SATDERBY, "solve", path, "--threads", 1, "--seed", 1, "--timeout", LIMIT, "--json"))
        runs = result["engines"]
        detectors = [run for run in runs if run["engine"].startswith(DETECTORS) or run["engine"] == IMPLIED_PARITY]
        if not detectors or any(run["engine"] == result["winner"] or run["decisions"] for run in detectors):
            return None
        return sum(run["busy_s"] or 0.0 for run in detectors), sum(run["busy_s"] or 0.0 for run in runs)

    def row(name: str, paths: list[Path]) -> list[object]:
        with ThreadPoolExecutor(2) as pool:
            pairs = [pair for pair in pool.map(times, paths) if pair]
        shares = [part / whole for part, whole in pairs]
        part, whole = map(sum, zip(*pairs, strict=True))
        return [name, len(pairs), f"{part / whole:.1%}", sum(share > 0.05 for share in shares), f"{max(shares):.1%}"]

    suites = {name: list(lab.members(name)) for name in ["satlib", "competition", "miters"]}
    table(
        ["detection in vain", "instances", "of all time", "over 5%", "most"], (row(*suite) for suite in suites.items())
    )
