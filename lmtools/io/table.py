"""A file as a table of strings: where its header, its body and its footer are."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from lmtools.io.cells import StoredNumber, kind_of
from lmtools.io.decoding import decode, read_bytes
from lmtools.io.delimited import Grid, split_text, spread
from lmtools.io.options import NUMBER, Doubt, ReadOptions, counted, option, quote
from lmtools.io.words import SUMMARY_WORDS, TIME_NAMES, fold, words_of
from lmtools.io.workbook import is_workbook, read_workbook

Row = list[str]

# Narrower than the words that end a table of numbers, since Max and Min are also names.
_FOOTER_OF_TEXT = re.compile(
    r"(sub)?tota(l|ls|is|les)\b|(source|fonte|fuente|not[ea]s?|count)\b ?:|```"
)


@dataclass(frozen=True)
class Table:
    """The body of a file, as text.

    ``lines`` has the line number of each row, and ``headings`` every header cell above each
    column. A column with no name has the name "".
    """

    names: list[str]
    headings: list[list[str]]
    rows: list[Row]
    lines: list[int]
    grid: Grid
    notes: list[str]

    def cells(self, position: int) -> list[str]:
        """One column, trimmed."""
        return [_cell(row, position) for row in self.rows]

    def sample(self, position: int) -> list[str]:
        """Some cells from all along one column."""
        return [_cell(row, position) for row in spread(self.rows)]

    def label(self, position: int) -> str:
        """A column as a message names it."""
        name = self.names[position]
        return f"column {quote(name) if name else position + 1}"

    def find(self, wanted: str | int) -> int:
        """The position of a column, given its name in any case or its number from 1."""
        name = fold(str(wanted))
        positions = range(len(self.names))
        by_number = [j for j in positions if name in (str(j + 1), f"column {j + 1}")]
        for matches in (
            by_number if isinstance(wanted, int) else [],
            [j for j in positions if self.names[j] == str(wanted)],
            [j for j in positions if fold(self.names[j]) == name],
            [j for j in positions if name in map(fold, self.headings[j])],
            [j for j in positions if name == fold(" ".join(self.headings[j]))],
            by_number,
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise ValueError(
                    f"several columns are called {quote(wanted)} ({self.listing(matches)}); "
                    "give the number of one"
                )
        raise ValueError(
            f"there is no column {quote(wanted)}; give the name or number of one of "
            f"{self.listing(positions)}"
        )

    def listing(self, positions: Collection[int]) -> str:
        """Columns by number and name, for a message."""
        shown = [f"{j + 1} {quote(self.names[j])}".removesuffix(" ''") for j in positions]
        return ", ".join(shown[:15]) + (f" and {len(shown) - 15} more" if shown[15:] else "")


def read_table(
    path: str | PathLike[str],
    options: ReadOptions | None = None,
    *,
    header_names: Collection[str] = (),
) -> Table:
    """Read a text or xlsx file without interpreting its cells, so that 007 stays "007".

    The header of a table of numbers is found from where the numbers begin. For a table of
    text give ``header_names``: the first row that holds one of them is the header, and if no
    row does, every row is data.
    """
    options = options or ReadOptions()
    notes: list[str] = []
    content = read_bytes(Path(path).expanduser())
    if is_workbook(content):
        grid = read_workbook(content, options, notes)
    else:
        grid = split_text(decode(content, options.encoding, notes), options)
    if not grid.rows:
        raise ValueError("the file has no rows of data; download or save it again")
    if header_names:
        start, stop = _bounds_of_text(grid, header_names, options)
    else:
        start, stop = _bounds_of_numbers(grid, options)
    if start >= stop:
        raise ValueError("the file has no rows of data below its header")
    rows, lines = grid.rows[start:stop], grid.lines[start:stop]
    width = Counter(len(_trimmed(row)) for row in spread(rows)).most_common(1)[0][0]
    if header_names or options.header_line is not None:
        header = grid.rows[max(start - 1, 0) : start] if options.header_line != 0 else []
    else:
        header = _header_rows(grid, start, width)
    for where, first, last in (("above", 0, start - len(header)), ("below", stop, len(grid.rows))):
        if first < last:
            text = " ".join(_trimmed(grid.rows[first])).strip()
            note = (
                f"Skipped {counted(last - first, 'line')} {where} the table, from line "
                f"{grid.lines[first]}: {quote(text)}."
            )
            doubtful = where == "below" and _may_be_data(grid, first, width)
            notes.append(Doubt(note) if doubtful else note)
    header = _aligned([_trimmed(row) for row in header], rows, width, grid)
    width = _checked_width(header, rows, lines, width, grid)
    if width == 1 and not header_names and (gaps := lines[-1] - lines[0] + 1 - len(lines)):
        notes.append(
            Doubt(
                f"Skipped {counted(gaps, 'empty line')} between the values; write NA on a line "
                "that stands for a missing value."
            )
        )
    names, headings = _names(header, width)
    return Table(names, headings, rows, lines, grid, notes)


def _cell(row: Row, position: int) -> str:
    if position >= len(row):
        return ""
    cell = row[position]
    return cell if isinstance(cell, StoredNumber) else cell.strip()


def _trimmed(row: Row) -> Row:
    cells = [cell.strip() for cell in row]
    while len(cells) > 1 and not cells[-1]:
        cells.pop()
    return cells


def _is_summary(row: Row) -> bool:
    labels = [words for cell in row if (words := words_of(cell))]
    return bool(labels) and labels[0][0] in SUMMARY_WORDS


def _may_be_data(grid: Grid, position: int, width: int) -> bool:
    """Whether the first row of a footer has the place and the shape of one more observation."""
    row = _trimmed(grid.rows[position])
    adjacent = grid.lines[position] == grid.lines[position - 1] + 1
    if not adjacent or _is_summary(row) or len(row) != width:
        return False
    return row[0].isalnum() if width == 1 else "number" in map(kind_of, row)


def _start_below(grid: Grid, header_line: int) -> int:
    if header_line and header_line not in grid.lines:
        raise ValueError(f"line {header_line} is empty or past the end, so it is not the header")
    return bisect_right(grid.lines, header_line)


def _bounds_of_text(grid: Grid, names: Collection[str], options: ReadOptions) -> tuple[int, int]:
    if options.header_line is None:
        known = set(map(fold, names))
        found = [i for i, row in enumerate(grid.rows[:100]) if known & set(map(fold, row))]
        # A line of details above the table may use one of the names, but it is narrower.
        start = max(found, key=lambda i: len(_trimmed(grid.rows[i])), default=-1) + 1
    else:
        start = _start_below(grid, options.header_line)
    stop = len(grid.rows)
    while stop > start and _FOOTER_OF_TEXT.match(fold(grid.rows[stop - 1][0])):
        stop -= 1
    return start, stop


def column_kinds(rows: list[Row]) -> dict[int, str]:
    """The columns that mostly hold numbers, dates or parts of dates, with their kind."""
    sample = spread(rows, 100)
    tallies: dict[int, Counter[str]] = {}
    for row in sample:
        kinds = [kind_of(cell.strip()) for cell in row]
        # Titles and notes have no say, however many lines they take.
        if not {"number", "date"}.isdisjoint(kinds) and not row[0].startswith("# "):
            for position, kind in enumerate(kinds):
                if kind != "missing":
                    tallies.setdefault(position, Counter())[kind] += 1
    found = {}
    for position, tally in sorted(tallies.items()):
        kind = max(tally, key=lambda kind: (tally[kind], kind != "text"))
        if kind != "text":
            found[position] = kind
    return found


def _bounds_of_numbers(grid: Grid, options: ReadOptions) -> tuple[int, int]:
    """The body runs from the first to the last row of data, damaged rows included.

    A damaged row at either end must reach the parser, which names it, and not pass for a
    title or a footer.
    """
    rows = grid.rows
    floor = 0 if options.header_line is None else _start_below(grid, options.header_line)
    kinds = column_kinds(rows[floor:])
    if not kinds:
        raise ValueError(
            f"there are no rows of numbers; if the file has some, pass {option('delimiter', ';')} "
            "with the character between its columns"
        )
    key = min(kinds, key=lambda position: (kinds[position] != "date", position))

    def matches(row: Row) -> list[int]:
        return [j for j, kind in kinds.items() if kind_of(_cell(row, j)) == kind]

    def is_sound(row: Row) -> bool:
        found = matches(row)
        labelled = len(kinds) == 1 and _is_summary(row)
        return key in found and len(found) >= min(2, len(kinds)) and not labelled

    def belongs(row: Row, neighbour: Row, may_be_header: bool) -> bool:
        cell, found = _cell(row, key), matches(row)
        if key in found:
            return len(kinds) > 1 or not _is_summary(row)
        if _is_summary(row) or row[0].startswith("# "):
            return False
        if kinds[key] == "number" and not found:
            blank = all(kind_of(_cell(row, j)) == "missing" for j in kinds)
            if blank and len(kinds) == 1 and (cell or len(_trimmed(neighbour)) == 1):
                return fold(cell) != "x"  # the name that R gives a vector
            name = may_be_header and not re.search(r"\d[.,]\d", cell)  # such as 10Y or S&P 500
            return not name and _resembles(cell, _cell(neighbour, key))
        if may_be_header and all(_cell(row, j).isdecimal() for j in found):
            return bool(found) and cell[:1].isdecimal()
        return bool(found) and (kind_of(cell) == "missing" or any(map(str.isdigit, cell)))

    sound = (i for i in range(floor, len(rows)) if is_sound(rows[i]))
    start = next(sound, None)
    if start is None:
        start = next(i for i in range(floor, len(rows)) if matches(rows[i]))
    stop = next((i for i in range(len(rows) - 1, start, -1) if is_sound(rows[i])), start) + 1
    top, bottom = rows[start], rows[stop - 1]
    while start > floor and belongs(rows[start - 1], top, may_be_header=start == 1):
        start -= 1
    # Look past a stray line, so that the rows of missing values below it are not lost.
    for position in range(stop, len(rows)):
        if belongs(rows[position], bottom, may_be_header=False):
            stop = position + 1
        elif _is_summary(rows[position]) or grid.lines[position] > grid.lines[position - 1] + 1:
            break
    if options.header_line is not None:
        return floor if options.header_line or start == 0 else start, stop
    if start == 0:
        _refuse_numbered_header(rows)
    return start, stop


def _resembles(cell: str, number: str) -> bool:
    """Whether text looks like a damaged value, such as "ca. 1.25" or "1.25*" beside 1.31."""
    if re.fullmatch(r"[-+<>~]?[\d.,]*\d\S{0,3}|[-+]?inf(inity)?", cell, re.IGNORECASE):
        return True
    tokens = cell.split()
    decimals = bool(re.search(r"[.,]\d", number))
    return len(tokens) == 2 and any(
        kind_of(token) == "number"
        and (bool(re.search(r"[.,]\d", token)) if decimals else len(token) == len(number))
        for token in tokens
    )


def _refuse_numbered_header(rows: list[Row]) -> None:
    """A header such as pandas' 0, a year or the tenor 3M would pass for a first observation."""
    numbered = _trimmed(rows[0]) == [str(j) for j in range(len(rows[0]))] or all(
        re.fullmatch(r"(19|20)\d\d|\d+[KMB]", cell) for cell in _trimmed(rows[0])
    )
    below = [_cell(row, 0) for row in rows[1:200]]
    if numbered and below and all(re.fullmatch(r"-?\d{0,3}[.,][\de+-]+", cell) for cell in below):
        raise ValueError(
            f"the first line, {quote(' '.join(rows[0]))}, may be a header or a value; pass "
            f"{option('header_line', 1)} if it is a header, or {option('header_line', 0)}"
        )


