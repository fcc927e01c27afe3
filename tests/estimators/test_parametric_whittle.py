import numpy as np
import pytest

import lmtools as lm
from lmtools.exceptions import BoundaryWarning


def test_nile_matches_r_longmemo_and_direct_computation():
    nile = lm.datasets.nile_minima()
    assert lm.whittle(nile, log_term=False).d == pytest.approx(0.39917, abs=5e-6)
    assert lm.whittle(nile).d == pytest.approx(0.40547, abs=5e-6)
    assert lm.whittle(nile).se == pytest.approx(np.sqrt(6 / (np.pi**2 * 663)), rel=0.05)


@pytest.mark.filterwarnings("ignore::lmtools.exceptions.BoundaryWarning")
@pytest.mark.parametrize("log_term", [True, False])
def test_no_point_of_a_fine_grid_beats_the_fit(log_term):
    x = lm.ARFIMAProcess(d=0.4, ar=[0.3]).simulate(151, size=100, rng=0)
    frequencies, ordinates = lm.periodogram(x)
    z = np.exp(1j * frequencies)

    def inverse_shape(d, phi):
        inverse = abs(1 - z) ** (2 * d[:, None]) * abs(1 - phi[:, None] * z) ** 2
        return inverse / np.exp(log_term * np.log(inverse).mean(axis=1, keepdims=True))

    grid = np.meshgrid(np.linspace(-1, 1, 121), np.linspace(-0.99, 0.99, 121))
    best = (ordinates @ inverse_shape(*map(np.ravel, grid)).T).min(axis=1)
    fit = lm.whittle(x, order=(1, 0), bounds=(-1, 1), log_term=log_term)
    assert (np.sum(ordinates * inverse_shape(fit.d, fit.ar[:, 0]), axis=1) <= best).all()
    # Both modes win somewhere, so the comparison does test the search.
    assert 3 < np.sum(fit.ar > 0.8) < 97


def test_signs_and_units_follow_the_process():
    x = lm.ARFIMAProcess(d=0.2, ar=[-0.6], ma=[0.2], sigma2=1e6).simulate(20_000, rng=0)
    fit = lm.whittle(x, order=(1, 1))
    assert (fit.d, *fit.ar, *fit.ma) == pytest.approx((0.2, -0.6, 0.2), abs=0.05)
    assert fit.sigma2 == pytest.approx(1e6, rel=0.04)


def test_d_may_pass_one_half_and_a_bound_is_reported():
    x = lm.ARFIMAProcess(d=0.7, ar=[-0.5]).simulate(2000, rng=0)
    assert lm.whittle(x, order=(1, 0)).d == pytest.approx(0.7, abs=0.08)
    with pytest.warns(BoundaryWarning):
        assert lm.whittle(x, bounds=(0, 0.3)).flagged


@pytest.mark.parametrize("order", [(1, 0, 1), (-1, 0), (0.5, 0), 1])
def test_bad_order_is_refused(order):
    with pytest.raises(ValueError, match="order"):
        lm.whittle(np.arange(50.0) ** 2, order=order)
