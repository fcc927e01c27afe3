"""A hash of the code behind a study, which changes whenever its results could."""

import dataclasses
import functools
import hashlib
import inspect
import sys
from collections.abc import Mapping
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import joblib

from lmtools.montecarlo import sources
from lmtools.montecarlo.study import Study


class _NoSourceError(Exception):
    """Code typed at a prompt has no file, so an edit to what it calls could not be seen."""


@dataclasses.dataclass(frozen=True)
class Fingerprint:
    """``digest`` is ``None`` when caching would be unsafe."""

    digest: str | None
    edited: bool = False


def fingerprint(study: Study) -> Fingerprint:
    reader = _Reader()
    try:
        description = reader.describe((study.simulate, study.estimators))
    except _NoSourceError:
        return Fingerprint(None)
    files = reader.files | sources.closure([("lmtools.montecarlo.chunk", None)])
    if sources.edited_while_running(files):
        return Fingerprint(None, edited=True)
    return Fingerprint(hashlib.sha256((description + sources.digest(files)).encode()).hexdigest())


class _Reader:
    """Describes callables and the values bound into them, and collects their source files."""

    def __init__(self) -> None:
        self.files: set[Path] = set()
        self._modules: set[str] = set()
        self._open: list[int] = []

    def describe(self, value: Any) -> str:
        if id(value) in self._open:
            return "cycle"
        self._open.append(id(value))
        try:
            return self._describe(value)
        finally:
            self._open.pop()

    def _describe(self, value: Any) -> str:
        if value is None or isinstance(value, str | bytes | int | float | complex):
            return repr(value)
        if isinstance(value, tuple | list):
            return "(" + ",".join(map(self.describe, value)) + ")"
        if isinstance(value, set | frozenset):
            return repr(sorted(map(self.describe, value)))
        if isinstance(value, Mapping):
            return self.describe(list(value.items()))
        if isinstance(value, CodeType):
            return self.describe((value.co_code, value.co_consts, value.co_names))
        if isinstance(value, ModuleType):
            return self._module(value.__name__)
        if isinstance(value, functools.partial):
            return self.describe((value.func, value.args, value.keywords))
        if inspect.ismethod(value):
            return self.describe((value.__func__, value.__self__))
        if inspect.isfunction(value):
            cells = [cell.cell_contents for cell in value.__closure__ or ()]
            bound = (value.__code__, cells, value.__defaults__, value.__kwdefaults__)
            return self._module(value.__module__) + value.__qualname__ + self.describe(bound)
        if inspect.isclass(value):
            return self._module(value.__module__) + value.__qualname__
        if hasattr(value, "__wrapped__"):  # numba and functools wrappers
            return self.describe(value.__wrapped__)
        if dataclasses.is_dataclass(value):
            fields = [getattr(value, field.name) for field in dataclasses.fields(value)]
            return self.describe((type(value), fields))
        if callable(value) and getattr(value, "__dict__", None):
            return self.describe((type(value), vars(value)))
        try:
            return self.describe(type(value)) + joblib.hash(value)
        except Exception:
            raise _NoSourceError from None

    def _module(self, name: str) -> str:
        top = name.partition(".")[0]
        if name in self._modules or top in sys.stdlib_module_names:
            return name
        file = getattr(sys.modules.get(name), "__file__", None)
        if name == "__main__" or file is None:
            raise _NoSourceError
        path = Path(file).resolve()
        if top != "lmtools" and {"site-packages", "dist-packages"} & set(path.parts):
            return f"{name} {getattr(sys.modules[top], '__version__', path.stat().st_mtime_ns)}"
        self._modules.add(name)
        depth = name.count(".") + (path.name == "__init__.py")
        root = None if top == "lmtools" else path.parents[depth]
        self.files |= {path, *sources.closure([(name, None)], root)}
        return name
