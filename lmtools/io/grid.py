"""Rows of cells, as a text file or a workbook gives them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from lmtools.io.cells import StoredNumber

T = TypeVar("T")
Row = list[str]


@dataclass(frozen=True)
class Grid:
    """The rows that are not blank, each with its line number. Cells are not yet trimmed."""

    rows: list[Row]
    lines: list[int]
    delimiter: str | None = None  # None for a workbook
    quoted: bool = False


def spread(items: Sequence[T], size: int = 200) -> Sequence[T]:
    """About ``size`` items from all along a sequence; the odd stride avoids most cycles."""
    return items[:: len(items) // size | 1]


def cell_at(row: Row, position: int) -> str:
    if position >= len(row):
        return ""
    cell = row[position]
    return cell if isinstance(cell, StoredNumber) else cell.strip()


def trimmed(row: Row) -> Row:
    cells = [cell.strip() for cell in row]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells
