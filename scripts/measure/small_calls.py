"""A model checker's many small calls: the memory and time of the C library beside MiniSat's."""

import subprocess
from pathlib import Path

from common import ROOT, Lab, Word, table, timed

SOURCE = Path(__file__).with_name("model_checker.cpp")
# On a counter the calls are many and tiny, and on the large circuits a call takes about a millisecond.
COUNTER_BITS, COUNTER_CALLS, CIRCUIT_CALLS = 12, 200_000, 2000


def counter(bits: int) -> bytes:
    """A binary AIGER circuit that counts while its input is on, and is bad once all bits are set."""
    gates: list[tuple[int, int]] = []

    def conjoin(left: int, right: int) -> int:
        gates.append((max(left, right), min(left, right)))
        return 2 * (1 + bits + len(gates))

    def packed(number: int) -> bytes:
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    carry, nexts = 2, []
    for latch in range(4, 4 + 2 * bits, 2):
        both = conjoin(latch, carry)
        nexts.append(conjoin(both ^ 1, conjoin(latch ^ 1, carry ^ 1) ^ 1))
        carry = both
    lines = [f"aig {1 + bits + len(gates)} 1 {bits} 1 {len(gates)}", *nexts, carry]
    outputs = range(4 + 2 * bits, 4 + 2 * (bits + len(gates)), 2)
    deltas = (packed(out - left) + packed(left - right) for out, (left, right) in zip(outputs, gates, strict=True))
    return "".join(f"{line}\n" for line in lines).encode() + b"".join(deltas)


def build(lab: Lab) -> list[Path]:
    """The model checker on satderby, and on MiniSat."""
    prefix, ours, theirs = (lab.scratch / name for name in ("prefix", "ours", "theirs"))
    subprocess.run([ROOT / "bindings/ipasir/install", prefix], check=True, stdout=subprocess.DEVNULL)
    library: list[Word] = [f"-I{prefix}/include/satderby", prefix / "lib/libsatderby_ipasir.a", "-lpthread", "-ldl"]
    timed("c++", "-O2", SOURCE, *library, "-o", ours)
    timed("c++", "-O2", "-DMINISAT", SOURCE, "-lminisat", "-o", theirs)
    return [ours, theirs]


def usage(*words: Word) -> list[float]:
    """The peak memory in MiB and the user time. A child of this process would count this one's memory."""
    command = ["time", "--format=%M %U", *map(str, words)]
    kib, seconds = subprocess.run(command, capture_output=True, text=True, check=True).stderr.split()
    return [int(kib) / 1024, float(seconds)]


def small_calls(lab: Lab) -> None:
    programs, made, rows = build(lab), lab.scratch / "counter.aig", []
    made.write_bytes(counter(COUNTER_BITS))
    circuits = dict.fromkeys(sorted((lab.library / "large" / "circuits").glob("*.aig")), CIRCUIT_CALLS)
    for circuit, calls in ({made: COUNTER_CALLS} | circuits).items():
        for solvers in ("one", "each"):
            (ours, our_time), (theirs, their_time) = (usage(program, circuit, calls, solvers) for program in programs)
            rows.append([circuit.stem, solvers, ours, theirs, ours / theirs, our_time, their_time])
    table(["circuit", "solvers", "satderby (MiB)", "MiniSat (MiB)", "ratio", "satderby (s)", "MiniSat (s)"], rows)
