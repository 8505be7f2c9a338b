"""The cost of logging and checking proofs, and what an independent checker makes of ours."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import SATDERBY, Lab, Word, medians, read_rows, table, timed

ENGINES = """
    cdcl lookahead cubes portfolio parity cardinality bdd:method=buckets dpll tableau dp resolution truth-table
    two-sat horn
"""


def logging(lab: Lab) -> None:
    names = ["satlib/uuf200/uuf200-05", "satlib/qg/qg6-12", "satlib/hole/hole10", "industrial/manol-pipe-c9"]
    proof = lab.scratch / "proof"
    forms: list[list[Word]] = [[], ["--proof", proof], ["--proof", proof, "--proof-format", "binary-drat"]]
    rows = []
    for name in names:
        solve: list[Word] = [SATDERBY, "solve", lab.data / f"{name}.cnf.xz", "-e", "cdcl"]
        off, text, binary = medians([solve + form for form in forms], 5)
        rows.append([Path(name).name, off, f"{text / off - 1:+.0%}", f"{binary / off - 1:+.0%}"])
    table(["cdcl", "no proof (s)", "text DRAT", "binary DRAT"], rows)


def checker(lab: Lab) -> None:
    def check(packed: Path) -> tuple[float, float] | None:
        path = lab.plain(packed)
        proof = path.with_suffix(".drat")
        if timed("kissat", "-q", "--time=10", path, proof).code != 20:
            return None
        return timed(SATDERBY, "check", path, "--proof", proof).wall, timed("rate", path, proof).wall

    with ThreadPoolExecutor(2) as pool:
        times = [pair for pair in pool.map(check, lab.unsatisfiable("satlib")) if pair]
    ours, rate = (sum(column) for column in zip(*times, strict=True))
    table(["Kissat's proofs", "satderby check (s)", "rate (s)", "ratio"], [[len(times), ours, rate, ours / rate]])


def acceptance(lab: Lab) -> None:
    """Every proof that an engine finds within 10 s goes to `rate`, which must not reject it.

    An engine skips the rest of a family after its first miss there, or once `rate` has run out of its minute.
    """
    rows = read_rows(lab.data / "expected.csv")
    files = [lab.data / row["instance"] for row in rows if row["expected"] == "unsat" and ".cnf" in row["instance"]]
    paths = [(packed.parent.name, lab.plain(packed)) for packed in files]

    def count(engine: str) -> list[object]:
        proof, missed, accepted = lab.scratch / f"{engine}.drat", set(), 0
        for family, path in paths:
            if family in missed:
                continue
            solve: list[Word] = [SATDERBY, "solve", path, "-e", engine, "--timeout", 10, "--threads", 2]
            is_solved = timed(*solve, "--proof", proof, "--proof-format", "binary-drat", codes=(0, 20)).code == 20
            if is_solved and timed("timeout", 60, "rate", path, proof, codes=(0, 124)).code == 0:
                accepted += 1
            else:
                missed.add(family)
        return [engine, accepted]

    with ThreadPoolExecutor(2) as pool:
        table(["engine", f"proofs accepted, of {len(paths)} files"], list(pool.map(count, ENGINES.split())))


def certified(lab: Lab) -> None:
    """The portfolio's proofs for the competition instances and miters go to `rate`, which has a minute for each."""
    limits = {"miters": 10, "competition": 10, "long": 60}
    jobs = [(lab.plain(path), limit) for suite, limit in limits.items() for path in lab.unsatisfiable(suite)]

    def judge(path: Path, limit: int, threads: int) -> str:
        proof = path.with_suffix(".drat")
        solve: list[Word] = [SATDERBY, "solve", path, "--timeout", limit, "--threads", threads, "--seed", 1]
        if timed(*solve, "--proof", proof, "--proof-format", "binary-drat", codes=(0, 20)).code != 20:
            return "not solved"
        # Any other code, as that of a rejection, is an error.
        code = timed("timeout", 60, "rate", path, proof, codes=(0, 124)).code
        proof.unlink()
        return "accepted" if code == 0 else "rate ran out of time"

    def count(threads: int) -> list[object]:
        with ThreadPoolExecutor(2) as pool:
            verdicts = list(pool.map(lambda job: judge(job[0], job[1], threads), jobs))
        return [threads, *map(verdicts.count, columns)]

    columns = ["accepted", "rate ran out of time", "not solved"]
    table([f"threads, on {len(jobs)} files", *columns], [count(1), count(2)])
