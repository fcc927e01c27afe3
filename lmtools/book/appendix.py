"""Shows the parts of the replication report and the concordance."""

import html
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from IPython.display import Markdown, display

from lmtools.book.chapter import Chapter
from lmtools.book.labels import find_labels
from lmtools.book.settings import current_settings
from lmtools.io.resources import book_root
from lmtools.replication import WORKS, report
from lmtools.replication.findings import Findings
from lmtools.tables import Table

_SURVIVES = {"yes": "Survives", "partly": "In part", "no": "Does not", "untested": "Not testable"}


class Appendix(Chapter):
    """A page that sums up the findings of the other chapters."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.findings = Findings.read(Path(current_settings().book_results))
        self.ledger = self.findings.ledger

    def scoreboard(self) -> None:
        self.table(
            report.scoreboard_by_work(self.ledger),
            "scoreboard",
            "Verdicts on the printed numbers",
            digits={
                **dict.fromkeys(report.HEADINGS.values(), ","),
                "cells": ",",
                "accounted for": ".1%",
            },
            note="Accounted for: reproduced, reproduced as run or a misprint, "
            "among the cells that can be computed.",
        )

    def scoreboard_of(self, work: str) -> None:
        table = report.scoreboard_by_table(self.ledger.where(work=work))
        caption = f"{WORKS[work]}: verdicts by table"
        self.table(
            table, f"{work}-scoreboard", caption, digits={"accounted for": ".0%"}, collapsed=True
        )

    def conclusions_of(self, work: str) -> None:
        rows = self._rows_of(report.conclusions(self.findings), work, "conclusions")
        _show_entries(
            (_SURVIVES[row["survives"]], row["survives"], row["claim"], row["evidence"])
            for row in rows
        )

    def variants_of(self, work: str) -> None:
        _show_entries(
            (
                f"{row['cells']:,} cells",
                "",
                row["variant"],
                f"{row['mechanism']} Of these cells {row['agree without it']:,} agree without the "
                f"variant, {row['agree only with it']:,} more agree with it, and "
                f"{row['still differ']:,} differ.",
            )
            for row in self._rows_of(report.variants(self.findings), work, "variants")
        )

    def unexplained_of(self, work: str) -> None:
        _show_entries(
            (
                f"{row['cells']:,} differ",
                "no",
                row["family"],
                f"{row['tried']} Tables: {row['tables']}.",
            )
            for row in self._rows_of(report.unexplained(self.findings), work, "unexplained")
        )

    def tables_of(self, work: str) -> None:
        """Every table of a work in full."""
        cells = self.ledger.where(work=work)
        for name in report.table_names(cells):
            table = cells.where(table=name)
            title = (
                f"Section {name[5:]}, in the prose" if name.startswith("text") else f"Table {name}"
            )
            counts = table.counts().rename(report.HEADINGS)
            tally = ", ".join(f"{count} {verdict}" for verdict, count in counts.items() if count)
            shared = [
                f"{column} = {table.frame[column].iloc[0]:g}"
                for column in ("n", "d", "D", "phi", "theta", "alpha", "s")
                if table.frame[column].notna().all() and table.frame[column].nunique() == 1
            ]
            caption = ", ".join([title, *shared]) + f": {tally}"
            self.compare(table, f"table-{name.replace(' ', '-')}", caption, collapsed=True)

    def _rows_of(self, table: pd.DataFrame, work: str, name: str) -> list[dict]:
        rows = table[table["work"] == work].drop(columns="work")
        self.save(Table(rows, f"{WORKS[work]}: {name}"), f"{work}-{name}")
        return rows.to_dict("records")


def _show_entries(entries: Iterable[tuple[str, str, str, str]]) -> None:
    """Each entry is a badge, its CSS class, a title and a paragraph."""
    items = "".join(
        '<dt><span class="lm-badge {1}">{0}</span> {2}</dt><dd>{3}</dd>'.format(
            *map(html.escape, e)
        )
        for e in entries
    )
    body = f"<dl>{items}</dl>" if items else "<p>None.</p>"
    display({"text/html": f'<div class="lm-table">{body}</div>'}, raw=True)


def concordance() -> pd.DataFrame:
    """Each table and figure of the sources, with the label of its place in the book."""
    files = sorted((book_root() / "chapters" / "concordance").glob("*.csv"))
    rows = pd.concat([pd.read_csv(file, dtype=str) for file in files], ignore_index=True)
    order = sorted(
        rows.index,
        key=lambda k: (rows["kind"][k] != "table", report.table_order(rows["number"][k])),
    )
    return rows.loc[order]


def show_concordance(work: str) -> None:
    labels = find_labels(book_root())
    lines = ["| In the source | Subject | In this book |", "|---|---|---|"]
    for row in concordance().query("work == @work").itertuples():
        role = "numref" if labels[row.label].kind == "figure" else "ref"
        subject = str(row.subject).replace("|", r"\|")
        place = f"{{{role}}}`{row.label}`"
        lines.append(f"| {str(row.kind).title()}&nbsp;{row.number} | {subject} | {place} |")
    display(Markdown("\n".join(lines)))
