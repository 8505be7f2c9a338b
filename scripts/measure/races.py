"""satderby against its peers, all as whole processes in one `satderby bench`."""

import shlex
from collections import defaultdict
from collections.abc import Callable, Sequence

from common import EARLIER, SATDERBY, Lab, Row, Word, is_solved, table, timed

LIMIT = 10
OURS = {
    "satderby": "--threads {threads}",
    "satderby-cdcl": "-e cdcl",
    "satderby-lookahead": "-e lookahead",
}
TWO, ONE = "satderby:threads=2", "satderby:threads=1"

TECHNIQUES = """
    minimize shrink strengthen eager chrono tiers reuse target rephase walk lucky eliminate definitions subsume
    equivalence congruence fraig sweep backbone transitive probe vivify bva compact inprocess
"""


def race(lab: Lab, name: str, engines: Sequence[str], *words: Word, limit: int = LIMIT) -> list[Row]:
    solve = "solve {input} --seed {seed}"
    solvers = [f"--solver={ours}={shlex.quote(SATDERBY)} {solve} {how}" for ours, how in OURS.items()]
    if EARLIER and ONE in engines:
        solvers.append(f"--solver=earlier={shlex.quote(EARLIER)} {solve} --threads 1")
        engines = [*engines, "earlier"]
    return lab.bench(name, *words, *solvers, *(f"--engine={engine}" for engine in engines), "--timeout", limit)


def par2(rows: Sequence[Row], limit: int = LIMIT) -> float:
    return sum(float(row["wall_s"]) if is_solved(row) else 2.0 * limit for row in rows)


def grouped(rows: Sequence[Row], key: Callable[[Row], str]) -> dict[str, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def by_engine(rows: Sequence[Row]) -> dict[str, list[Row]]:
    return grouped(rows, lambda row: row["engine"])


def totals(title: str, rows: Sequence[Row], limit: int = LIMIT) -> None:
    """With several seeds, the mean over them."""

    def means(runs: Sequence[Row]) -> tuple[float, float]:
        seeds = len({row["seed"] for row in runs})
        return sum(map(is_solved, runs)) / seeds, par2(runs, limit) / seeds

    engines = {name: means(runs) for name, runs in by_engine(rows).items()}
    table(
        [title, f"solved of {len({row['instance'] for row in rows})}", "PAR-2 (s)", "of Kissat's"],
        ([name, solved, cost, cost / engines["kissat"][1]] for name, (solved, cost) in engines.items()),
    )


def families(rows: Sequence[Row]) -> None:
    engines = list(by_engine(rows))
    groups = grouped(rows, lambda row: row["family"]).items()
    table(["PAR-2 (s)", *engines], ([name, *(par2(by_engine(runs)[e]) for e in engines)] for name, runs in groups))


def suites(lab: Lab) -> None:
    engines = [TWO, ONE, "satderby-cdcl", "kissat", "minisat"]
    rows = race(lab, "satlib", engines, *lab.suite("satlib"))
    totals("satlib", rows)
    families(rows)
    uuf250 = [row for row in rows if row["family"] == "uuf250" and row["engine"] == "kissat"]
    totals("uuf250", race(lab, "uuf250", ["satderby-lookahead"], *(row["instance"] for row in uuf250)) + uuf250)


def shuffled(lab: Lab) -> None:
    rows = race(lab, "shuffled", [TWO, ONE, "kissat"], *lab.suite("satlib"), "--shuffle", 1)
    totals("satlib, shuffled", rows)


def fresh(lab: Lab) -> None:
    """Instances that played no part in tuning, though some of their families did."""
    cnfgen = ["php 12 11", "tseitin 60 4", "op 30", "randkxor 3 300 280", "kcolor 4 gnm 150 640", "ram 4 4 17"]
    folder = lab.scratch / "cnfgen"
    folder.mkdir()
    for index, family in enumerate(cnfgen):
        timed("cnfgen", "--seed", 1, "--output", folder / f"{index}-{family.split()[0]}.cnf", *family.split())
    specs = [
        "random:vars=270,count=4",
        "random:vars=1500,ratio=4.15,count=2",
        "random:vars=100,k=4,ratio=9.9,count=2",
        "colouring:vertices=400,planted=on,count=2",
        "chessboard:side=10",
        "parity:vars=50",
    ]
    rows = race(lab, "fresh", [TWO, ONE, "kissat"], folder, *(f"generate:{spec}" for spec in specs))
    totals("fresh instances", rows)
    families(rows)


def techniques(lab: Lab) -> None:
    """`cdcl` without each technique, on the instances of both suites that take it 20 ms to 1.5 s."""
    limit = 3
    first = lab.bench("screening", *lab.members("satlib"), *lab.members("industrial"), "-e", "cdcl", "--timeout", "1.5")
    chosen = [row["instance"] for row in first if is_solved(row) and float(row["wall_s"]) > 0.02]
    specs = ["cdcl", *(f"cdcl:{name}=off" for name in TECHNIQUES.split()), "cdcl:mode=stable/focused"]
    rows = lab.bench("techniques", *chosen, *(f"--engine={spec}" for spec in specs), "--timeout", limit, "--seed", 1)
    engines = by_engine(rows)
    whole = par2(engines["cdcl"], limit)
    table(
        ["engine", f"solved of {len(chosen)}", "PAR-2 (s)", "of the default's"],
        (
            [name, sum(map(is_solved, runs)), par2(runs, limit), par2(runs, limit) / whole]
            for name, runs in engines.items()
        ),
    )
