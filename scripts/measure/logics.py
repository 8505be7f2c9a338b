"""Formulas, SMT and first-order problems."""

import random
import statistics

from common import SATDERBY, Lab, Row, is_solved, medians, read_rows, table, timed


def standing(rows: list[Row], engine: str, limit: float) -> list[object]:
    own = [row for row in rows if row["engine"] == engine]
    par2 = sum(float(row["wall_s"]) if is_solved(row) else 2 * limit for row in own)
    loading = sum(float(row["load_s"] or 0) for row in own if engine not in ("z3", "eprover"))
    return [engine, sum(map(is_solved, own)), par2 + loading, sum(row["status"] == "crash" for row in own)]


def smt(lab: Lab) -> None:
    """The peer's time includes its reading, so ours is added too."""
    engines = ["portfolio", "smt", "z3"]
    for folder in ("qf_uf", "qf_uflra"):
        flags = [word for engine in engines for word in ("-e", engine)]
        rows = lab.bench(folder, lab.data / "smtlib" / folder, *flags, "--timeout", 10)
        header = [folder, f"solved of {len(rows) // len(engines)}", "PAR-2 (s)"]
        table(header, [standing(rows, engine, 10)[:3] for engine in engines])


def tptp(lab: Lab) -> None:
    """E aborts on some files, which makes bench exit with 1."""
    out = lab.results / "tptp"
    flags = ["-e", "portfolio", "-e", "eprover", "--timeout", "2"]
    timed(SATDERBY, "bench", lab.data / "tptp/syn", *flags, "--out", out, codes=(0, 1))
    rows = read_rows(out / "runs.csv")
    header = ["TPTP SYN", f"solved of {len(rows) // 2}", "PAR-2 (s)", "aborted"]
    table(header, [standing(rows, engine, 2) for engine in ("portfolio", "eprover")])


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
