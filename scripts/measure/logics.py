"""Formulas, SMT and first-order problems."""

import os
import random
import re
import statistics
import subprocess
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from common import SATDERBY, Lab, Word, medians, table, timed

ANSWERS = {
    "sat": "sat",
    "unsat": "unsat",
    "Satisfiable": "sat",
    "CounterSatisfiable": "sat",
    "Theorem": "unsat",
    "Unsatisfiable": "unsat",
    "ContradictoryAxioms": "unsat",
}
SAID = re.compile(r"^(?:[%#] SZS status )?(\w+)(?: for .*)?$", re.MULTILINE)
STATED = re.compile(r"(?::status|% Status\s*:)\s+(\w+)")


@dataclass
class Attempt:
    answer: str | None
    wall: float
    has_failed: bool


def attempt(command: Sequence[Word], path: Path, limit: float) -> Attempt:
    """One whole process, which is killed at the limit."""
    start = time.perf_counter()
    try:
        ran = subprocess.run([*map(str, command), path], capture_output=True, timeout=limit, check=False)
    except subprocess.TimeoutExpired:
        return Attempt(None, limit, False)
    wall = time.perf_counter() - start
    answers = (ANSWERS[word] for word in SAID.findall(ran.stdout.decode(errors="replace")) if word in ANSWERS)
    answer = next(answers, None)
    return Attempt(answer, wall, answer is None and (ran.returncode < 0 or b"error" in ran.stdout + ran.stderr))


def contest(title: str, paths: list[Path], commands: dict[str, list[Word]], limit: float) -> None:
    """The solvers take turns on each file, two runs at a time."""
    with ThreadPoolExecutor(2) as pool:
        runs = {(name, path): pool.submit(attempt, commands[name], path, limit) for path in paths for name in commands}
    stated = {path: STATED.search(path.read_text(errors="replace")) for path in paths}
    known = {path: ANSWERS.get(match[1]) for path, match in stated.items() if match}
    rows, remarks = [], []
    for name in commands:
        own = {path: runs[name, path].result() for path in paths}
        against = [path for path, run in own.items() if run.answer and known.get(path) not in (None, run.answer)]
        failed = [path for path, run in own.items() if run.has_failed]
        par2 = sum(run.wall if run.answer else 2 * limit for run in own.values())
        rows.append([name, sum(run.answer is not None for run in own.values()), par2, len(against), len(failed)])
        remarks += [f"{name} contradicts the status of {path.name}" for path in against]
        remarks += [f"{name} fails on {path.name}" for path in failed if len(failed) < 5]
    table([title, f"solved of {len(paths)}", "PAR-2 (s)", "against the status", "refused or aborted"], rows)
    print(*remarks, sep="\n", flush=True)


def scripts(lab: Lab) -> list[Path]:
    return sorted((lab.library / "smtlib").glob("*/*.smt2"))


def problems(lab: Lab) -> list[Path]:
    os.environ["TPTP"] = str(lab.library / "tptp")
    return sorted((lab.library / "tptp").rglob("*.p"))


def solve(*flags: Word) -> list[Word]:
    return [SATDERBY, "solve", "--threads", 1, *flags]


def smt(lab: Lab) -> None:
    commands: dict[str, list[Word]] = {
        "satderby": solve(),
        "satderby --verify": solve("--verify"),
        "Yices": ["yices-smt2"],
        "Z3": ["z3"],
    }
    contest("SMT-LIB", scripts(lab), commands, 5)


def tptp(lab: Lab) -> None:
    commands: dict[str, list[Word]] = {"satderby": solve(), "E": ["eprover", "--auto", "--silent"]}
    contest("TPTP", problems(lab), commands, 2)


def syn(lab: Lab) -> None:
    contest("TPTP SYN", sorted((lab.data / "tptp/syn").rglob("*.p")), {"satderby": solve()}, 2)


def limits(lab: Lab) -> None:
    """The limits are low, so that many files reach them, and in every phase."""
    seconds, mebibytes = 0.5, 40

    def overrun(path: Path) -> list[float]:
        codes = (0, 1, 3, 10, 20)
        late = timed(SATDERBY, "solve", path, "--verify", "--timeout", str(seconds), codes=codes)
        # A child of this process would start with our own peak, which is above the limit.
        peak = lab.scratch / "peak"
        flags: list[Word] = ["--verify", "--timeout", 1, "--memory", f"{mebibytes}M"]
        timed("time", "--format=%M", f"--output={peak}", SATDERBY, "solve", path, *flags, codes=codes)
        return [late.wall, int(peak.read_text().split()[-1]) / 1024]

    collections: dict[str, Callable[[Lab], list[Path]]] = {"SMT-LIB": scripts, "TPTP": problems}
    rows = [[name, *map(max, zip(*map(overrun, paths(lab)), strict=True))] for name, paths in collections.items()]
    table(["the worst file", f"wall (s) at {seconds} s", f"peak (MiB) at {mebibytes}M"], rows)


def random_formula(connectives: int, atoms: int, rng: random.Random) -> str:
    if connectives == 0:
        return f"p{rng.randrange(atoms)}"
    left = rng.randrange(connectives)
    operands = [random_formula(size, atoms, rng) for size in (left, connectives - 1 - left)]
    return f"({operands[0]} {rng.choice(['&', '|', '->', '<->', 'xor'])} {operands[1]})"


def scaling(lab: Lab) -> None:
    """The formula goes to an engine that declines its clauses. In the script, one equality makes
    every term of a chain equal."""
    formulas, closure = [], []
    for size in (10**5, 10**6):
        formulas.append(lab.scratch / f"{size}.prop")
        formulas[-1].write_text(random_formula(size, size // 10, random.Random(1)))
        script = lab.scratch / f"{size}.smt2"
        script.write_text(
            "(declare-sort U 0)(declare-fun f (U) U)(declare-const c U)(assert (= c (f c)))"
            f"(assert (distinct c {'(f ' * size}c{')' * size}))(check-sat)"
        )
        rows = lab.bench(f"closure-{size}", script, "-e", "smt", "--repeat", 5, "--jobs", 1)
        closure.append(statistics.median(float(row["wall_s"]) for row in rows))
    encoding = medians([[SATDERBY, "solve", path, "-e", "two-sat"] for path in formulas], 9)
    named = [("read and encode a formula", encoding), ("congruence closure", closure)]
    table(["size", "100,000 (s)", "1M (s)", "ratio"], [[name, a, b, b / a] for name, (a, b) in named])
