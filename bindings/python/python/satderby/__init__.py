"""An incremental SAT solver with the habits of PySAT, a parallel portfolio, and benchmark results."""

from satderby import pysat
from satderby._native import __version__
from satderby._portfolio import Outcome, solve
from satderby._program import ProgramError
from satderby._results import Results, Table, read_results
from satderby._solver import Solver

__all__ = ["Outcome", "ProgramError", "Results", "Solver", "Table", "__version__", "pysat", "read_results", "solve"]
