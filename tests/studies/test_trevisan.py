from dataclasses import replace

import numpy as np
import pytest

from lmtools.montecarlo import run
from lmtools.replication import published
from lmtools.spectral import lag_window
from lmtools.studies import trevisan


def test_offset_estimates_are_the_sums_that_the_variants_describe():
    x = 1 + np.random.default_rng(0).standard_normal(200)
    k, j = np.arange(-199, 200), np.arange(14)
    products = np.correlate(x, x, "full")
    regressor = np.log(4 * np.sin(np.pi * (j + 1) / 200) ** 2)
    parzen = np.pad(lag_window("parzen", 40), (0, 200))[abs(k)]
    for name, window in [("gph", 1), ("spr", parzen)]:
        ordinates = np.cos(2 * np.pi * np.outer(j, k) / 200) @ (window * products)
        slope = np.polyfit(regressor, np.log(ordinates), 1)[0]
        assert trevisan.offset_estimates(x[None])[name] == pytest.approx(-slope)


def test_only_the_variant_gives_the_printed_spread_of_table_1():
    study = replace(trevisan.STUDY, designs=[{"n": 200, "d": 0.0, "phi": 0.0, "theta": 0.0}])
    draws = run(study, seed=1, jobs=1).at(n=200)
    for name, printed in [("gph", 0.317), ("spr", 0.131)]:
        assert draws[f"as_run.{name}"].std() == pytest.approx(printed, rel=0.1)
        assert draws[name].std() != pytest.approx(printed, rel=0.2)


def test_designs_are_those_of_the_printed_tables():
    cells = published("trevisan", [str(table) for table in range(1, 10)])
    printed = {(c["n"], c["d"], c["phi"] or 0, c["theta"] or 0) for c in cells}
    assert printed == {tuple(design.values()) for design in trevisan.STUDY.designs}


def test_moving_average_has_the_papers_sign():
    design = {"n": 2000, "d": 0.0, "phi": 0.0, "theta": 0.8}
    for x in trevisan.simulate(design, 10, np.random.default_rng(0)):
        assert np.mean(x[:, 1:] * x[:, :-1]) == pytest.approx(-0.8, abs=0.05)
