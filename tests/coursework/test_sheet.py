import json

import numpy as np
import pandas as pd
import pytest

from lmtools.coursework import AnswerSheet
from lmtools.coursework.sheet import MARKER

FORMS = {"d": "number", "k": "integer", "pair": "2 numbers", "kind": ["unit root"], "why": "text"}


def recorded(capsys, **answers):
    AnswerSheet("breaks", "007", "h0", FORMS).record(**answers)
    message, _, line = capsys.readouterr().out.partition(MARKER)
    return message, {name: entry["value"] for name, entry in json.loads(line)["answers"].items()}


@pytest.mark.parametrize(
    ("name", "value", "saved"),
    [
        ("d", np.float32(0.5), 0.5),
        ("d", pd.Series([0.25], index=["d"]), 0.25),
        ("d", 0, 0.0),
        ("k", np.array([12.0]), 12),
        ("pair", (np.int64(1), 2.5), [1.0, 2.5]),
        ("kind", "Unit_Root ", "unit root"),
        ("why", " é\n$\\beta$ ", "é\n$\\beta$"),
        ("d", ..., None),
        ("why", "\n\n", None),
    ],
)
def test_answers_are_saved_as_plain_json(capsys, name, value, saved):
    assert recorded(capsys, **{name: value})[1] == {name: saved}


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("d", "0.3", "without quotation marks"),
        ("d", (0, 3), "decimals with a point"),
        ("d", np.nan, "NaN"),
        ("d", 1j, "complex"),
        ("d", True, "true or false"),
        ("d", len, "not this builtin"),
        ("d", 10**400, "must be a number"),
        ("d", np.zeros(1000), "holds 1,000"),
        ("k", 1.5, "whole number"),
        ("pair", [1, [2, 3]], "list of 2 numbers"),
        ("kind", "break", 'one of "unit root"'),
        ("why", 3, "in quotation marks"),
        ("dd", 0.3, "the names are d, k"),
    ],
)
def test_a_wrong_form_is_explained_and_not_recorded(capsys, name, value, cause):
    message, saved = recorded(capsys, **{name: value})
    assert "NOT RECORDED" in message
    assert cause in message
    assert saved.get(name) is None


def test_the_check_lists_what_is_left_to_do(capsys):
    sheet = AnswerSheet("breaks", "007", "h0", FORMS, name="Ana")
    sheet.record(d=0.3, k=1.5, why="three short words")
    capsys.readouterr()
    sheet.check()
    report = capsys.readouterr().out
    for part in ("Ana (007)", "k: NOT", "pair: not answered", "3 words", "2 of 5 answers"):
        assert part in report


def test_a_newer_handout_asks_for_an_upgrade():
    with pytest.raises(ValueError, match="upgrade"):
        AnswerSheet("breaks", "007", "h0", FORMS, version=2)
