import numpy as np
import pytest

from lmtools import SARFIMAProcess
from lmtools.estimators import seasonal_gph, seasonal_spr
from lmtools.montecarlo import run
from lmtools.replication import Z_LIMIT
from lmtools.studies.bisognin import estimation, forecasting, program, remainders


def recursion_by_hand(D, period, length, draws):
    """Theorem 4.2 of the work, with one draw for each cycle."""
    x = list(draws[:period])
    coefficients, variance = np.empty(0), 1.0
    for k in range(1, length // period + 1):
        partial = D / (k - D)
        coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
        variance *= 1 - partial**2
        for _ in range(period):
            x.append(coefficients @ x[-period::-period] + np.sqrt(variance) * draws[k])
    return x[1 : length + 1]


def test_generator_is_the_recursion_with_shared_draws():
    x = program.generate(0.4, 3, 30, 1, np.random.default_rng(5))
    draws = np.random.default_rng(5).standard_normal(11)
    np.testing.assert_allclose(x[0], recursion_by_hand(0.4, 3, 30, draws), atol=1e-12)


def test_generator_with_separate_draws_has_the_right_correlations():
    x = program.generate(0.3, 3, 9, 40_000, np.random.default_rng(1), "shared_draws")
    acf = SARFIMAProcess(D=0.3, period=3).acf(9)
    np.testing.assert_allclose(np.cov(x.T)[0], acf, atol=0.03)


def test_seasonal_lags_give_the_summed_periodograms_of_the_seasons():
    x = np.random.default_rng(2).standard_normal((1, 60))
    seasons = (x[0] - x.mean()).reshape(-1, 4).T
    expected = (np.abs(np.fft.fft(seasons)) ** 2).sum(axis=0) / 120
    np.testing.assert_allclose(program.spectra(x, 4)[0][0], np.resize(expected, 31))


def test_no_kept_series_reaches_the_upper_bound():
    def highest(without):
        sample = program.draw_sample(0.4, 4, 200, 200, np.random.default_rng(3), without=without)
        assert sample.x.shape == (200, 200)
        return program.fox_taqqu(sample.raw, 200, 4).x.max()

    assert highest("") < 0.5 == highest("redrawn")


def test_methods_two_and_four_coincide_as_they_do_in_print():
    design = {"n": 1000, "D": 0.2, "s": 6}
    sample = estimation.ESTIMATION_AS_RUN.simulate(design, 3, np.random.default_rng(4))
    estimates = estimation.regressions_as_run(sample.raw, design)
    np.testing.assert_allclose(estimates[:, :3, 1], estimates[:, :3, 3], atol=1e-6)


@pytest.mark.parametrize(("alpha", "method", "m"), [(0.5, 1, None), (0.8, 4, None), (0.6, 5, 7)])
def test_the_study_computes_what_the_library_does(alpha, method, m):
    study, design = estimation.ESTIMATION, {"n": 200, "D": 0.4, "s": 12}
    x = study.simulate(design, 3, np.random.default_rng(6))
    column = (slice(None), estimation.ALPHAS.index(alpha), method - 1)
    options = {"method": method, "m": m, "bandwidth": None if m else alpha}
    gph, spr = seasonal_gph(x, 12, **options), seasonal_spr(x, 12, demean="overall", **options)
    np.testing.assert_allclose(study.estimators["gph"](x, design)[column], gph.d)
    np.testing.assert_allclose(study.estimators["spr"](x, design)[column], spr.d)


def test_truncated_forecast_zeroes_the_future_innovations():
    x, D = np.random.default_rng(8).standard_normal((2, 20)), np.array([0.3, -0.2])
    paths = np.hstack([x, forecasting.truncated_forecast(x, D, 3, 7)])
    for path, memory in zip(paths, D, strict=True):
        innovations = np.convolve(path, SARFIMAProcess(D=memory, period=3).pi_weights(27))
        np.testing.assert_allclose(innovations[20:27], 0, atol=1e-12)


def test_truncated_forecast_is_the_librarys():
    process = SARFIMAProcess(D=0.3, period=4)
    x = process.simulate(50, size=2, rng=9)
    expected, _ = process.forecast(x, 9, method="truncated")
    np.testing.assert_allclose(forecasting.truncated_forecast(x, np.full(2, 0.3), 4, 9), expected)


def test_an_incomplete_cycle_is_the_only_difference_in_the_remainder_study():
    result = run(remainders.REMAINDERS, seed=0, replications=100, jobs=1)
    whole, broken = result.at(n=204), result.at(n=200)
    np.testing.assert_allclose(whole["every observation"], whole["whole cycles"], atol=1e-7)
    assert broken["every observation"].mean() > broken["whole cycles"].mean() + 0.05


def test_the_reconstruction_matches_the_printed_estimates_and_the_text_does_not():
    cells = estimation.estimation_cells()
    described, as_run = (
        np.abs(estimation.z_scores(run(study, seed=0, replications=200, jobs=1), cells)) <= Z_LIMIT
        for study in (estimation.ESTIMATION, estimation.ESTIMATION_AS_RUN)
    )
    assert len(cells) == 4992
    assert as_run.mean() > 0.97
    assert described.mean() < 0.5


def test_the_forecast_tables_are_scored():
    studies = (forecasting.FORECASTS, forecasting.FORECASTS_AS_RUN)
    ledger = forecasting.score_forecasts(*(run(s, seed=0, jobs=1) for s in studies))
    assert len(ledger) == 780
    assert ledger.where(statistic="theoretical_variance").counts()["reproduced"] == 30
    assert ledger.where(estimator="whittle").counts()["differs"] == 0
