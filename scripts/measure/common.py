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
        self.data = data
        self.library = data.resolve().parent / "library"
        self.results = ROOT / "results" / time.strftime("measure-%Y-%m-%d-%H%M%S")
        self._scratch = tempfile.TemporaryDirectory()
        self.scratch = Path(self._scratch.name)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._scratch.cleanup()

    def suite(self, name: str) -> str:
        return f"@{self.data}/suite-{name}.txt"

    def members(self, name: str) -> list[Path]:
        lines = (self.data / f"suite-{name}.txt").read_text().splitlines()
        return [self.data / line for line in lines if line and not line.startswith("#")]

    def library_suite(self, name: str) -> list[Path]:
        return [self.library / line for line in (self.library / f"suite-{name}.txt").read_text().split()]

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

    def unsatisfiable(self, suite: str | None = None) -> list[Path]:
        """The CNF files known to be unsatisfiable, of one suite or of all the data."""
        rows = read_rows(self.data / "expected.csv")
        paths = [
            self.data / row["instance"] for row in rows if row["expected"] == "unsat" and ".cnf" in row["instance"]
        ]
        members = self.members(suite) if suite else paths
        return [path for path in paths if path in members]
