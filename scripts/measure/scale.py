"""Tiny and huge instances."""

import json
import signal
import statistics
import subprocess
import time

from common import SATDERBY, Lab, medians, table, timed


def latency(lab: Lab) -> None:
    tiny = lab.plain(lab.data / "satlib/uf20/uf20-01.cnf.xz")
    ours, kissat = medians([[SATDERBY, "solve", tiny], ["kissat", tiny]], 500)
    table(
        ["uf20", "satderby (ms)", "Kissat (ms)", "ratio"], [["whole process", 1e3 * ours, 1e3 * kissat, ours / kissat]]
    )

    def after_interrupt() -> float:
        hard = lab.generate("random:vars=300000,ratio=4.3")
        with subprocess.Popen([SATDERBY, "solve", hard], stdout=subprocess.DEVNULL) as process:
            time.sleep(1)
            process.send_signal(signal.SIGINT)
            start = time.perf_counter()
        return time.perf_counter() - start

    def after_answer() -> float:
        command = [SATDERBY, "solve", str(lab.data / "industrial/manol-pipe-f6n.cnf.xz"), "--verbose"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
            next(line for line in process.stderr or [] if "ends: unsat" in line)
            start = time.perf_counter()
            process.wait()
        return time.perf_counter() - start

    events = {"Ctrl-C, 1.3M clauses": after_interrupt, "the answer, manol-pipe-f6n": after_answer}
    table(
        ["exit after", "worst of 3 (ms)"],
        ([name, 1e3 * max(wait() for _ in range(3))] for name, wait in events.items()),
    )


def vectors(lab: Lab) -> None:
    path = lab.generate("random:vars=30,ratio=6")

    def seconds(width: str) -> float:
        command = [SATDERBY, "solve", str(path), "--json", "-e", f"truth-table:width={width}"]
        runs = [json.loads(subprocess.run(command, capture_output=True, check=False).stdout) for _ in range(5)]
        assert all(run["status"] == "unsat" for run in runs)
        return float(statistics.median(run["engines"][0]["busy_s"] for run in runs))

    times = {width: seconds(width) for width in ("64", "128", "auto")}
    table(["width", "time (s)", "speed-up"], ([width, time, times["64"] / time] for width, time in times.items()))


def linear(lab: Lab) -> None:
    """The reader is timed with an engine that declines at once."""
    rows = []
    for name, engine, family, ratio in [
        ("reader", "truth-table", "horn", 4),
        ("horn", "horn", "horn", 4),
        ("two-sat", "two-sat", "two-sat", 2),
    ]:
        paths = [lab.generate(f"{family}:vars={clauses // ratio},ratio={ratio}") for clauses in (10**6, 10**7)]
        small, big = medians([[SATDERBY, "solve", path, "-e", engine] for path in paths], 5)
        rows.append([name, small, big, big / small])
    table(["whole process", "1M clauses (s)", "10M clauses (s)", "ratio"], rows)


def large(lab: Lab) -> None:
    rows = []
    for spec in ["random:vars=4000000,ratio=2.5", "colouring:vertices=1400000,degree=2.1"]:
        ours, kissat = timed(SATDERBY, "solve", lab.generate(spec)), timed("kissat", "-q", lab.generate(spec))
        assert ours.code == kissat.code
        rows.append([spec, ours.wall, kissat.wall, ours.peak_mib, kissat.peak_mib])
    table(["10M clauses", "satderby (s)", "Kissat (s)", "satderby (MiB)", "Kissat (MiB)"], rows)
