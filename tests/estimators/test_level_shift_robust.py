import numpy as np
import pytest
from scipy.optimize import minimize

import lmtools as lm
from lmtools.estimators import robust_local_whittle
from lmtools.exceptions import BoundaryWarning, LmtoolsWarning

STEP = np.repeat([0.0, 1.0], 500)


@pytest.mark.parametrize("shift", [0, 1, 3])
def test_estimate_minimises_the_published_objective(shift):
    batch = lm.ARFIMAProcess(0.3).simulate(1000, size=4, rng=shift) + shift * STEP
    frequencies = 2 * np.pi * np.arange(1, 126) / 1000

    def objective(point, ordinates):
        g = frequencies ** (-2 * point[0]) + point[1] ** 2 / (1000 * frequencies**2)
        return np.log(np.mean(ordinates / g)) + np.mean(np.log(g))

    for y, d in zip(batch, robust_local_whittle(batch).d, strict=True):
        ordinates = abs(np.fft.fft(y)[1:126]) ** 2
        options = {"method": "Nelder-Mead", "options": {"xatol": 1e-6}, "args": ordinates}
        fits = [minimize(objective, start, **options) for start in ([0.4, 0.1], [0.1, 4])]
        assert d == pytest.approx(min(fits, key=lambda fit: fit.fun).x[0], abs=1e-4)


def test_a_shift_misleads_only_the_plain_estimator():
    batch = lm.ARFIMAProcess(0.2).simulate(1000, size=400, rng=1) + 2 * STEP
    robust = robust_local_whittle(batch)
    assert lm.local_whittle(batch, 0.7).d.mean() > 0.4
    assert robust.d.mean() == pytest.approx(0.2, abs=0.04)
    assert np.median(robust.se) == pytest.approx(robust.d.std(), rel=0.15)


def test_a_bound_is_flagged_and_a_unit_root_is_out_of_range():
    y = lm.datasets.nile_minima()
    with pytest.warns(BoundaryWarning):
        assert robust_local_whittle(y, bounds=(0.6, 0.9)).flagged
    with pytest.raises(ValueError, match="below 1"):
        robust_local_whittle(y, bounds=(0, 1))


def test_an_estimate_that_means_nothing_is_flagged():
    with pytest.warns(LmtoolsWarning) as caught:
        walks = robust_local_whittle(lm.ARFIMAProcess(1).simulate(1000, size=50, rng=1))
    assert any("not identified" in str(warning.message) for warning in caught)
    assert walks.flagged[walks.se > 1].all()
