"""How often `regress` is right: on a small solver under load, and on the search noise of `cdcl`."""

import csv
import os
import random
import re
import statistics
import subprocess
import time
from collections import Counter
from pathlib import Path

from common import ROOT, SATDERBY, Lab, Word, read_rows, table, timed
from fairness import changing_load

TESTS = 40
BISECTIONS = 10
REPLAYS = 20
COMMITS = 16
VERDICTS = {0: "pass", 4: "undecided", 3: "regression"}
# About 4 s of `cdcl`, and pairs enough for a whole budget of ten minutes.
TICKS, PAIRS = "500M", 6
# Both take about 1.5 times the ticks: the first on most instances, the second very unevenly.
SLOWER = ["cdcl:minimize=off,restart=none,random=0.3", "cdcl:inprocess=off"]


def git(folder: Path, *words: str) -> str:
    command = ["git", "-c", "user.name=satderby", "-c", "user.email=satderby@localhost", *words]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.strip()


def make_history(folder: Path, slow: int) -> list[str]:
    """The commits of a new repository. Each edits the solver, and the one at `slow` adds a quarter to its work."""
    folder.mkdir()
    git(folder, "init")
    source, commits = Path(__file__).with_name("small_solver.c").read_text(), []
    for number in range(COMMITS):
        text = source.replace("ROUNDS 4", "ROUNDS 5") if number >= slow else source
        (folder / "solver.c").write_text(f'{text}const char *version = "{number}";\n')
        git(folder, "add", "solver.c")
        git(folder, "commit", "-m", f"Version {number}")
        commits.append(git(folder, "rev-parse", "HEAD"))
    return commits


def gate(lab: Lab) -> None:
    """At a threshold of 10% and a budget of 40 s, while other processes come and go."""
    sets = [lab.scratch / f"random-{size}" for size in (75, 90)]
    for folder in sets:
        timed(SATDERBY, "generate", folder.name.replace("-", ":vars="), "--count", 15, "--out", folder)
    rng = random.Random(1)

    def regress(folder: Path, base: str, new: str, *flags: Word) -> tuple[subprocess.CompletedProcess[str], float]:
        words = [
            SATDERBY,
            "regress",
            *map(str, sets),
            "--base",
            base,
            "--new",
            new,
            "--build",
            "cc -O2 -o solver solver.c",
        ]
        words += ["--solver", "mine=./solver {input}", "--threshold", "10%", "--budget", "40s", "--no-report"]
        words += ["--seed", str(rng.randrange(1 << 30)), *map(str, flags)]
        environment, start = {**os.environ, "SATDERBY_CACHE": str(lab.scratch / "cache")}, time.perf_counter()
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        return done, time.perf_counter() - start

    rows: list[list[object]] = []
    commits = make_history(lab.scratch / "history", 2)
    with changing_load(rng):
        for name, new in [("no change", commits[1]), ("25% more work", commits[2])]:
            tests = [regress(lab.scratch / "history", commits[0], new) for _ in range(TESTS)]
            counts, seconds = Counter(VERDICTS[done.returncode] for done, _ in tests), [it for _, it in tests]
            rows.append([name, *(counts[it] for it in VERDICTS.values()), statistics.median(seconds), max(seconds)])
        table([f"of {TESTS} tests", *VERDICTS.values(), "median (s)", "longest (s)"], rows)
        found, seconds = 0, []
        for number in range(BISECTIONS):
            folder, slow = lab.scratch / f"bisect-{number}", rng.randrange(1, COMMITS)
            commits = make_history(folder, slow)
            done, spent = regress(folder, commits[0], commits[-1], "--bisect")
            found += re.findall(r"^first bad commit: (\w+)", done.stdout, re.MULTILINE) == [commits[slow]]
            seconds.append(spent)
    table(["bisections", "commits", "right", "median (s)"], [[BISECTIONS, COMMITS, found, statistics.median(seconds)]])


def noise(lab: Lab) -> None:
    """Stored runs on the competition suite, replayed as tests by ticks with the default threshold and budget."""
    runs: list[Word] = [*lab.suite("competition"), "--ticks", TICKS, "--no-report"]
    base = lab.bench("noise", *runs, "-e", "cdcl", "--repeat", 2 * PAIRS)
    slower = lab.bench("noise-slower", *runs, *(f"--engine={it}" for it in SLOWER), "--repeat", PAIRS, "--seed", 100)
    with (lab.results / "noise/runs.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(base[0]))
        writer.writeheader()
        writer.writerows(base + slower)
    replay(lab.results / "noise")


def replay(folder: Path) -> None:
    timed(SATDERBY, "report", folder, "--metric", "ticks")
    rows = []
    for new in ["cdcl", *SLOWER]:
        pairs = read_rows(folder / "pairs.csv")
        ratios = [float(row["ratio"]) for row in pairs if {row["reference"], row["engine"]} == {"cdcl", new}]
        command = ["cargo", "run", "--quiet", "--release", "-p", "satderby-regress", "--example", "replay"]
        done = subprocess.run([*command, folder, "cdcl", new, str(REPLAYS)], cwd=ROOT, capture_output=True, check=True)
        tests = [line.split() for line in done.stdout.decode().lower().splitlines()]
        counts, seconds = Counter(test[0] for test in tests), statistics.median(float(test[2]) for test in tests)
        ratio = max(ratios[0], 1 / ratios[0]) if ratios else ""
        rows.append([f"`{new}`", ratio, *(counts[verdict] for verdict in VERDICTS.values()), seconds])
    table([f"of {REPLAYS} tests against `cdcl`", "ticks in the bench", *VERDICTS.values(), "median (s)"], rows)
