"""The harness itself: its overhead, its accuracy and its reports at scale."""

import random
import shlex
import statistics
import tarfile

from common import SATDERBY, Lab, table, timed


def overhead(lab: Lab) -> None:
    archive, folder = lab.data / "archives/uf20-91.tar.gz", lab.scratch / "uf20"
    folder.mkdir()
    with tarfile.open(archive) as members:
        for index, member in enumerate(members):
            if member.name.endswith(".cnf") and (file := members.extractfile(member)):
                (folder / f"{index}.cnf").write_bytes(file.read().split(b"%")[0])
    xargs = f"ls {shlex.quote(str(folder))}/*.cnf | xargs -P2 -n1 minisat"
    rounds = [
        (
            timed(SATDERBY, "bench", archive, "-e", "cdcl", "--out", lab.scratch / f"uf20-{index}").wall,
            timed("sh", "-c", xargs, codes=(123,)).wall,
        )
        for index in range(5)
    ]
    ours, minisat = (statistics.median(column) for column in zip(*rounds, strict=True))
    table(["1,000 uf20 files", "bench, with report (s)", "xargs minisat (s)"], [["2 cores", ours, minisat]])


def accuracy(lab: Lab) -> None:
    """GNU time runs inside the measured command, so both see the same run."""
    log = lab.scratch / "times"
    solver = f"--solver=timed=/usr/bin/time -q -a -o {shlex.quote(str(log))} -f '%U %S' minisat {{input}} {{result}}"
    paths = [lab.data / f"satlib/uuf250/uuf250-0{index}.cnf.xz" for index in (3, 5)]
    rows = lab.bench("accuracy", *paths, solver, "--jobs", 1, "--timeout", 60)
    theirs = [sum(map(float, line.split())) for line in log.read_text().splitlines()]
    table(["run", "bench (s)", "GNU time (s)"], zip((1, 2), (float(row["cpu_s"]) for row in rows), theirs, strict=True))


def report(lab: Lab) -> None:
    rng, rows = random.Random(1), []
    for count in (10**5, 10**6):
        folder = lab.results / f"rows-{count}"
        folder.mkdir(parents=True)
        with (folder / "runs.csv").open("w") as file:
            file.write("instance,family,engine,status,wall_s,cpu_s,ticks,variables,clauses,instance_hash\n")
            for row in range(count):
                index, engine = divmod(row, 20)
                time = min(10.0, rng.lognormvariate(index % 7 - 5 + engine / 8, 1))
                status = "timeout" if time == 10 else ("sat", "unsat")[index % 2]
                file.write(f"sets/f{index % 12}/i{index}.cnf,f{index % 12},cdcl:variant={engine},{status},")
                file.write(f"{time:.6f},{time:.6f},{int(time * 2e8)},{50 + index % 7 * 25},999,x{index:032x}\n")
        usage = timed(SATDERBY, "report", folder)
        rows.append([count, usage.wall, usage.peak_mib, (folder / "report.html").stat().st_size / 1e6])
    table(["rows", "time (s)", "memory (MiB)", "page (MB)"], rows)
