"""Whether the harness measures alike: our engines beside outside solvers, and verdicts under load."""

import random
import shlex
import subprocess
import threading
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager

from common import SATDERBY, Lab, Word, read_rows, table, timed

COMPARISONS = 20
VERDICTS = ["pass", "pass, with a gain", "undecided", "regression"]
# Steps of awk for each run, which take about 40 ms.
STEPS = 1_500_000


def clock(lab: Lab) -> None:
    """`cdcl` against itself as an outside solver, which is the same program on the same file."""
    outside = f"--solver=same={shlex.quote(SATDERBY)} solve -e cdcl --threads 1 {{input}}"
    sets: dict[str, list[Word]] = {
        "uf50": [lab.data / "satlib/uf50"],
        "uuf50-218": [lab.data / "archives/uuf50-218.tar.gz"],
        "competition": [*lab.members("competition")],
    }
    rows = []
    for name, paths in sets.items():
        lab.bench(f"clock-{name}", *paths, "-e", "cdcl", "-e", "same", outside)
        folder = lab.results / f"clock-{name}"
        par2: Counter[str] = Counter()
        for row in read_rows(folder / "summary.csv"):
            par2.update({row["engine"]: round(1e9 * float(row["par2"]))})
        pair = read_rows(folder / "pairs.csv")[0]
        power = 1 if pair["engine"] == "same" else -1
        low, high = sorted(float(pair[end]) ** power for end in ("low", "high"))
        ratio = f"{float(pair['ratio']) ** power:.3f} ({low:.3f} to {high:.3f})"
        rows.append([name, pair["instances"], f"{par2['same'] / par2['cdcl']:.3f}", ratio, float(pair["p"])])
    table(["outside over built-in", "instances", "PAR-2", "geometric mean (95% interval)", "p"], rows)


@contextmanager
def changing_load(rng: random.Random) -> Iterator[None]:
    """Keeps 0 to 4 loops running, and changes their number every second or so."""
    is_over = threading.Event()

    def vary() -> None:
        while not is_over.is_set():
            loops = [subprocess.Popen(["sh", "-c", "while :; do :; done"]) for _ in range(rng.randrange(5))]
            is_over.wait(rng.uniform(0.2, 2))
            for loop in loops:
                loop.kill()
                loop.wait()

    thread = threading.Thread(target=vary)
    thread.start()
    try:
        yield
    finally:
        is_over.set()
        thread.join()


def load(lab: Lab) -> None:
    """`compare` with its defaults, on pairs of folders that were made one after the other."""

    def working(steps: int) -> list[Word]:
        script = f"BEGIN {{ for (i = 0; i < {steps}; i++) sum += i; exit 20 }}"
        return ["generate:pigeonhole:holes=" + "/".join(map(str, range(2, 22))), f"--solver=it=awk '{script}'"]

    engine: list[Word] = [lab.data / "satlib/uuf175", lab.data / "satlib/uuf200", "-e", "cdcl"]
    cases = {
        "`cdcl` twice": (engine, engine),
        "an outside solver twice": (working(STEPS), working(STEPS)),
        "the same with 25% more work": (working(STEPS), working(STEPS * 5 // 4)),
    }
    rows = []
    with changing_load(random.Random(1)):
        for case, (name, benches) in enumerate(cases.items()):
            verdicts: Counter[str] = Counter()
            for index in range(COMPARISONS):
                folders = [lab.results / f"load-{case}-{index}-{side}" for side in ("old", "new")]
                for words, folder in zip(benches, folders, strict=True):
                    timed(SATDERBY, "bench", *words, "--no-report", "--out", folder)
                done = subprocess.run([SATDERBY, "compare", *folders], capture_output=True, text=True, check=False)
                passed = VERDICTS["gain:" in done.stdout]
                verdicts[{0: passed, 4: "undecided", 3: "regression"}[done.returncode]] += 1
            rows.append([name, *(verdicts[verdict] for verdict in VERDICTS)])
    table([f"of {COMPARISONS} comparisons", *VERDICTS], rows)
