"""The parts of PySAT's interface that the solver lacks."""

from typing import Any, NoReturn

CARDINALITY = "native cardinality constraints; encode them with pysat.card"
PROPAGATORS = "external propagators"
POOLS = "need for a pool of variables, as it never takes a number that you could use"
ACTIVITIES = "access to the scores of variables"


def lack(what: str) -> NoReturn:
    raise NotImplementedError(f"satderby has no {what}")


def require_clauses(formula: object) -> None:
    """Refuses PySAT's CNFPlus if it has more than clauses."""
    if getattr(formula, "atmosts", None):
        lack(CARDINALITY)


class Lacking:
    """Each method raises NotImplementedError, as those of PySAT's own solvers do for what they lack."""

    def add_atmost(self, lits: Any, k: int, weights: Any = (), no_return: bool = True) -> NoReturn:
        lack(CARDINALITY)

    def activate_atmost(self) -> NoReturn:
        lack(CARDINALITY)

    def add_xor_clause(self, lits: Any, value: bool = True) -> NoReturn:
        lack("native XOR constraints; encode them as clauses")

    def configure(self, parameters: Any) -> NoReturn:
        lack("way to change the options of a solver that exists; make it with Solver(options=...)")

    def flip_bits(self, assumptions: Any = (), preferences: Any = None, budget: int = 100000) -> NoReturn:
        lack("separate call for local search")

    def set_activities(self, activities: Any = None) -> NoReturn:
        lack(ACTIVITIES)

    def get_activities(self, variables: Any = ()) -> NoReturn:
        lack(ACTIVITIES)

    def apply_jw(self) -> NoReturn:
        lack(ACTIVITIES)

    def attach_vpool(self, vpool: Any = None) -> NoReturn:
        lack(POOLS)

    def sync_vars(self) -> NoReturn:
        lack(POOLS)

    def sync_vpool(self) -> NoReturn:
        lack(POOLS)

    def connect_propagator(self, propagator: Any) -> NoReturn:
        lack(PROPAGATORS)

    def disconnect_propagator(self) -> NoReturn:
        lack(PROPAGATORS)

    def enable_propagator(self) -> NoReturn:
        lack(PROPAGATORS)

    def disable_propagator(self) -> NoReturn:
        lack(PROPAGATORS)

    def propagator_active(self) -> NoReturn:
        lack(PROPAGATORS)

    def observe(self, var: int) -> NoReturn:
        lack(PROPAGATORS)

    def ignore(self, var: int) -> NoReturn:
        lack(PROPAGATORS)

    def reset_observed(self) -> NoReturn:
        lack(PROPAGATORS)

    def is_decision(self, lit: int) -> NoReturn:
        lack(PROPAGATORS)
