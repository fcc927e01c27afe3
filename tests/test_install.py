"""Installs the committed project into new environments, outside the checkout, and uses it."""

import os
import shlex
import subprocess
import sys

import pandas as pd
import pytest

from lmtools.io.resources import book_root

pytestmark = pytest.mark.install
PYTHONS = shlex.split(os.environ.get("LMTOOLS_PYTHONS", shlex.quote(sys.executable)))


def call(*command, cwd, check=True):
    # Root ignores permissions unless it gives up the capability to.
    unprivileged = ["setpriv", "--bounding-set=-dac_override"] * (
        os.name == "posix" and not os.geteuid()
    )
    wrap = unprivileged if str(command[0]).endswith("lmtools") else []
    done = subprocess.run([*wrap, *map(str, command)], cwd=cwd, capture_output=True, text=True)
    assert not (check and done.returncode), done.stdout + done.stderr
    return done


@pytest.mark.parametrize("origin", ["wheel", "git"])
@pytest.mark.parametrize("python", PYTHONS)
def test_a_read_only_installation_builds_the_book_and_a_report(
    python, origin, tmp_path, monkeypatch
):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "user-cache"))
    call(python, "-m", "venv", "env", cwd=tmp_path)
    pip, lmtools = tmp_path / "env/bin/pip", tmp_path / "env/bin/lmtools"
    source = f"git+{book_root().as_uri()}"
    if origin == "wheel":
        call(pip, "wheel", "--no-deps", source, cwd=tmp_path)
        (source,) = tmp_path.glob("*.whl")
    call(pip, "install", source, cwd=tmp_path)

    series = book_root() / "data/nile_minima.csv"
    assert "663" in call(lmtools, "estimate", series, cwd=tmp_path).stdout
    refusal = call(lmtools, "book", cwd=tmp_path, check=False)
    assert refusal.returncode == 1
    call(*shlex.split(refusal.stderr.partition("install it with: ")[2]), cwd=tmp_path)

    call("chmod", "-R", "a-w", "env", cwd=tmp_path)
    try:
        call(lmtools, "book", "--out", "book", "--replications", "10", cwd=tmp_path)
        call(lmtools, "report", series, "--out", "nile.html", cwd=tmp_path)
    finally:
        call("chmod", "-R", "u+w", "env", cwd=tmp_path)
    assert len(pd.read_csv(tmp_path / "book/results/ledger.csv", dtype=str)) == 10_800
    assert "data:image" in (tmp_path / "nile.html").read_text(encoding="utf-8")
    assert not list((tmp_path / "env").rglob("lmtools/_bundled/**/*.ipynb"))
