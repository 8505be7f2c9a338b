"""The incremental solver, with PySAT's signatures and return values."""

import os
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from time import process_time
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, TypeVar

from satderby import _native
from satderby._lacking import CARDINALITY, POOLS, Lacking, lack, require_clauses

if TYPE_CHECKING:
    from typing_extensions import Self

Literals: TypeAlias = Iterable[SupportsIndex]
Clauses: TypeAlias = Iterable[Literals]
Options: TypeAlias = Mapping[str, str | int | float | bool]
Value = TypeVar("Value")


def listed(literals: Literals | None) -> Literals:
    return () if literals is None else literals


class Solver(Lacking):
    """An incremental SAT solver. Literals are non-zero integers, negative for a negation.

    It takes the arguments of PySAT's Solver, and the first clauses may also stand in the place of the name.
    Whatever the name, the solver is satderby's. It is always incremental and warm, whatever `incr` and
    `warm_start` say.

    `threads` searches work at once; 0 means one for each core. `options` are those of the cdcl engine.
    `proof` names a file for a DRAT proof, which after an unsatisfiable call refutes all clauses so far
    together with the core as units. Under `with_proof`, that file is a temporary one.
    """

    def __init__(
        self,
        name: str | Clauses | None = "satderby",
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        **kwargs: Any,
    ) -> None:
        self._is_deleted = True
        self.new(name, bootstrap_with, use_timer, **kwargs)

    def new(
        self,
        name: str | Clauses | None = "satderby",
        bootstrap_with: Clauses | None = None,
        use_timer: bool = False,
        *,
        threads: int = 1,
        seed: int = 0,
        options: Options | None = None,
        proof: str | os.PathLike[str] | None = None,
        with_proof: bool = False,
        incr: bool = False,
        warm_start: bool = False,
        native_card: bool = False,
        sync_with: object = None,
    ) -> None:
        """Starts afresh after delete(), with the constructor's arguments. Before that, it does nothing."""
        if not self._is_deleted:
            return
        if name is not None and not isinstance(name, str):
            if bootstrap_with is not None:
                raise TypeError("the first argument is the name; give the clauses once, as bootstrap_with=")
            bootstrap_with = name
        if native_card or sync_with is not None:
            lack(CARDINALITY if native_card else POOLS)
        self._scratch = tempfile.TemporaryDirectory() if with_proof and proof is None else None
        self._proof = proof if self._scratch is None else Path(self._scratch.name, "proof")
        self._solver = _native.Solver(threads, seed, dict(options or {}), self._proof)
        self._is_deleted = False
        self.use_timer, self.call_time, self.accu_time = use_timer, 0.0, 0.0
        if bootstrap_with is not None:
            require_clauses(bootstrap_with)
            self._solver.append_formula(bootstrap_with)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_exception: object) -> None:
        self.delete()

    def delete(self) -> None:
        """Frees the solver."""
        self._solver.delete()
        self._is_deleted = True
        if self._scratch is not None:
            self._scratch.cleanup()

    def _timed(self, call: Callable[..., Value], *arguments: object) -> Value:
        if not self.use_timer:
            return call(*arguments)
        start = process_time()
        try:
            return call(*arguments)
        finally:
            self.call_time = process_time() - start
            self.accu_time += self.call_time

    def add_clause(self, clause: Literals, no_return: bool = True) -> bool | None:
        """Adds a clause. With `no_return=False`, returns False if unit propagation now refutes the clauses."""
        self._solver.add_clause(clause)
        return None if no_return else not self._solver.is_refuted()

    def append_formula(self, formula: Clauses, no_return: bool = True) -> bool | None:
        """Adds each clause of an iterable, such as PySAT's CNF, and returns what add_clause() does."""
        require_clauses(formula)
        self._solver.append_formula(formula)
        return None if no_return else not self._solver.is_refuted()

    def supports_atmost(self) -> bool:
        """False: cardinality constraints must be encoded as clauses."""
        return False

    def start_mode(self, warm: bool = False) -> None:
        """Does nothing, as each call goes on from where the last one ended."""

    def solve(self, assumptions: Literals | None = None) -> bool:
        """Whether the clauses have a model in which the assumptions hold."""
        return bool(self._timed(self._solver.solve, listed(assumptions), False))

    def solve_limited(self, assumptions: Literals | None = None, expect_interrupt: bool = False) -> bool | None:
        """Like solve(), but gives None at a budget or after interrupt(), expected or not."""
        return self._timed(self._solver.solve, listed(assumptions), True)

    def propagate(self, assumptions: Literals | None = None, phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Propagates the assumptions without a search.

        Returns False if that meets a conflict, and the literals that it has made true, without the fixed ones.
        Unless `phase_saving` is 0, later searches try those values first.
        """
        return self._timed(self._solver.propagate, listed(assumptions), phase_saving != 0)

    def enum_models(
        self, assumptions: Literals | None = None, projection: Literals | None = None
    ) -> Iterator[list[int]]:
        """Yields each model once, or only its literals on the variables of `projection`, in that order.

        As in PySAT, a clause against each stays in the solver.
        """
        assumed = list(listed(assumptions))
        return self._models(self._solver.enumerate(assumed, listed(projection)), assumed)

    def _models(self, models: _native.Models, assumed: Literals) -> Iterator[list[int]]:
        while (model := self._timed(self._solver.next_model, models)) is not None:
            yield model
        if self._proof is not None:
            self._timed(self._solver.solve, assumed, False)

    def conf_budget(self, budget: int = -1) -> None:
        """Limits the conflicts of each solve_limited(). 0 or less lifts the limit."""
        self._solver.limit_conflicts(budget)

    def dec_budget(self, budget: int = -1) -> None:
        """Likewise for its decisions."""
        self._solver.limit_decisions(budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Likewise for its propagations."""
        self._solver.limit_propagations(budget)

    def time_budget(self, seconds: float = -1.0) -> None:
        """Likewise for its wall time."""
        self._solver.limit_time(seconds)

    def interrupt(self) -> None:
        """From any thread: stops solve_limited(), now and until clear_interrupt()."""
        self._solver.set_interrupted(True)

    def clear_interrupt(self) -> None:
        """Lets solve_limited() work again."""
        self._solver.set_interrupted(False)

    def set_phases(self, literals: Literals | None = None, hard: bool = False) -> None:
        """From now on, a decision on the variable of one of these literals makes that literal true."""
        self._solver.set_phases(listed(literals))

    def unset_phase(self, variable: SupportsIndex) -> None:
        """Leaves the phase of a variable to the search again."""
        self._solver.unset_phase(variable)

    def freeze(self, variable: SupportsIndex) -> None:
        """Keeps a variable from being simplified away. No answer depends on that."""
        self._solver.freeze(variable)

    def melt(self, variable: SupportsIndex) -> None:
        """Undoes freeze()."""
        self._solver.melt(variable)

    def is_frozen(self, variable: SupportsIndex) -> bool:
        """Whether the variable has been frozen, and not melted since."""
        return self._solver.is_frozen(variable)

    def fixed(self, literal: SupportsIndex) -> bool | None:
        """The literal's value in all models, if an earlier call or unit propagation has shown it."""
        return self._solver.fixed(literal)

    def fixed_literals(self) -> list[int]:
        """All literals that are fixed as true."""
        return self._solver.fixed_literals()

    def flip(self, variable: SupportsIndex) -> bool:
        """Gives a variable the other value in the last model, if all clauses then hold. Returns whether it did.

        Nothing can be flipped once a clause has been added.
        """
        return self._solver.flip(variable)

    def can_flip(self, variable: SupportsIndex) -> bool:
        """Whether flip() would succeed."""
        return self._solver.can_flip(variable)

    def get_status(self) -> bool | None:
        """The answer of the last call, or False if unit propagation refutes the clauses added since."""
        return self._solver.status()

    def get_model(self) -> list[int] | None:
        """If the last call was satisfiable: the true literal of each variable, in order."""
        return self._solver.model()

    def get_core(self) -> list[int] | None:
        """If the last call was unsatisfiable: assumptions that cannot all hold, or None if it needed none."""
        return self._solver.core() or None

    def get_proof(self) -> list[str] | None:
        """The lines of the proof so far, or None if none was asked for."""
        return None if self._proof is None else Path(self._proof).read_text(encoding="ascii").splitlines()

    def time(self) -> float:
        """Under `use_timer`, the processor time of the last call, in seconds."""
        return self.call_time

    def time_accum(self) -> float:
        """Likewise for all calls."""
        return self.accu_time

    def nof_vars(self) -> int:
        """The highest variable so far."""
        return self._solver.variables()

    def nof_clauses(self) -> int:
        """The number of clauses added."""
        return self._solver.clauses()

    def accum_stats(self) -> dict[str, int]:
        """The restarts, conflicts, decisions, propagations, ticks and other counts of all calls."""
        return self._solver.counters()