def _header_rows(grid: Grid, start: int, width: int) -> list[Row]:
    """The block of rows above the body, less the titles at its top."""
    first = max(start - 1, 0)
    while first > max(start - 12, 0) and grid.lines[first - 1] == grid.lines[first] - 1:
        first -= 1
    block = grid.rows[first:start]
    while block and (
        block[0][0].startswith("```")
        or (len(block) > 1 and (len(_trimmed(block[0])) == 1 < width or block[0][0][:2] == "# "))
    ):
        block = block[1:]
    if grid.delimiter == " ":
        fitting = [i for i, row in enumerate(block) if len(row) in (width, width - 1)]
        return block[fitting[0] :] if fitting else []
    return block


def _aligned(header: list[Row], rows: list[Row], width: int, grid: Grid) -> list[Row]:
    """R writes no name above its row labels, so its header is one cell short."""
    if grid.delimiter == " ":
        header = [row for row in header if len(row) <= width] or header
    if not header or max(map(len, header)) != width - 1 or grid.delimiter is None:
        return header
    if TIME_NAMES.intersection(words_of(header[-1][0])[:1]) and _cell(rows[0], 0) != "1":
        return header
    labels = [_cell(row, 0) for row in rows[:20]]
    counts = labels == [str(n + 1) for n in range(len(labels))]
    if counts or width == 2 or (grid.delimiter != "," and kind_of(labels[0]) == "date"):
        return [["", *row] for row in header]
    return header


