"""Racing the engines on one instance."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from satderby import _native
from satderby._lacking import require_clauses
from satderby._program import PathName, existing, flags, run
from satderby._solver import Clauses

ANSWERS = {"sat": True, "unsat": False}


@dataclass(frozen=True)
class Outcome:
    """How a race ended. As a condition, it is true if the instance is satisfiable."""

    answer: bool | None
    """True if satisfiable, False if not, and None if no engine found out."""
    model: list[int] | None
    """The true literal of each variable, in order."""
    winner: str | None
    """The engine that answered first."""
    verdict: str | None
    """How far the answer can be trusted: certified, agreed, unchecked or disputed."""
    details: dict[str, Any] = field(repr=False)
    """All that `satderby solve --json` prints, such as `wall_s` and the work of the `engines`."""

    def __bool__(self) -> bool:
        return self.answer is True


def solve(
    instance: Clauses | PathName,
    engines: str | Iterable[str] | None = None,
    threads: int | None = None,
    timeout: float | str | None = None,
    **options: object,
) -> Outcome:
    """Races engines on clauses or on a file, as `satderby solve` does.

    `engines` are specs such as "cdcl:branch=vsids"; without any, the portfolio chooses. `threads` is by default
    the number of cores, and `timeout` is in seconds. Any other flag is a keyword too, as in `verify=True`.
    """
    words = flags({"engine": engines, "threads": threads, "timeout": timeout, **options})
    if isinstance(instance, str | os.PathLike):
        file, text = existing(instance), b""
    else:
        require_clauses(instance)
        file, text = "-", _native.dimacs(instance)
    found = run(["solve", "--json", *words, file], text)
    return Outcome(ANSWERS.get(found["status"]), found.get("model"), found.get("winner"), found.get("verdict"), found)
