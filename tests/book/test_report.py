import csv
from html.parser import HTMLParser

import pytest

from lmtools import datasets
from lmtools.book.report_page import SIGNATURE
from lmtools.cli import main

COLUMN = """=<script>alert(1)</script> "); raise SystemExit # {{x}} $a_1$ \\ {eval}`1` 价"""
FILE = """<img src=x onerror=alert(1)> {x} "$HOME's".csv"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.addresses, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.addresses += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture
def data(tmp_path):
    with (tmp_path / FILE).open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([("t", COLUMN), *datasets.dem_gbp()[:600].items()])
    return tmp_path / FILE


def test_the_report_stands_alone_and_keeps_names_as_text(data, tmp_path):
    out = tmp_path / "report.html"
    out.write_text(SIGNATURE + "an earlier report")
    assert main(["report", str(data), "--column", COLUMN, "--horizon", "7", "--out", str(out)]) == 0
    page = Page(out.read_text(encoding="utf-8"))
    assert f"Column: {COLUMN}" in page.text
    assert f"Source: {FILE}" in page.text
    assert not {"script", "link"} & set(page.tags)
    assert [address[:15] for address in page.addresses] == ["data:image/png;"] * 5
    for expected in ("short memory: shocks", "7 steps ahead", "BIC above the best"):
        assert expected in page.text
    for unwanted in ("Exercises", "Nile", "(your-series", str(tmp_path)):
        assert unwanted not in page.text
    assert set(tmp_path.iterdir()) == {data, out}


def test_no_other_file_is_replaced(data, tmp_path, capsys):
    mine, link = tmp_path / "mine.html", tmp_path / "link.html"
    mine.write_text("<!DOCTYPE html><p>My page</p>")
    link.symlink_to(tmp_path / "nowhere")
    before = mine.read_bytes(), data.read_bytes()
    for out in (mine, data, link):
        assert main(["report", str(data), "--out", str(out)]) == 1
        assert "did not make it" in capsys.readouterr().err
    assert (mine.read_bytes(), data.read_bytes()) == before
    assert link.is_symlink()
