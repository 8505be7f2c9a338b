"""The program in the wheel, and the functions that run it."""

import csv
import doctest
import gzip
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pandas
import polars
import pytest
import satderby
from pysat.examples.genhard import PHP

ROOT = Path(__file__).parents[3]
PROGRAM = Path(sysconfig.get_path("scripts"), "satderby")


def test_the_manual_shows_what_happens(monkeypatch):
    monkeypatch.chdir(ROOT)
    page = (ROOT / "docs/python.md").read_text().replace("```", "")
    results = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0))
    assert results.failed == 0 and results.attempted > 10


def test_the_wheel_installs_the_program_of_its_version():
    assert subprocess.check_output([PROGRAM, "--version"], text=True) == f"satderby {satderby.__version__}\n"
    assert satderby._program.program() == PROGRAM.resolve()


def test_a_race_takes_clauses_or_a_file(tmp_path, monkeypatch):
    outcome = satderby.solve(iter([(1, 2), [-1]]), engines="dpll", threads=1, timeout=60)
    assert (outcome.answer, outcome.model, outcome.winner, outcome.verdict) == (True, [-1, 2], "dpll", "certified")
    monkeypatch.chdir(tmp_path)
    Path("-a b.cnf.gz").write_bytes(gzip.compress(PHP(3).to_dimacs().encode()))
    outcome = satderby.solve(Path("-a b.cnf.gz"), ["cdcl", "dpll"], verify=True)
    assert (bool(outcome), outcome.answer, outcome.model, outcome.verdict) == (False, False, None, "certified")
    assert [satderby.solve(clauses).answer for clauses in ([], [[]])] == [True, False]
    assert satderby.solve([[1, 2]], assume=[-1, -2]).details["failed"] == [-1, -2]


def test_a_limit_gives_no_answer():
    outcome = satderby.solve(PHP(15), engines="dpll", timeout=0.05)
    assert (outcome.answer, outcome.model, outcome.winner, outcome.verdict) == (None, None, None, None)


def test_each_mistake_raises_with_its_cause(tmp_path):
    (tmp_path / "bad.cnf").write_text("p cnf 1 1\n1 x 0\n")
    with pytest.raises(satderby.ProgramError, match="bad.cnf:2"):
        satderby.solve(tmp_path / "bad.cnf")
    with pytest.raises(FileNotFoundError):
        satderby.solve(tmp_path / "none.cnf")
    with pytest.raises(ValueError, match="did you mean `cdcl`"):
        satderby.solve([[1]], engines="cdlc")
    with pytest.raises(ValueError, match="0 is not a literal"):
        satderby.solve([[1, 0]])
    with pytest.raises(satderby.ProgramError, match="runs.csv"):
        satderby.read_results(tmp_path)


def test_scores_are_those_of_the_report_and_nothing_is_written(tmp_path):
    folder = tmp_path / "r"
    sets = ["generate:pigeonhole:holes=4", "generate:random:vars=30,count=3"]
    subprocess.run([PROGRAM, "bench", *sets, "-e", "cdcl", "-e", "horn", "-o", folder], check=True, capture_output=True)
    with (folder / "summary.csv").open() as file:
        summary = {(row["engine"], row["family"]): row for row in csv.DictReader(file)}
    kept = tmp_path / "kept"
    kept.mkdir()
    for name in ("runs.csv", "manifest.json"):
        shutil.copy(folder / name, kept)

    results = satderby.read_results(kept)
    assert len(list(kept.iterdir())) == 2 and len(results.families["engine"]) == len(summary) == 4
    for row in results.families.rows():
        assert row.pop("label") == row["engine"]
        reported = summary[row.pop("engine"), row.pop("family")]
        assert row == pytest.approx({name: float(reported[name]) for name in row}, abs=1e-9)
    assert (results.scores["engine"], results.scores["solved"]) == (["cdcl", "horn"], [4, 0])
    ticks = satderby.read_results(kept, metric="ticks", engine=["cdcl"])
    assert (ticks.metric, ticks.scores["par2"]) == ("ticks", [sum(ticks.runs["ticks"])])


def test_frames_take_the_tables_even_if_a_column_starts_unknown(tmp_path):
    rows = [f"{number},a,sat,1," for number in range(200)] + ["x,a,sat,0.5,7"]
    (tmp_path / "runs.csv").write_text("\n".join(["instance,engine,status,wall_s,conflicts", *rows, ""]))
    with pytest.warns(UserWarning, match="no manifest"):
        results = satderby.read_results(tmp_path)
    for frame in (pandas.DataFrame, polars.DataFrame):
        runs = frame(results.runs)
        assert (len(runs), runs["conflicts"].mean(), runs["solved"].sum()) == (201, 7, 201)
        assert list(frame(results.scores)["par2"]) == [200.5]
