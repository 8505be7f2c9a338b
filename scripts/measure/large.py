"""Large instances and long runs beside Kissat, and inputs on the far side of a size threshold."""

import statistics
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from applications import CDCL, SEEDS, instances
from common import SATDERBY, UNROLLINGS, Lab, Row, is_solved, table, timed
from races import ONE, by_engine, grouped, par2, race

LIMIT = 30
UNTUNED_LIMIT = 120


def seconds(runs: Sequence[Row], limit: int = LIMIT) -> float:
    """Their geometric mean, with twice the limit for a run that has no answer."""
    return statistics.geometric_mean(par2([run], limit) for run in runs)


def mib(runs: Sequence[Row]) -> float:
    return statistics.geometric_mean(int(run["peak_memory_kib"]) / 1024 for run in runs)


def summary(title: str, rows: Sequence[Row], limit: int = LIMIT) -> None:
    seeds, engines = len({row["seed"] for row in rows}), by_engine(rows)
    peer = engines["kissat"]

    def line(name: str, runs: Sequence[Row]) -> list[object]:
        cost = [par2(runs, limit) / seeds, par2(runs, limit) / par2(peer, limit)]
        mean = seconds(runs, limit)
        means = [mean, mean / seconds(peer, limit), mib(runs), mib(runs) / mib(peer)]
        return [name, sum(map(is_solved, runs)) / seeds, *cost, *means]

    header = [f"solved of {len(peer) // seeds}", "PAR-2 (s)", "ratio", "mean (s)", "ratio", "mean (MiB)", "ratio"]
    table([title, *header], (line(name, runs) for name, runs in engines.items()))


def suite(lab: Lab) -> None:
    """Every third instance of the suite was kept aside from tuning."""
    rows = race(lab, "suite-large", [ONE, CDCL, "kissat"], *lab.suite("large"), *SEEDS, limit=LIMIT)
    aside = {path.name for path in list(lab.members("large"))[2::3]}
    summary("large", rows)
    summary("kept aside", [row for row in rows if Path(row["instance"]).name in aside])

    def line(name: str, runs: Sequence[Row]) -> list[object]:
        ours, alone, peer = (by_engine(runs)[engine] for engine in (ONE, CDCL, "kissat"))
        peak = max(mib([run]) for run in ours)
        return [name, seconds(ours), seconds(alone), seconds(peer), peak, mib(peer), peak / mib(peer)]

    table(
        ["instance", "portfolio (s)", "cdcl (s)", "Kissat (s)", "portfolio (most MiB)", "Kissat (MiB)", "ratio"],
        (line(name, runs) for name, runs in grouped(rows, lambda row: Path(row["instance"]).stem).items()),
    )


def untuned(lab: Lab) -> None:
    rows = race(lab, "untuned", [CDCL, "kissat"], *lab.suite("untuned"), *SEEDS, limit=UNTUNED_LIMIT)
    summary("untuned", rows, UNTUNED_LIMIT)
    kinds = grouped(rows, lambda row: "unrollings" if row["family"] in UNROLLINGS else "competition")
    for kind, runs in kinds.items():
        summary(kind, runs, UNTUNED_LIMIT)
    instances(rows)


def constants(count: int, sort: str) -> tuple[list[str], str]:
    """Their names and their declarations."""
    names = [f"c{index}" for index in range(count)]
    return names, "(declare-sort U 0)\n" + "".join(f"(declare-const {name} {sort})\n" for name in names)


def chain(links: int) -> str:
    names, declarations = constants(links + 1, "Real")
    return declarations + "".join(f"(assert (< {a} {b}))\n" for a, b in pairwise(names))


def distinct(count: int) -> str:
    names, declarations = constants(count, "U")
    return f"{declarations}(assert (distinct {' '.join(names)}))\n"


def nested(depth: int) -> str:
    """Each definition doubles the expansion of the one before."""
    start = "(declare-fun g (U) U) (declare-fun h (U) U) (declare-fun f0 (U) Bool)\n"
    levels = (f"(define-fun f{n + 1} ((x U)) Bool (and (f{n} (g x)) (f{n} (h x))))\n" for n in range(depth))
    return constants(1, "U")[1] + start + "".join(levels) + f"(assert (f{depth} c0))\n"


def cliffs(lab: Lab) -> None:
    """Medians over three seeds."""

    def line(name: str, path: Path, code: int, *how: str) -> list[object]:
        runs = [timed(SATDERBY, "solve", path, "--seed", seed, *how, codes=[code]) for seed in (1, 2, 3)]
        return [name, statistics.median(run.wall for run in runs), statistics.median(run.peak_mib for run in runs)]

    formula = lab.generate("random:vars=3333330,ratio=3")
    rows = [
        line("random 3-SAT of 10M clauses, portfolio", formula, 10, "--threads", "1"),
        line("the same, local-search", formula, 10, "-e", "local-search"),
    ]
    for name, text, code in [
        ("a chain of 20,000 strict inequalities", chain(20_000), 10),
        ("distinct of 1,000 constants", distinct(1000), 10),
        ("40 nested definitions, which are refused", nested(40), 1),
    ]:
        script = lab.scratch / "cliff.smt2"
        script.write_text(f"{text}(check-sat)\n", encoding="utf-8")
        rows.append(line(name, script, code))
    table(["input", "seconds", "MiB"], rows)
