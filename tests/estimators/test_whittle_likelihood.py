import numpy as np
import pytest
from numpy.testing import assert_allclose

import lmtools as lm
from lmtools.estimators.log_periodogram import log_gain
from lmtools.estimators.whittle_likelihood import Factor, minimise_whittle

FREQUENCIES = 2 * np.pi * np.arange(1, 251) / 501


@pytest.mark.parametrize(
    ("ar", "ma"),
    [
        ([], []),
        ([0.9], []),
        ([], [-0.7]),
        ([0.5], [0.3]),
        ([1.2, -0.6], [0.4]),
        ([0.5, -0.3], [0.4, 0.5]),
    ],
)
def test_a_true_spectrum_gives_its_parameters_back(ar, ma):
    spectrum = lm.ARFIMAProcess(d=0.3, ar=ar, ma=ma, sigma2=2).spectrum(FREQUENCIES)
    factors = [Factor("ar", len(ar)), Factor("ma", len(ma))]
    fit = minimise_whittle(FREQUENCIES, spectrum[None], [log_gain(FREQUENCIES)], [(-1, 2)], factors)
    assert_allclose(fit.params[0], [0.3, *ar, *ma], atol=1e-7)
    assert_allclose(fit.sigma2, 2)


@pytest.mark.parametrize("d_bounds", [(-0.5, 0.5), (0.1, 0.1)])
def test_seasonal_factors_and_a_fixed_parameter(d_bounds):
    process = lm.SARFIMAProcess(d=0.1, D=0.25, period=4, ar=[-0.4], seasonal_ma=[0.5])
    fit = minimise_whittle(
        FREQUENCIES,
        process.spectrum(FREQUENCIES)[None],
        [log_gain(FREQUENCIES), log_gain(4 * FREQUENCIES)],
        [d_bounds, (-0.5, 0.5)],
        [Factor("ar", 1), Factor("ma", 1, period=4)],
    )
    assert_allclose(fit.params[0], [0.1, 0.25, -0.4, 0.5], atol=1e-7)
    assert not fit.on_bound[0]
    assert (fit.covariance[0, 0, 0] < 1e-20) == (d_bounds[0] == d_bounds[1])


def test_covariance_tends_to_the_closed_form():
    n, phi = 100_001, 0.5
    frequencies = 2 * np.pi * np.arange(1, n // 2 + 1) / n
    spectrum = lm.ARFIMAProcess(d=0.2, ar=[phi]).spectrum(frequencies)
    fit = minimise_whittle(
        frequencies, spectrum[None], [log_gain(frequencies)], [(-0.5, 0.5)], [Factor("ar", 1)]
    )
    cross = -np.log(1 - phi) / phi
    information = [[np.pi**2 / 6, cross], [cross, 1 / (1 - phi**2)]]
    assert_allclose(n * fit.covariance[0], np.linalg.inv(information), rtol=0.01)
