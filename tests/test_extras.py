import sys

from lmtools.cli import main


def test_a_missing_extra_is_named_with_the_command_that_installs_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "papermill", None)
    assert main(["book"]) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert "papermill is missing" in line
    assert line.endswith("-m pip install 'lmtools[book]'")
