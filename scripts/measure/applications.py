"""Competition instances and circuits, beside Kissat."""

import json
import re
from pathlib import Path

from common import SATDERBY, Lab, Row, Word, is_solved, output, table
from races import ONE, TWO, by_engine, grouped, race, totals

CDCL = "satderby-cdcl"
# The suites were picked by what seed 0 of either solver answered.
SEEDS: list[Word] = ["--seed", 1, "--repeat", 3]
LONG_LIMIT = 60
APPLICATION_FAMILIES = {
    "bitvector",
    "crypto-hash",
    "hw-bmc",
    "miter-multiplier",
    "planning",
    "software-verification",
    "sorting-miter",
    "termination-aprove",
}


def stem(instance: str | Path) -> str:
    return Path(instance).name.removesuffix(".xz").removesuffix(".cnf")


def instances(rows: list[Row]) -> None:
    """Each run's seconds, by seed."""

    def cell(runs: list[Row]) -> str:
        in_order = sorted(runs, key=lambda row: int(row["seed"]))
        return ", ".join(f"{float(row['wall_s']):.2g}" if is_solved(row) else "–" for row in in_order)

    engines = list(by_engine(rows))
    groups = grouped(rows, lambda row: stem(row["instance"])).items()
    table(
        ["seconds, by seed", *engines], ([name, *(cell(by_engine(runs)[e]) for e in engines)] for name, runs in groups)
    )


def competition(lab: Lab) -> None:
    rows = race(lab, "competition", [TWO, ONE, CDCL, "kissat"], *lab.suite("competition"), *SEEDS)
    totals("competition", rows)
    totals("its application families", [row for row in rows if row["family"] in APPLICATION_FAMILIES])


def long(lab: Lab) -> None:
    rows = race(lab, "long", [CDCL, "kissat"], *lab.suite("long"), *SEEDS, limit=LONG_LIMIT)
    totals("long", rows, LONG_LIMIT)
    instances(rows)


def miters(lab: Lab) -> None:
    rows = race(lab, "miters", [ONE, "kissat"], *lab.suite("miters"), *SEEDS)
    totals("miters", rows)
    instances(rows)
    rows = race(lab, "shuffled-miters", [ONE, "kissat"], *lab.suite("miters"), *SEEDS, "--shuffle", 1)
    totals("miters, shuffled", rows)
    instances(rows)


def propagation(lab: Lab) -> None:
    """The first seconds on each instance of the suite `long`, one run at a time.

    An instance that `cdcl` answers within a second is left out: that is simplification, not search.
    """
    seconds = 8

    def ours(path: Path) -> float | None:
        run = json.loads(output(SATDERBY, "solve", path, "-e", "cdcl", "--timeout", seconds, "--json"))["engines"][0]
        return float(run["propagations"] / run["busy_s"] / 1e6) if run["busy_s"] > 1 else None

    def kissat(path: Path) -> float:
        text = output("kissat", "-n", "--statistics", f"--time={seconds}", path)
        return float(re.findall(r"^c propagations:\s+\d+\s+(\d+)\s+per second", text, re.MULTILINE)[0]) / 1e6

    paths = [(stem(packed), lab.plain(packed)) for packed in lab.members("long")]
    rates = [(name, rate, kissat(path)) for name, path in paths if (rate := ours(path)) is not None]
    table(["million propagations a second", "cdcl", "Kissat", "ratio"], ([n, a, b, a / b] for n, a, b in rates))
