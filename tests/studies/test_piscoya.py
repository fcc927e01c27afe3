import numpy as np
import pytest

import lmtools as lm
from lmtools.montecarlo import run
from lmtools.studies.piscoya import detection, extensions, scoring, simulations


@pytest.fixture(scope="module")
def ledger():
    known = run(simulations.KNOWN_DATE, seed=1, replications=300, jobs=1, cache=None)
    return scoring.ledger(known, run(simulations.UNKNOWN_DATE, seed=1, jobs=1, cache=None))


def test_every_printed_number_is_scored(ledger):
    assert len(ledger.where(table=scoring.TABLES[:10])) == 1432
    assert set(ledger.where(table=scoring.TABLES[10:]).frame["verdict"]) == {"no_data", "misprint"}
    assert ledger.counts()["differs"] < 15


@pytest.mark.parametrize(
    "cells",
    [
        {"table": "3.1", "estimator": "gph_ignoring_break", "statistic": "mean", "d": 0.1},
        {"table": "3.2", "estimator": "ols", "statistic": "sd", "d": 0.1},
        {"table": "3.7", "statistic": "hit_rate"},
        {"table": "3.10", "estimator": "variance_ratio", "statistic": "mean"},
    ],
)
def test_the_variants_explain_what_the_text_does_not(ledger, cells):
    assert set(ledger.where(**cells).frame["verdict"]) == {"reproduced_as_run"}


def test_gph_from_a_shared_periodogram_is_the_library_estimator():
    x = lm.ARFIMAProcess(0.3).simulate(300, size=3, rng=1)
    found = simulations.gph_at_two_bandwidths(x)
    np.testing.assert_allclose(found["gph_root"], lm.gph(x).d)
    np.testing.assert_allclose(found["gph_all"], lm.gph(x, m=150).d)


def test_r_spectrum_matches_r():
    # R: s <- spec.pgram(Nile, plot = FALSE); -coef(lm(log(s$spec) ~ I(2 * log(s$freq))))[2]
    flow = lm.datasets.nile_flow().to_numpy()[None]
    assert simulations.gph_by_r_spectrum(flow)[0] == pytest.approx(0.3276626857, abs=1e-8)


def test_labelled_series_have_their_stated_means():
    y = detection.labelled({"n": 8, "series": "three shifts of 1"}, 4000, np.random.default_rng(1))
    np.testing.assert_allclose(y.mean(axis=0), [0, 0, 1, 1, 0, 0, 1, 1], atol=0.06)


def test_at_a_unit_root_the_filtered_shift_is_one_difference():
    noise = lm.ARFIMAProcess(1).simulate(300, size=100, rng=1)
    found = extensions._level_break(noise, {})["filtered_shift"]
    assert np.std(found - (3 + noise[:, 150] - noise[:, 149])) < 0.15


def test_rescaling_undoes_a_break_in_variance():
    signs = np.resize([1.0, -1.0], (1, 200))
    np.testing.assert_allclose(extensions._rescaled(signs * np.repeat([1, 5], [80, 120])), signs)
