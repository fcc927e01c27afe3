"""The printed form of a fitted model."""

import re
from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from html import escape
from itertools import zip_longest
from textwrap import fill

import numpy as np
import pandas as pd

from lmtools._latex import escape_latex

_WIDTH = 78
# Inline, because a notebook has no style sheet of ours.
_CELL = "padding: 0.2em 0.7em; white-space: nowrap; text-align: "


def _number(value: float) -> str:
    if np.isnan(value):
        return ""
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e6 else f"{value:.3e}"


def _marked_up(note: str, literal: Callable[[str], str], code: str) -> str:
    """The note as literal text, with what stands between backticks put into ``code``."""
    parts = map(literal, re.split("`([^`]*)`", note))
    return "".join(code % part if k % 2 else part for k, part in enumerate(parts))


def _html_row(cells: Sequence[str], labels: Container[int], left: Container[int]) -> str:
    def cell(k: int, text: str) -> str:
        tag, side = "th" if k in labels else "td", "left" if k in left else "right"
        return f'<{tag} style="{_CELL}{side}">{escape(text)}</{tag}>'

    return f"<tr>{''.join(cell(k, text) for k, text in enumerate(cells))}</tr>"


@dataclass(frozen=True, eq=False, repr=False)
class Summary:
    """What ``summary()`` returns. It prints as text, and shows as a table in a notebook.

    Attributes
    ----------
    title : str
        The model and the method.
    tables : tuple of pandas.Series and pandas.DataFrame
        The facts of the fit, and the parameters.
    notes : tuple of str
        What a reader should know before trusting the numbers.
    """

    title: str
    tables: tuple[pd.Series, pd.DataFrame]
    notes: tuple[str, ...]

    def _cells(self) -> pd.DataFrame:
        cells = self.tables[1].map(_number)
        cells["z"] = self.tables[1]["z"].map("{:.2f}".format).replace("nan", "")
        cells["P>|z|"] = self.tables[1]["P>|z|"].map("{:.3f}".format).replace("nan", "")
        return cells

    def _fact_rows(self) -> list[tuple[str, ...]]:
        """Two facts to a row, each a name and a value."""
        facts = [(f"{name}:", value) for name, value in self.tables[0].items()]
        half = (len(facts) + 1) // 2
        return [a + b for a, b in zip_longest(facts[:half], facts[half:], fillvalue=("", ""))]

    def _parameter_rows(self) -> list[tuple[str, ...]]:
        """The header, then a row for each parameter."""
        cells = self._cells()
        return [("", *cells.columns), *cells.itertuples(name=None)]

    def as_text(self) -> str:
        """Plain text."""
        rows = [f"{a:<17}{b[:20]:>20}    {c:<17}{d:>20}" for a, b, c, d in self._fact_rows()]
        parameters = self._cells().to_string(col_space=9)
        notes = [
            fill(note, _WIDTH, initial_indent="- ", subsequent_indent="  ") for note in self.notes
        ]
        rule = "=" * _WIDTH
        return "\n".join([self.title, rule, *rows, "-" * _WIDTH, parameters, rule, *notes])

    def as_html(self) -> str:
        """An HTML fragment."""
        header, *body = self._parameter_rows()
        facts = "".join(_html_row(row, (0, 2), (0, 2)) for row in self._fact_rows())
        notes = (_marked_up(note, escape, "<code>%s</code>") for note in self.notes)
        table = '<table style="width: auto; margin: 0 0 0.8em; border-collapse: collapse">'
        return (
            '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x: auto">'
            f"<p><strong>{escape(self.title)}</strong></p>{table}<tbody>{facts}</tbody></table>"
            f"{table}<thead>{_html_row(header, range(len(header)), (0,))}</thead>"
            f"<tbody>{''.join(_html_row(row, (0,), (0,)) for row in body)}</tbody></table>"
            f"<ul>{''.join(f'<li>{note}</li>' for note in notes)}</ul></div>"
        )

    def as_latex(self) -> str:
        """Two ``tabular`` environments and the notes; the document needs the package booktabs."""

        def lines(rows: list[tuple[str, ...]]) -> list[str]:
            cells = ([re.sub(r"^-(?=\d)", "−", text) for text in row] for row in rows)
            return [" & ".join(map(escape_latex, row)) + r" \\" for row in cells]

        header, *body = lines(self._parameter_rows())
        notes = [_marked_up(note, escape_latex, r"\texttt{%s}") + r"\par" for note in self.notes]
        return "\n".join(
            [
                r"\begin{center}\small",
                rf"\textbf{{{escape_latex(self.title)}}}\par\medskip",
                r"\begin{tabular}{lrlr}",
                *lines(self._fact_rows()),
                r"\end{tabular}\par\medskip",
                rf"\begin{{tabular}}{{l{'r' * self.tables[1].shape[1]}}}",
                *(r"\toprule", header, r"\midrule", *body, r"\bottomrule"),
                r"\end{tabular}",
                r"\end{center}",
                *(r"{\small\noindent " + note + "}" for note in notes),
            ]
        )

    __repr__ = as_text
    _repr_html_ = as_html
