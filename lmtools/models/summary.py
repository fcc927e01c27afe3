"""The printed form of a fitted model."""

from dataclasses import dataclass
from html import escape
from textwrap import fill

import numpy as np
import pandas as pd

_WIDTH = 78


def _number(value: float) -> str:
    if np.isnan(value):
        return ""
    return f"{value:.4f}" if value == 0 or 1e-3 <= abs(value) < 1e6 else f"{value:.3e}"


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

    def as_text(self) -> str:
        """Plain text."""
        facts = [f"{f'{name}:':<17}{value[:20]:>20}" for name, value in self.tables[0].items()]
        half = (len(facts) + 1) // 2
        rows = [
            f"{a}    {b}".rstrip() for a, b in zip(facts[:half], [*facts[half:], ""], strict=False)
        ]
        parameters = self._cells().to_string(col_space=9)
        notes = [
            fill(note, _WIDTH, initial_indent="- ", subsequent_indent="  ") for note in self.notes
        ]
        rule = "=" * _WIDTH
        return "\n".join([self.title, rule, *rows, "-" * _WIDTH, parameters, rule, *notes])

    def as_html(self) -> str:
        """An HTML fragment."""
        facts = "; ".join(escape(f"{name}: {value}") for name, value in self.tables[0].items())
        notes = "".join(f"<li>{escape(note)}</li>" for note in self.notes)
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><p><strong>{escape(self.title)}</strong>'
            f"<br>{facts}</p>{self._cells().to_html(border=0)}<ul>{notes}</ul></div>"
        )

    __repr__ = as_text
    _repr_html_ = as_html
