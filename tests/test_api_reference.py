"""The reference leaves out no public name, and the map from R names nothing that is gone."""

import functools
import importlib
import re

import lmtools
from lmtools.io.resources import book_root

DOCS = book_root() / "docs"
PAGES = "".join(path.read_text(encoding="utf-8") for path in (DOCS / "api").glob("*.md"))
DOCUMENTED = re.findall(r"automodule:: (\S+)", PAGES)


def test_every_public_package_has_a_page():
    stubs = (book_root() / "lmtools").glob("*/__init__.pyi")
    assert {f"lmtools.{stub.parent.name}" for stub in stubs} <= set(DOCUMENTED)


def test_every_public_name_has_a_docstring_and_so_an_entry():
    modules = map(importlib.import_module, DOCUMENTED)
    members = {name: getattr(m, name) for m in modules for name in getattr(m, "__all__", ())}
    assert [name for name, member in members.items() if not member.__doc__] == []


def test_the_index_lists_every_name_at_the_top():
    index = (DOCS / "api.md").read_text(encoding="utf-8")
    assert [name for name in lmtools.__all__ if f"`{name}`" not in index] == []


def test_the_map_from_r_uses_real_names():
    names = re.findall(r"\blm\.([\w.]*\w)", (DOCS / "from-r.md").read_text(encoding="utf-8"))
    assert names
    for name in names:
        assert callable(functools.reduce(getattr, name.split("."), lmtools))
