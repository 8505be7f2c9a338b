"""satderby as one of the solvers that PySAT knows by name."""

import functools
import importlib
from typing import Any

from satderby._solver import Options, Solver

# For each registered name, the arguments that PySAT has no way to pass.
_SETTINGS: dict[str, dict[str, Any]] = {}


def register(name: str = "satderby", *, threads: int = 1, seed: int = 0, options: Options | None = None) -> None:
    """Makes `pysat.solvers.Solver(name=name)` use satderby, and so all of PySAT that takes a solver's name.

    The other arguments are those of `satderby.Solver`. Several names can stand for different settings. With
    the name of one of PySAT's own solvers, satderby takes that solver's place.
    """
    solvers = importlib.import_module("pysat.solvers")
    settings: dict[str, Any] = {"threads": threads, "seed": seed, "options": dict(options or {})}
    # A wrong option is better reported here than deep inside an algorithm.
    Solver(**settings).delete()
    if not _SETTINGS:
        _extend(solvers.Solver)
    _SETTINGS[name.lower()] = settings
    _list(solvers.SolverNames, name)


def _extend(wrapper: Any) -> None:
    """PySAT has no table of solvers, so the method that chooses one is wrapped."""
    choose = wrapper.new

    @functools.wraps(choose)
    def new(self: Any, name: str = "m22", bootstrap_with: Any = None, use_timer: bool = False, **kwargs: Any) -> None:
        if name.lower() not in _SETTINGS:
            choose(self, name, bootstrap_with, use_timer, **kwargs)
        elif not self.solver:
            self.solver = Solver(name, bootstrap_with, use_timer, **(_SETTINGS[name.lower()] | kwargs))

    wrapper.new = new


def _list(names: Any, name: str) -> None:
    names.satderby = tuple(_SETTINGS)
    # Hitman's plain SAT mode takes only the names of solvers that always obey their phases. Those of Lingeling
    # are among them, and bring no other special treatment.
    if name not in names.lingeling:
        names.lingeling += (name,)
