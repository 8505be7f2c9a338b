"""Running and timing commands, and printing tables."""

import csv
import lzma
import os
import re
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

ROOT = Path(__file__).resolve().parents[2]
SATDERBY = os.environ.get("SATDERBY", str(ROOT / "target/release/satderby"))
EARLIER = os.environ.get("SATDERBY_EARLIER")

UNROLLINGS = ("bmc-mapped", "bmc-tseitin")

Word = str | Path | int
Row = dict[str, str]


@dataclass
class Usage:
    code: int
    wall: float
    cpu: float
    peak_mib: float


def timed(*words: Word, codes: Sequence[int] = (0, 10, 20)) -> Usage:
    """Runs a command with its output discarded; an unexpected exit code is an error."""
    arguments = [str(word) for word in words]
    discard = [(os.POSIX_SPAWN_OPEN, stream, os.devnull, os.O_WRONLY, 0) for stream in (1, 2)]
    start = time.perf_counter()
    pid = os.posix_spawnp(arguments[0], arguments, os.environ, file_actions=discard)
    _, status, usage = os.wait4(pid, 0)
    wall, code = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
    if code not in codes:
        raise subprocess.CalledProcessError(code, arguments)
    return Usage(code, wall, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def output(*words: Word) -> str:
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=False).stdout


def medians(commands: Sequence[Sequence[Word]], repeat: int) -> list[float]:
    """The median wall time of each command. They take turns, so drift affects all alike."""
    rounds = [[timed(*command).wall for command in commands] for _ in range(repeat)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
        return str(cell)

    for row in [header, ["---", *["---:"] * (len(header) - 1)], *rows]:
        print(f"| {' | '.join(map(text, row))} |")
    print(flush=True)


def read_rows(path: Path) -> list[Row]:
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def is_solved(row: Row) -> bool:
    return row["status"] in ("sat", "unsat")


class Lab:
    """The benchmark files, a scratch folder, and a folder for results that are worth keeping."""

    def __init__(self, data: Path) -> None:
        self.data = data.resolve()
        self.library = self.data.parent / "library"
        self.results = ROOT / "results" / time.strftime("measure-%Y-%m-%d-%H%M%S")
        self._scratch = tempfile.TemporaryDirectory()
        self.scratch = Path(self._scratch.name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def members(self, suite: str) -> dict[Path, str]:
        """The files that suites/SUITE.csv lists, each with its answer if that is known."""
        rows = read_rows(ROOT / "suites" / f"{suite}.csv")
        if suite == "large":
            made = self.scratch / suite
            if not made.exists():
                timed(self.library / "make-large", made)
            return {made / row["family"] / row["file"]: row["answer"] for row in rows}
        folders = {"satlib": self.data / "satlib", "industrial": self.data, "miters": self.library}
        folder = folders.get(suite, self.library / "competition")

        def path(family: str, file: str) -> Path:
            return self.unrolled(family, file) if family in UNROLLINGS else folder / family / f"{file}.xz"

        return {path(row["family"], row["file"]): row["answer"] for row in rows}

    def unrolled(self, family: str, file: str) -> Path:
        """Makes CIRCUIT-FRAMES.cnf from a circuit of the large suite, in the encoding that the family names."""
        circuit, frames = Path(file).stem.rsplit("-", 1)
        recipe = [f"{family}/{file}", self.library / "large" / "circuits" / f"{circuit}.aig", frames, ""]
        with (self.scratch / "recipes.csv").open("w", newline="", encoding="utf-8") as recipes:
            csv.writer(recipes).writerows([["instance", "source", "frames", "expected"], recipe])
        timed(self.library / "make-large", self.scratch / "unrolled", self.scratch)
        return self.scratch / "unrolled" / family / file

    def suite(self, name: str) -> list[Word]:
        """The arguments that give `bench` a suite and its answers."""
        members, answers = self.members(name), self.results / f"{name}.csv"
        self.results.mkdir(parents=True, exist_ok=True)
        with answers.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows([("instance", "expected"), *(row for row in members.items() if row[1])])
        return [*members, "--expected", answers]

    def bench(self, name: str, *words: Word) -> list[Row]:
        timed(SATDERBY, "bench", *words, "--out", self.results / name)
        return read_rows(self.results / name / "runs.csv")

    def generate(self, spec: str) -> Path:
        path = self.scratch / f"{re.sub('[:,=]', '-', spec)}.cnf"
        if not path.exists():
            timed(SATDERBY, "generate", spec, "--out", path)
        return path

    def plain(self, packed: Path) -> Path:
        """A copy that any tool reads: unpacked, no `%` trailer, and a 0 after each clause."""
        _, body = re.split(r"^(?=p\s+cnf)", lzma.decompress(packed.read_bytes()).decode("latin-1"), flags=re.MULTILINE)
        header, *lines = (line for line in body.split("%")[0].splitlines() if line.strip() and line[0] != "c")
        if len(lines) == int(header.split()[3]):
            lines = [line if line.split()[-1] == "0" else f"{line} 0" for line in lines]
        path = self.scratch / packed.stem
        path.write_text("".join(" ".join(line.split()) + "\n" for line in [header, *lines]), encoding="latin-1")
        return path

    def unsatisfiable(self, suite: str) -> list[Path]:
        return [path for path, answer in self.members(suite).items() if answer == "unsat"]
