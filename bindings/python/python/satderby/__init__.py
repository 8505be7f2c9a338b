"""An incremental SAT solver with the habits of PySAT."""

from satderby._native import Solver, __version__

__all__ = ["Solver", "__version__"]
