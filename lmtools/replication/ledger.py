"""Verdicts, and the table that holds them."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from lmtools.replication.measures import Exact, Simulated
from lmtools.replication.printed import Cell, design_columns, parse, printed_table

VERDICTS = ("reproduced", "reproduced_as_run", "misprint", "no_data", "differs")
SCORE_COLUMNS = ("ours", "as_run", "variant", "mc_se", "z", "verdict", "failed", "flagged")


@dataclass(frozen=True)
class Variant:
    """A named departure from a work's text that its program evidently made.

    ``mechanism`` says what the departure is and which family of cells it covers.
    """

    name: str
    mechanism: str


@dataclass(frozen=True)
class Evidence:
    """What we computed for a cell: the method as described, and at most one variant."""

    ours: Simulated | Exact | None
    variant: Variant | None = None
    as_run: Simulated | Exact | None = None

    def __post_init__(self) -> None:
        if (self.variant is None) != (self.as_run is None):
            raise ValueError("give a variant together with its result, as_run")


NO_DATA = Evidence(None)


@dataclass(frozen=True, eq=False)
class Ledger:
    """Scored cells. ``+`` joins ledgers, and ``frame`` is the table."""

    scores: pd.DataFrame
    variants: frozenset[Variant] = frozenset()

    def __post_init__(self) -> None:
        if self.scores.index.has_duplicates:
            twice = printed_table().loc[self.scores.index[self.scores.index.duplicated()][0]]
            raise ValueError(f"a cell of {twice['work']} table {twice['table']} is scored twice")
        names = [variant.name for variant in self.variants]
        if clash := sorted(name for name in names if names.count(name) > 1):
            raise ValueError(f"two different variants are named {clash[0]!r}")

    def __add__(self, other: "Ledger") -> "Ledger":
        parts = [scores for scores in (self.scores, other.scores) if len(scores)] or [self.scores]
        return Ledger(pd.concat(parts).sort_index(), self.variants | other.variants)

    def __len__(self) -> int:
        return len(self.scores)

    def __repr__(self) -> str:
        return f"Ledger({', '.join(f'{n} {verdict}' for verdict, n in self.counts().items())})"

    def as_text(self) -> pd.DataFrame:
        """The rows of ``ledger.csv``, with the published columns exactly as printed."""
        table = printed_table().join(self.scores, how="inner")
        return table[[*(name for name in table if name != "flag"), "flag"]]

    @cached_property
    def frame(self) -> pd.DataFrame:
        """The table with numeric design columns, and ``value``, the printed number as a float."""
        table = self.as_text()
        for name in [*design_columns(), "replications"]:
            values = {text: parse(text) for text in table[name].unique()}
            table[name] = pd.Series([values[text] for text in table[name]], index=table.index)
        return table.assign(value=table["printed"].astype(float))

    def where(self, **values: Any) -> "Ledger":
        """The cells whose columns have these values; a list allows any of its items."""
        keep = pd.Series(True, index=self.frame.index)
        for name, value in values.items():
            keep &= self.frame[name].isin(value if isinstance(value, list | tuple) else [value])
        scores = self.scores.loc[keep.index[keep]]
        used = set(scores["variant"])
        return Ledger(scores, frozenset(v for v in self.variants if v.name in used))

    def counts(self) -> pd.Series:
        """The number of cells with each verdict."""
        return self.scores["verdict"].value_counts().reindex(VERDICTS, fill_value=0)


def score(cells: Iterable[Cell], evidence: Callable[[Cell], Evidence]) -> Ledger:
    """Give each cell the first verdict of ``VERDICTS`` that applies.

    >>> from lmtools.replication import published
    >>> cells = [c for c in published("piscoya", ["1.1"]) if c["model"] == "ar1_phi_one_half"]
    >>> score(cells[:3], lambda cell: Evidence(Exact(0.5 ** cell["lag"])))
    Ledger(3 reproduced, 0 reproduced_as_run, 0 misprint, 0 no_data, 0 differs)
    """
    rows, variants = {}, set()
    for cell in cells:
        found = evidence(cell)
        rows[cell.row] = _score_cell(cell, found)
        if found.variant:
            variants.add(found.variant)
    scores = pd.DataFrame.from_dict(rows, orient="index", columns=list(SCORE_COLUMNS))
    return Ledger(scores.sort_index(), frozenset(variants))


def _score_cell(cell: Cell, evidence: Evidence) -> tuple[Any, ...]:
    if evidence.ours is None:
        if not cell["series"]:
            raise ValueError(f"{cell.work} table {cell.table} uses no real series, so compute it")
        verdict = "misprint" if cell.flag else "no_data"
        return math.nan, math.nan, "", math.nan, math.nan, verdict, 0, 0
    decisive = ours = evidence.ours.compare(cell)
    as_run = evidence.as_run.compare(cell) if evidence.as_run else None
    if ours.agrees:
        verdict = "reproduced"
    elif as_run and as_run.agrees:
        verdict, decisive = "reproduced_as_run", as_run
    else:
        verdict = "misprint" if cell.flag else "differs"
    return (
        ours.value,
        as_run.value if as_run else math.nan,
        evidence.variant.name if evidence.variant else "",
        decisive.se,
        decisive.z,
        verdict,
        decisive.failed,
        decisive.flagged,
    )
