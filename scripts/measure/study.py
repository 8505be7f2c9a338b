"""How soon a benchmark ends under a budget, and how fast it chooses among many instances."""

import hashlib
import random

from common import SATDERBY, Lab, Word, medians, read_rows, table, timed

BUDGET_S = 10
INSTANCES = 30_000
FEATURES = 58


def budget(lab: Lab) -> None:
    """Hours of work: each run on the competition's instances may take its whole limit."""
    folder, out = lab.library / "competition", lab.results / "budget"
    runs: list[Word] = [folder, "-e", "cdcl:mode=stable/focused", "--timeout", "50ms", "--repeat", 200]
    wall = timed(SATDERBY, "bench", *runs, "--budget", BUDGET_S, "--out", out).wall
    ranked = {row["family"] for row in read_rows(out / "summary.csv") if row["instances"] != "0"}
    families = sum(path.is_dir() for path in folder.iterdir())
    header = ["budget (s)", "with the report (s)", "runs", f"families ranked, of {families}"]
    table(header, [[BUDGET_S, wall, len(read_rows(out / "runs.csv")), len(ranked)]])


def selection(lab: Lab) -> None:
    """A dry run, with tables like the Global Benchmark Database's. Nothing serves the addresses."""
    draw, files = random.Random(1), lab.scratch / "files"
    files.mkdir()
    addresses, meta = list[str](), ["hash filename family author result"]
    features = [" ".join(["hash", "clauses", *(f"feature{number}" for number in range(FEATURES - 1))])]
    for number in range(1, INSTANCES + 1):
        key = hashlib.md5(f"{number} 0".encode(), usedforsecurity=False).hexdigest()
        (files / f"i{number}.cnf").write_text(f"p cnf {number} 1\n{number} 0\n", encoding="ascii")
        addresses.append(f"http://127.0.0.1:1/file/{key}")
        meta.append(f"{key} i{number}.cnf.xz family{draw.randrange(150)} author{draw.randrange(90)} sat")
        features.append(" ".join([key, *(str(draw.randrange(2_000_000)) for _ in range(FEATURES))]))
    for name, lines in [("all.uri", addresses), ("meta.csv", meta), ("features.csv", features)]:
        (lab.scratch / name).write_text("\n".join([*lines, ""]), encoding="ascii")
    flags: list[Word] = ["--meta", lab.scratch / "meta.csv", "--meta", lab.scratch / "features.csv", "--dry-run"]
    flags += ["--where", "family like family1% and clauses < 1e6", "--sample", 400, "-e", "cdcl"]
    commands = [[SATDERBY, "bench", where, *flags] for where in (lab.scratch / "all.uri", files)]
    table([f"400 of {INSTANCES}", "addresses (s)", "small files (s)"], [["planning", *medians(commands, 3)]])
