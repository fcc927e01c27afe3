from itertools import groupby

import numpy as np
import pytest

from lmtools.estimators import laminar_phases
from lmtools.estimators.laminar_lengths import LifeTable, fit_tail, life_table
from lmtools.processes import MannevillePomeauProcess

BATCH = MannevillePomeauProcess(1.0).simulate(600, size=20, rng=1)


def plain_phases(row):
    position = 0
    for value, run in groupby(row):
        length = len(list(run))
        if value == 0:
            yield position, length
        position += length


def test_phases_equal_a_plain_loop():
    expected = [(k, *phase) for k, row in enumerate(BATCH) for phase in plain_phases(row)]
    assert list(zip(*laminar_phases(BATCH), strict=True)) == expected


def test_the_life_table_equals_a_plain_count():
    table = life_table(BATCH, 5)
    for row, at_risk, ended in zip(BATCH, table.at_risk, table.ended, strict=True):
        for j, (low, high) in enumerate(zip(table.edges, table.edges[1:], strict=False)):
            seen = [n for start, n in plain_phases(row) if n > low and 0 < start < row.size - high]
            assert (at_risk[j], ended[j]) == (len(seen), sum(n <= high for n in seen))


def expected_table(edges, survival):
    at_risk = 1000 * survival / survival[0]
    return LifeTable(edges, at_risk[None, :-1], -np.diff(at_risk)[None])


@pytest.mark.parametrize("s", [0.35, 0.8, 1.5])
def test_the_free_fit_recovers_a_pareto_law(s):
    edges = life_table(BATCH, 5).edges
    fit, _ = fit_tail(expected_table(edges, (1 + edges / 7) ** (-1 / s)), None)
    assert fit.x[0, 0] == pytest.approx(s, abs=1e-5)


@pytest.mark.parametrize("s", [0.35, 0.8, 1.5])
def test_the_tied_fit_recovers_the_exact_preimages_of_the_edge(s):
    edges = life_table(BATCH, 5).edges
    preimages = [0.1]
    for _ in range(int(edges[-1])):
        x = preimages[-1]
        for _ in range(8):
            x -= (x + x ** (1 + s) - preimages[-1]) / (1 + (1 + s) * x**s)
        preimages.append(x)
    fit, _ = fit_tail(expected_table(edges, np.array(preimages)[edges.astype(int)]), 0.1)
    assert fit.x[0, 0] == pytest.approx(s, abs=0.015)


def test_refuses_a_series_that_is_not_binary():
    with pytest.raises(ValueError, match="only 0"):
        laminar_phases([0, 0.5, 1])
