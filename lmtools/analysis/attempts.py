"""One method's failure or warning becomes a remark, so that the others still report."""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar

from lmtools.exceptions import LmtoolsWarning

T = TypeVar("T")


def attempt(method: Callable[..., T], *arguments: Any, **options: Any) -> tuple[T | None, str]:
    """The result, or None if the method refuses the data, and what it had to say."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = method(*arguments, **options)
        except ValueError as refusal:
            return None, _cause(refusal)
    ours = (w.message for w in caught if issubclass(w.category, LmtoolsWarning))
    return result, "; ".join(dict.fromkeys(map(_cause, ours)))


def _cause(problem: object) -> str:
    """The library's messages end in a cure that names Python arguments; keep the cause."""
    return str(problem).partition(";")[0]
