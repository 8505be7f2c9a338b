"""Prints the figures of docs/performance.md, and the fuller tables behind them, as Markdown.

Usage: python3 scripts/measure DATA [SECTION]...

DATA is the folder of benchmark files (see suites/README.md). Run it on an idle machine, after
`cargo build --release` and `scripts/install-peers`. Result folders go to results/measure-TIME.

SATDERBY names another build to measure. If SATDERBY_EARLIER names one, it joins each race of the
portfolio on one thread, to show what a change does.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import applications
import cubes
import fairness
import harness
import incremental
import large
import learning
import logics
import oracles
import proofs
import races
import regression
import scale
import small_calls
import structure
import study
import teams
import tuning
from common import Lab

SECTIONS: dict[str, Callable[[Lab], None]] = {
    "suites": races.suites,
    "competition": applications.competition,
    "long": applications.long,
    "suite-large": large.suite,
    "untuned": large.untuned,
    "cliffs": large.cliffs,
    "miters": applications.miters,
    "crafted": structure.crafted,
    "sizes": structure.sizes,
    "held-out": structure.held_out,
    "detection": structure.detection,
    "propagation": applications.propagation,
    "simulation": teams.simulation,
    "satisfiable": teams.satisfiable,
    "team-proofs": teams.team_proofs,
    "memory": teams.memory,
    "conquer": cubes.conquer,
    "cluster": cubes.cluster,
    "shuffled": races.shuffled,
    "fresh": races.fresh,
    "techniques": races.techniques,
    "latency": scale.latency,
    "vectors": scale.vectors,
    "linear": scale.linear,
    "large": scale.large,
    "incremental": incremental.incremental,
    "oracles": oracles.oracles,
    "small-calls": small_calls.small_calls,
    "logging": proofs.logging,
    "checker": proofs.checker,
    "acceptance": proofs.acceptance,
    "certified": proofs.certified,
    "overhead": harness.overhead,
    "accuracy": harness.accuracy,
    "clock": fairness.clock,
    "load": fairness.load,
    "gate": regression.gate,
    "noise": regression.noise,
    "report": harness.report,
    "budget": study.budget,
    "selection": study.selection,
    "tuning": tuning.tuning,
    "aslib": learning.aslib,
    "learned": learning.learned,
    "features": learning.features,
    "smt": logics.smt,
    "tptp": logics.tptp,
    "syn": logics.syn,
    "limits": logics.limits,
    "scaling": logics.scaling,
}


def main(arguments: list[str]) -> int:
    names = arguments[1:] or list(SECTIONS)
    if not arguments or not Path(arguments[0]).is_dir() or not set(names) <= set(SECTIONS):
        print(f"{__doc__}\nSections: {', '.join(SECTIONS)}", file=sys.stderr)
        return 2
    with Lab(Path(arguments[0])) as lab:
        for name in names:
            print(f"\n## {name}\n", flush=True)
            SECTIONS[name](lab)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
