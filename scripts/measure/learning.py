"""What `learn` gains, on ASlib and in real runs, and what the features cost."""

import csv
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from common import SATDERBY, Lab, Row, Word, is_solved, medians, output, read_rows, table, timed
from races import by_engine, grouped, par2

ENGINES = [
    "cdcl:mode=stable",
    "cdcl:mode=focused",
    "local-search",
    "lookahead",
    "parity",
    "cardinality",
    "symmetry",
    "kissat",
]
LIMIT = 2


def aslib(lab: Lab) -> None:
    """The score is the share of the gap to the virtual best that is closed, with free features."""
    scores, rows = [], []
    for scenario in sorted(path for path in (lab.library / "aslib").iterdir() if path.is_dir()):
        out = lab.results / scenario.name
        wall = timed(SATDERBY, "learn", scenario, "-o", out).wall
        scores.append(float(output(lab.library / "aslib" / "score", scenario, out / "choices.csv")))
        costs = read_rows(out / "costs.csv")
        learned, fixed, single, best = (
            sum(float(row[f"{name}_s"]) for row in costs)
            for name in ("learned", "fixed", "best_engine", "virtual_best")
        )
        charged, without = ((single - cost) / (single - best) for cost in (learned, fixed))
        rows.append([scenario.name, scores[-1], charged, without, wall])
    header = ["scenario", "score", "with features charged", "best fixed schedule", "time to learn (s)"]
    table(header, [*rows, ["mean", mean(scores), "", "", ""]])


def totals(title: str, rows: Sequence[Row]) -> None:
    engines = by_engine(rows).items()
    header = [title, f"solved of {len({row['instance'] for row in rows})}", "PAR-2 (s)"]
    table(header, ([name, sum(map(is_solved, runs)), par2(runs, LIMIT)] for name, runs in engines))


def halves(rows: Sequence[Row]) -> tuple[list[str], list[str]]:
    """Every other instance of each family. Copies of one content stay together."""
    in_order = sorted(rows, key=lambda row: (row["family"], row["instance"]))
    contents = list(grouped(in_order, lambda row: row["instance_hash"]).values())
    first, second = (sorted({row["instance"] for runs in contents[start::2] for row in runs}) for start in (0, 1))
    return first, second


def judge(lab: Lab, runs: Path) -> None:
    """`runs` has ENGINES and the portfolio on all instances."""
    rows = read_rows(runs / "runs.csv")
    totals("all instances", rows)
    learn: list[Word] = [SATDERBY, "learn", runs, *(f"--engine=={engine}" for engine in ENGINES)]
    for folds in ("10", "family"):
        print(f"```\n{output(*learn, '--folds', folds, '-o', lab.results / f'folds-{folds}')}```\n")

    (seen, unseen), model, meta = halves(rows), lab.results / "half", lab.scratch / "halves.csv"
    with meta.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([("instance", "half"), *((name, "seen") for name in seen)])
    print(f"```\n{output(*learn, '--meta', meta, '--where', 'half = seen', '-o', model)}```\n")
    held_back = by_engine([row for row in rows if row["instance"] in unseen])
    best = min(ENGINES, key=lambda engine: par2(held_back[engine], LIMIT))
    engines = (f"--engine={spec}" for spec in (f"portfolio:model={model},label=learned", best, "portfolio"))
    totals("the other half", lab.bench("other-half", *unseen, *engines, "--timeout", LIMIT))


def learned(lab: Lab) -> None:
    sets = [lab.library / "competition", *lab.members("satlib")]
    lab.bench("engines", *sets, *(f"--engine={spec}" for spec in [*ENGINES, "portfolio"]), "--timeout", LIMIT)
    judge(lab, lab.results / "engines")


def features(lab: Lab) -> None:
    """`two-sat` declines at the first longer clause, so its run is only the reading."""
    rows = []
    for path in [*lab.members("large"), lab.generate("random:vars=2500000,ratio=4")]:
        read, both = medians([[SATDERBY, "solve", path, "-e", "two-sat"], [SATDERBY, "features", path]], 3)
        rows.append([path.name, read, both - read, (both - read) / read])
    table(["file", "reading (s)", "features (s)", "ratio"], rows)
