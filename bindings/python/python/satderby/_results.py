"""Stored runs and their scores."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from satderby._program import PathName, existing, flags, run


class Table(dict[str, list[Any]]):
    """A list for each column, which `pandas.DataFrame` and `polars.DataFrame` take as it is. None is unknown."""

    def rows(self) -> Iterator[dict[str, Any]]:
        """Each row, by the titles of the columns."""
        return (dict(zip(self, values, strict=True)) for values in zip(*self.values(), strict=True))


@dataclass(frozen=True, repr=False)
class Results:
    """The runs of result folders, and the figures that a report would give."""

    runs: Table
    """The columns of runs.csv, whether the run counts as `solved`, and a column for each counter."""
    scores: Table
    """A row for each engine, the best first."""
    families: Table
    """The same for each family."""
    metric: str
    """The cost that `par2` sums."""
    unit: str
    limit: float
    """The limit on that cost. An instance that is not solved costs twice as much."""
    notes: list[str]
    """What a report says under its ranking, such as the instances that were left out."""

    def __repr__(self) -> str:
        return f"<Results: {len(self.runs['engine'])} runs of {self.scores['label']}>"


def read_results(folder: PathName, *more: PathName, **options: object) -> Results:
    """Reads result folders or other tools' tables by the rules of `satderby report`, and writes nothing.

    Each flag of that command is a keyword, as in `metric="ticks"`, `timeout=5` or `family=["ais", "flat"]`.
    """
    found = run(["report", "--json", *flags(options), *map(existing, [folder, *more])])
    runs, scores, families = (Table(found[key]) for key in ("runs", "scores", "families"))
    return Results(runs, scores, families, found["metric"], found["unit"], found["limit"], found["notes"])
