"""Second moments, weights and forecasts of the processes."""

import pickle
from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz
from scipy.special import binom
from statsmodels.tsa.arima_process import ArmaProcess

from lmtools import ARFIMAProcess, MannevillePomeauProcess, SARFIMAProcess

FULL = SARFIMAProcess(0.1, 0.25, 4, [0.5], [0.3], [-0.4], [0.6], sigma2=2.0)


def test_without_memory_it_is_the_arma_process_of_statsmodels():
    ours, theirs = ARFIMAProcess(0, [0.5, -0.3], [0.4]), ArmaProcess([1, -0.5, 0.3], [1, 0.4])
    assert_allclose(ours.acovf(30), theirs.acovf(30), atol=1e-13)
    assert_allclose(ours.pacf(10), theirs.pacf(10), atol=1e-13)
    assert_allclose(ours.psi_weights(30), theirs.arma2ma(30), atol=1e-14)
    assert_allclose(ours.pi_weights(30), theirs.arma2ar(30), atol=1e-14)


def test_partial_autocorrelations_of_fractional_noise():
    assert_allclose(ARFIMAProcess(0.45).pacf(500)[1:], 0.45 / (np.arange(1, 500) - 0.45), rtol=1e-9)


def test_weights_are_binomial_and_invert_each_other():
    k = np.arange(40)
    assert_allclose(ARFIMAProcess(1.3).psi_weights(40), binom(k + 0.3, k))
    assert_allclose(SARFIMAProcess(D=0.3, period=3).pi_weights(120)[::3], (-1) ** k * binom(0.3, k))
    product = np.convolve(FULL.psi_weights(200), FULL.pi_weights(200))[:200]
    assert_allclose(product, np.eye(200)[0], atol=1e-13)


def test_spectrum_is_the_squared_transfer_function():
    frequencies = np.array([[0.01, 1.0], [2.0, -3.0]])
    z = np.exp(-1j * frequencies)
    transfer = (1 + 0.3 * z) * (1 + 0.6 * z**4) / (1 - 0.5 * z) / (1 + 0.4 * z**4)
    transfer *= (1 - z) ** -0.1 * (1 - z**4) ** -0.25
    assert_allclose(FULL.spectrum(frequencies), abs(transfer) ** 2 / np.pi)


def test_spectrum_at_the_poles():
    assert np.isinf(FULL.spectrum([0, np.pi / 2, np.pi])).all()
    assert ARFIMAProcess(-0.2).spectrum(0) == 0
    assert SARFIMAProcess(0.3, -0.3, 4).spectrum(0) == pytest.approx(4**0.6 / (2 * np.pi))


def test_partial_sum_variance_sums_the_covariance_matrix():
    expected = [toeplitz(FULL.acovf(n)).sum() for n in (1, 2, 50)]
    assert_allclose(FULL.partial_sum_variance([1, 2, 50]), expected)
    assert FULL.partial_sum_variance(50) == pytest.approx(expected[-1])


def test_exact_forecast_is_the_gaussian_conditional_law():
    x = FULL.simulate(60, size=3, rng=1)
    covariance = toeplitz(FULL.acovf(70))
    weights = np.linalg.solve(covariance[:60, :60], covariance[:60, 60:])
    mean, variance = FULL.forecast(x, 10)
    assert_allclose(mean, x @ weights)
    assert_allclose(variance, np.diag(covariance[60:, 60:] - covariance[60:, :60] @ weights))


def test_truncated_forecast_is_the_autoregression():
    x = FULL.simulate(30, rng=1)
    path, pi = list(x), FULL.pi_weights(36)
    for _ in range(5):
        path.append(-pi[1 : len(path) + 1] @ path[::-1])
    mean, variance = FULL.forecast(x, 5, method="truncated")
    assert_allclose(mean, path[30:])
    assert_allclose(variance, 2 * np.cumsum(FULL.psi_weights(5) ** 2))


@pytest.mark.parametrize("method", ["exact", "truncated"])
def test_forecasts_of_random_walks(method):
    x = np.array([3.0, 1, 4, 1, 5, 9, 2, 6])
    mean, variance = SARFIMAProcess(D=1, period=3).forecast(x, 4, method=method)
    assert_allclose([mean, variance], [[9, 2, 6, 9], [1, 1, 1, 2]])
    mean, variance = ARFIMAProcess(2).forecast(x, 3, method=method)
    assert_allclose([mean, variance], [[10, 14, 18], [1, 5, 14]])


def test_a_process_is_an_immutable_value():
    process = ARFIMAProcess(0.3, np.array([0.5]), 0.2)
    assert process == SARFIMAProcess(d=0.3, ar=[0.5], ma=(0.2,)) != FULL
    assert len({process, pickle.loads(pickle.dumps(process))}) == 1
    with pytest.raises(FrozenInstanceError):
        process.d = 0.1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ARFIMAProcess(ar=[1.0]), "not stationary"),
        (lambda: ARFIMAProcess(ar=[0.7, 0.3]), "not stationary"),
        (lambda: SARFIMAProcess(period=4, seasonal_ar=[-1.2]), "seasonal_ar"),
        (lambda: ARFIMAProcess(np.nan), "finite"),
        (lambda: ARFIMAProcess(ma=[[0.1, 0.2]]), "coefficient of ma"),
        (lambda: ARFIMAProcess(1e17), "between -20 and 20"),
        (lambda: ARFIMAProcess(sigma2=0), "positive"),
        (lambda: SARFIMAProcess(D=0.2), "period"),
        (lambda: ARFIMAProcess(0.5).acovf(3), "d < 0.5"),
        (lambda: SARFIMAProcess(0.3, 0.2, 4).acf(3), r"d \+ D"),
        (lambda: ARFIMAProcess(ma=[2.0]).pi_weights(3), "not invertible"),
        (lambda: FULL.acovf(0), "at least 1"),
        (lambda: FULL.spectrum([np.nan]), "missing"),
        (lambda: FULL.partial_sum_variance(2.5), "whole"),
        (lambda: FULL.forecast([1.0, 2.0], method="best"), "truncated"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_an_arfima_process_is_a_frozen_dataclass():
    process = replace(ARFIMAProcess(0.3, [0.5], [0.2], 2.0), d=0.1)
    assert {process} == {SARFIMAProcess(d=0.1, ar=[0.5], ma=[0.2], sigma2=2.0)}
    with pytest.raises(FrozenInstanceError):
        process.phi = 0.5


@pytest.mark.parametrize("process", [ARFIMAProcess(0.3), MannevillePomeauProcess(0.8)])
@pytest.mark.parametrize("rng", ["1", 1.5, -1])
def test_a_bad_seed_is_named(process, rng):
    with pytest.raises(ValueError, match="rng must be a whole number"):
        process.simulate(5, rng=rng)
