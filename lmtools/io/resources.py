"""Where the chapters, the data and the book's configuration are."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def book_root() -> Path:
    """The copy that an installed wheel carries, or else the checkout."""
    bundled = _PACKAGE / "_bundled"
    return bundled if bundled.is_dir() else _PACKAGE.parent
