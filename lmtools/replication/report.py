"""The tables of the replication report, made from the findings of all chapters."""

import re

import pandas as pd

from lmtools.replication.findings import Findings
from lmtools.replication.ledger import VERDICTS, Ledger
from lmtools.replication.printed import WORKS

ACCOUNTED_FOR = ("reproduced", "reproduced_as_run", "misprint")
HEADINGS = dict(
    zip(VERDICTS, ("reproduced", "as run", "misprint", "no data", "differs"), strict=True)
)


def monte_carlo_cells(ledger: Ledger) -> pd.DataFrame:
    return ledger.frame[ledger.frame["replications"].notna()]


def table_order(table: str) -> tuple[bool, list[tuple[str, int]]]:
    """Sorts 3.9 before 3.10, appendices after chapters, and numbers in the prose last."""
    parts = re.findall(r"[A-Z]|\d+", table)
    return table.startswith("text"), [("", int(p)) if p.isdigit() else (p, 0) for p in parts]


def table_names(ledger: Ledger) -> list[str]:
    return sorted(ledger.frame["table"].unique(), key=table_order)


def scoreboard_by_work(ledger: Ledger) -> pd.DataFrame:
    rows = {name: _scores(ledger.where(work=work)) for work, name in WORKS.items()}
    rows["All"] = _scores(ledger)
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="work"))


def scoreboard_by_table(ledger: Ledger) -> pd.DataFrame:
    names = table_names(ledger)
    rows = [_scores(ledger.where(table=name)) for name in names]
    return pd.DataFrame(rows, pd.Index(names, name="table"))


def _scores(ledger: Ledger) -> dict[str, float]:
    counts = ledger.counts()
    testable = len(ledger) - counts["no_data"]
    share = counts[list(ACCOUNTED_FOR)].sum() / testable if testable else float("nan")
    return {"cells": len(ledger), **counts.rename(HEADINGS), "accounted for": share}


def variants(findings: Findings) -> pd.DataFrame:
    """Each variant, with how many cells of its family agree without it and with it."""
    rows = []
    for variant in findings.ledger.variants:
        family = findings.ledger.where(variant=variant.name)
        counts = family.counts()
        rows.append(
            {
                "work": family.frame["work"].iloc[0],
                "variant": variant.name,
                "mechanism": variant.mechanism,
                "cells": len(family),
                "agree without it": counts["reproduced"],
                "agree only with it": counts["reproduced_as_run"],
                "still differ": counts["differs"],
            }
        )
    return pd.DataFrame(rows).sort_values(["cells", "variant"], ascending=[False, True])


def conclusions(findings: Findings) -> pd.DataFrame:
    return pd.DataFrame(findings.conclusions)


def unexplained(findings: Findings) -> pd.DataFrame:
    """Every cell that differs, by family, each counted under the first family that claims it."""
    left = findings.ledger.where(verdict="differs").frame
    rows = []
    for family in findings.unexplained:
        cells = left[left.index.isin(family.rows)]
        left = left.drop(cells.index)
        if len(cells):
            rows.append(_family(cells, family.work, family.family, family.tried))
    for work, cells in left.groupby("work"):
        rows.append(_family(cells, str(work), "Other cells", "No mechanism has been tested."))
    table = pd.DataFrame(rows, columns=["work", "family", "tables", "cells", "tried"])
    return table.sort_values("cells", ascending=False, kind="stable")


def _family(cells: pd.DataFrame, work: str, family: str, tried: str) -> tuple[object, ...]:
    tables = ", ".join(sorted(cells["table"].unique(), key=table_order))
    return work, family, tables, len(cells), tried
