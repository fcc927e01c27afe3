import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from lmtools import spectral


def noise(*shape):
    return 3 + np.random.default_rng(0).standard_normal(shape)


@pytest.mark.parametrize("n", [16, 37])
@pytest.mark.parametrize("taper", [None, "cosine", "hurvich-chen"])
def test_periodogram_is_the_sum_that_defines_it(n, taper):
    x, t, j = noise(n), np.arange(1, n + 1), np.arange(1, n // 2 + 1)
    angle = 2 * np.pi * (t - 0.5) / n
    h = {
        None: np.ones(n),
        "cosine": np.sin(angle / 2) ** 2,
        "hurvich-chen": (1 - np.exp(1j * angle)) / 2,
    }[taper]
    sums = np.exp(2j * np.pi * np.outer(j, t) / n) @ (h * (x - x.mean()))
    frequencies, ordinates = spectral.periodogram(x, taper=taper)
    assert_allclose(ordinates, abs(sums) ** 2 / (2 * np.pi * np.sum(abs(h) ** 2)))
    assert_allclose(frequencies, 2 * np.pi * (j + (taper == "hurvich-chen") / 2) / n)


def test_periodogram_integrates_to_the_variance_in_every_block_of_a_batch():
    x = noise(80, 1001)
    assert_allclose(4 * np.pi / 1001 * spectral.periodogram(x).ordinates.sum(axis=1), x.var(axis=1))


@pytest.mark.parametrize("demean", [True, False])
@pytest.mark.parametrize("nlags", [1, 7, 50])
def test_autocovariances_are_the_mean_lagged_products(demean, nlags):
    x = noise(50)
    y = x - demean * x.mean()
    expected = np.correlate(y, y, "full")[49 : 49 + nlags] / 50
    assert_allclose(spectral.sample_acovf(x, nlags, demean=demean), expected)


@pytest.mark.parametrize("lag", [1, 9, 41])
@pytest.mark.parametrize("window", ["parzen", "bartlett", "tukey-hanning"])
def test_smoothed_periodogram_is_the_windowed_cosine_sum(window, lag):
    x, k = noise(41), np.arange(-40, 41)
    acovf = np.correlate(x - x.mean(), x - x.mean(), "full") / 41
    weights = np.pad(spectral.lag_window(window, lag), (0, 41))[abs(k)]
    frequencies, ordinates = spectral.smoothed_periodogram(x, lag=lag, window=window)
    assert_allclose(ordinates, np.cos(np.outer(frequencies, k)) @ (weights * acovf) / (2 * np.pi))


def test_lag_windows_match_scipy():
    assert_allclose(spectral.lag_window("bartlett", 8), signal.windows.bartlett(17)[8:])
    assert_allclose(spectral.lag_window("tukey-hanning", 8), signal.windows.hann(17)[8:])
    # SciPy samples the Parzen window at midpoints.
    assert_allclose(spectral.lag_window("parzen", 16)[1::2], signal.windows.parzen(16)[8:])


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (spectral.periodogram, {"m": 11}, "Nyquist"),
        (spectral.periodogram, {"taper": "hann"}, "'cosine'"),
        (spectral.smoothed_periodogram, {"lag": 21}, "at most"),
        (spectral.smoothed_periodogram, {"window": "box"}, "'parzen'"),
        (spectral.sample_acovf, {"nlags": 21}, "at most"),
    ],
)
def test_bad_options_are_refused(function, options, message):
    with pytest.raises(ValueError, match=message):
        function(noise(20), **options)