def _checked_width(
    header: list[Row], rows: list[Row], lines: list[int], usual: int, grid: Grid
) -> int:
    """Refuse rows whose cells may have slipped into the wrong column."""
    named = max(map(len, header), default=0)
    if grid.delimiter not in (",", " "):
        return max(named, max(map(len, rows)) if grid.delimiter is None else usual)
    if named > 1 and grid.delimiter == ",":
        width = max(named, *(len(row) for row in grid.rows[: grid.lines.index(lines[0])][-1:]))
    else:
        width = max(named, usual)
    for row, line in zip(rows, lines, strict=True):
        short = grid.delimiter == " " and 1 < len(row) < width
        if short or (len(row) > width and len(_trimmed(row)) > width):
            cure = (
                "write NA for a missing value, and put quotation marks round text with spaces"
                if grid.delimiter == " "
                else "put quotation marks round numbers and text that hold a comma"
            )
            raise ValueError(
                f"line {line} has {len(_trimmed(row))} cells where the table has {width} columns; "
                f"{cure}, or end the table earlier with {option('last_line', NUMBER)}"
            )
    return width


def _names(header: list[Row], width: int) -> tuple[list[str], list[list[str]]]:
    """Name each column from the most telling header row; other rows tell namesakes apart."""
    if not header:
        return [""] * width, [[] for _ in range(width)]
    rows = [[" ".join(_cell(row, j).split()) for j in range(width)] for row in header]
    for row in rows:
        row[0] = row[0].removeprefix("# ")

    def merit(position: int) -> tuple[int, bool, int]:
        row = rows[position]
        plain = {cell for cell in row if cell and not re.fullmatch(r"[(\[].*[)\]]|[-=%]+", cell)}
        dated = any(TIME_NAMES.intersection(words_of(cell)[:1]) for cell in plain)
        return len(plain), dated, -position if dated else position

    main = max(range(len(rows)), key=merit)
    for row in rows[:main]:
        for j in range(1, width):  # a merged cell spans the empty ones on its right
            row[j] = row[j] or (row[j - 1] if j > 1 else "")
    headings = [[row[j] for row in rows if row[j]] for j in range(width)]
    repeats = Counter(rows[main])
    names = [
        name if name and repeats[name] == 1 else " ".join(headings[j])
        for j, name in enumerate(rows[main])
    ]
    return names, headings
