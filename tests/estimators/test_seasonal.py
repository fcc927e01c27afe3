import numpy as np
import pandas as pd
import pytest
from scipy import optimize

from lmtools import SARFIMAProcess
from lmtools.estimators import gph, seasonal_bands, seasonal_gph, seasonal_spr, seasonal_whittle
from lmtools.exceptions import BoundaryWarning, DataWarning

ESTIMATORS = [seasonal_gph, seasonal_spr, seasonal_whittle]


def series(n=240, period=12, D=0.3, size=None):
    return SARFIMAProcess(D=D, period=period).simulate(n, size=size, rng=7)


def direct_periodogram(x, j):
    waves = np.exp(2j * np.pi * np.outer(j, np.arange(x.size)) / x.size)
    return np.abs(waves @ x) ** 2


def regressor(j, n, period):
    return np.log(4 * np.sin(np.pi * np.asarray(j) * period / n) ** 2)


@pytest.mark.parametrize(
    ("period", "method", "m", "expected"),
    [
        (4, 1, 5, [1, 2, 3, 16, 17, 18]),
        (4, 2, 3, [1, 2, 3]),
        (4, 3, 7, [1, 2, 13, 14, 16, 17, 28, 29]),
        (4, 4, 3, [1, 2, 3, 16, 17, 18]),
        (4, 5, 2, [1, 2, 13, 14, 16, 17, 28, 29]),
        (4, 6, 2, [1, 2, 16, 17]),
        (3, 1, 4, [1, 2, 21, 22]),
        (3, 3, 6, [1, 2, 18, 19, 21, 22]),
        (2, 3, 4, [1, 2, 28, 29]),
        (12, 2, 7, [1, 2, 3, 4, 6, 7]),
        (3, 4, 12, [*range(1, 13), *range(21, 30)]),
        (12, 5, 4, [j for j in range(1, 30) if j % 5]),
    ],
)
def test_bands_of_sixty_observations(period, method, m, expected):
    assert seasonal_bands(60, period, m=m, method=method).tolist() == expected


@pytest.mark.parametrize("method", range(1, 7))
def test_gph_is_a_least_squares_line(method):
    x = series(period=5)
    j = seasonal_bands(x.size, 5, m=11, method=method)
    u = regressor(j, x.size, 5)
    (slope, _), unscaled = np.polyfit(u, np.log(direct_periodogram(x, j)), 1, cov="unscaled")
    estimate = seasonal_gph(x, 5, m=11, method=method)
    assert estimate.d == pytest.approx(-slope)
    assert estimate.se == pytest.approx(np.sqrt(unscaled[0, 0] * np.pi**2 / 6))
    assert estimate.m == j.size


def test_gph_of_one_season_among_zeros_is_ordinary_gph():
    season = series(100, period=2)
    x = np.zeros(400)
    x[::4] = season
    assert seasonal_gph(x, 4, m=10).d == pytest.approx(gph(season, m=10).d)


@pytest.mark.parametrize("demean", ["season", "overall"])
def test_spr_equals_a_sum_over_lags(demean):
    x, lag = series(), 138
    means = np.tile(x.reshape(-1, 12).mean(axis=0), 20) if demean == "season" else x.mean()
    centred, j = x - means, seasonal_bands(240, 12)
    smoothed = np.full(j.size, centred @ centred)
    for k in range(1, lag):
        v = k / lag
        weight = 1 - 6 * v**2 + 6 * v**3 if v <= 0.5 else 2 * (1 - v) ** 3
        smoothed += 2 * weight * (centred[k:] @ centred[:-k]) * np.cos(2 * np.pi * j * k / 240)
    slope = np.polyfit(regressor(j, 240, 12), np.log(smoothed), 1)[0]
    assert seasonal_spr(x, 12, demean=demean).d == pytest.approx(-slope)


@pytest.mark.parametrize("log_term", [True, False])
def test_whittle_minimises_the_likelihood(log_term):
    x = series()
    j = np.array([j for j in range(1, 120) if j % 20])
    power, u = direct_periodogram(x, j), regressor(j, 240, 12)

    def criterion(D):
        spectrum = np.exp(-D * u)
        return np.log(np.mean(power / spectrum)) + log_term * np.mean(np.log(spectrum))

    best = optimize.minimize_scalar(criterion, bounds=(-1, 1), options={"xatol": 1e-9})
    assert seasonal_whittle(x, 12, log_term=log_term).d == pytest.approx(best.x, abs=1e-6)


@pytest.mark.parametrize("estimator", [seasonal_gph, seasonal_whittle])
@pytest.mark.parametrize("n", [192, 193, 200, 203])
def test_unbiased_with_honest_intervals_whatever_the_remainder(estimator, n):
    estimate = estimator(series(n, D=0.4, size=2000), 12)
    lower, upper = estimate.conf_int()
    assert estimate.n == 192
    assert estimate.d.mean() == pytest.approx(0.4, abs=0.025)
    assert 0.93 < np.mean((lower < 0.4) & (upper > 0.4)) < 0.97


def test_spr_standard_error_is_near_its_spread():
    estimate = seasonal_spr(series(1000, D=0.2, size=500), 12)
    assert estimate.se[0] == pytest.approx(estimate.d.std(), rel=0.15)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_units_level_and_fixed_seasonal_means_do_not_matter(estimator):
    x = series(245)
    pattern = np.resize(50 * np.sin(np.arange(12) ** 2), 245)
    for changed in (x * 1e150, x * 1e-150, x + 1e6, x + pattern):
        assert estimator(changed, 12).d == pytest.approx(estimator(x, 12).d, abs=1e-7)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_batch_equals_loop_and_the_input_is_kept(estimator):
    batch = series(245, size=3)
    before = batch.copy()
    singles = [estimator(pd.Series(row), 12).d for row in batch]
    np.testing.assert_allclose(estimator(batch, 12).d, singles, atol=1e-8)
    np.testing.assert_array_equal(batch, before)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_an_exactly_periodic_series_has_no_estimate(estimator):
    periodic = np.tile(np.arange(12.0), 20)
    with pytest.raises(ValueError, match="exactly periodic"):
        estimator(periodic, 12)
    with pytest.warns(DataWarning):
        estimate = estimator(np.stack([periodic, series()]), 12)
    assert estimate.flagged.tolist() == [True, False]


def test_whittle_reports_a_bound():
    with pytest.warns(BoundaryWarning):
        estimate = seasonal_whittle(series(1200, D=0.9), 12, bounds=(-0.5, 0.5))
    assert estimate.flagged
    assert estimate.d == 0.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: seasonal_gph(x, 1), "period must be at least 2"),
        (lambda x: seasonal_whittle(x, 12.5), "period must be a whole number"),
        (lambda x: seasonal_whittle(x[:47], 12), "too short"),
        (lambda x: seasonal_gph(np.append(np.nan, x), 12), "missing"),
        (lambda x: seasonal_gph(x, 12, method=7), "method must be one of"),
        (lambda x: seasonal_gph(x, 12, method=5), "pass it as m="),
        (lambda x: seasonal_gph(x, 12, m=12, method=3), "each needs 2"),
        (lambda x: seasonal_gph(x, 12, m=121), "Nyquist"),
        (lambda x: seasonal_spr(x, 12, lag=12), "hides every seasonal lag"),
        (lambda x: seasonal_spr(x, 12, demean="none"), "demean must be one of"),
        (lambda x: seasonal_bands(200, 12), "use n = 192"),
    ],
)
def test_bad_input_is_refused(call, message):
    with pytest.raises(ValueError, match=message):
        call(series())
