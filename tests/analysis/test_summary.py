"""The words, and the model, follow from series whose nature is known."""

from fnmatch import fnmatch

import numpy as np
import pandas as pd
import pytest

from lmtools import ARFIMAProcess, datasets
from lmtools.analysis.summary import findings, headline, memory_findings, volatility_findings

N = 1500
NOISE = np.random.default_rng(1).normal(size=N)
TIME = np.arange(N)


@pytest.mark.parametrize(
    ("values", "verdict", "words", "model"),
    [
        (NOISE, "short memory", "shows short memory:", "white noise"),
        (NOISE + TIME / 300, "short memory", "around a trend", "white noise with a trend"),
        (NOISE.cumsum(), "unit root", "had a unit root", "a random walk"),
        (NOISE.cumsum().cumsum(), "unit root", "at least as persistent", "ARFIMA(0,d,0)"),
        (NOISE + 2 * (TIME >= 900), "break", "A break", "white noise with breaks in the mean"),
        (ARFIMAProcess(0.35).simulate(N, rng=1), "long memory", "shows long", "ARFIMA(?,d,?)"),
    ],
)
def test_the_headline_and_the_model_name_the_truth(analyse, values, verdict, words, model):
    analysis = analyse(values)
    assert analysis.verdict == verdict
    assert fnmatch(analysis.model.name, model)
    assert words in headline(analysis)
    assert f"{analysis.main_estimate['d']:.2f}".lstrip("-") in findings(analysis)[0]


def test_a_random_walk_forecasts_its_last_value_with_errors_growing_as_the_root(analyse):
    forecast = analyse(NOISE.cumsum(), horizon=9).model.forecast
    margin = 1.959964 * np.sqrt(np.mean(NOISE[1:] ** 2) * np.arange(1, 10))
    np.testing.assert_allclose(forecast["forecast"], NOISE.sum())
    np.testing.assert_allclose(forecast["upper 95%"] - NOISE.sum(), margin, rtol=1e-5)


def test_after_a_break_the_forecast_is_the_new_mean(analyse):
    analysis = analyse(datasets.nile_flow(), horizon=2)
    assert "shifts at 1899" in " ".join(memory_findings(analysis))
    # strucchange gives 849.97 for the second regime.
    assert analysis.model.forecast["forecast"].round(2).to_dict() == {1971: 849.97, 1972: 849.97}


@pytest.mark.parametrize(("period", "n"), [(4, 202), (52, 400)])
def test_the_forecast_continues_the_season(analyse, period, n):
    wave = 10 * np.sin(2 * np.pi * np.arange(n + 8) / period + 1)
    forecast = analyse(wave[:n] + NOISE[:n], period=period, horizon=8).model.forecast
    np.testing.assert_allclose(forecast["forecast"], wave[n:], atol=1)


def test_a_long_series_is_fitted_on_its_end(analyse, monkeypatch):
    monkeypatch.setattr("lmtools.analysis.modelling.MOST_FITTED", 400)
    values = NOISE + 3 * (TIME >= 500) - 6 * (TIME >= 1300)
    model = analyse(values).model
    assert model.parameters.index.tolist() == ["const", "shift at 1300", "d", "sigma2"]
    assert model.forecast["forecast"].iloc[0] == pytest.approx(values[1300:].mean())


def test_it_says_when_the_data_cannot_decide(analyse):
    slip = datasets.nile_minima()
    slip[900] *= 100
    for values, reason in (
        (NOISE[:40], "too short: 40 observations"),
        (slip, "at 900, makes up"),
        (datasets.uk_short_rate(), "Another explanation may hold"),
    ):
        analysis = analyse(values)
        assert analysis.verdict == "undecided"
        assert headline(analysis).startswith("The data cannot decide")
        assert reason in " ".join(findings(analysis))


def test_an_estimator_that_fails_leaves_a_remark_and_no_interval(analyse):
    estimates = analyse(NOISE.cumsum().cumsum()).estimates
    assert estimates.loc["Robust local Whittle", "remark"]
    assert np.isnan(estimates.loc["Robust local Whittle", "lower"])
    assert estimates["lower"].iloc[0] < 2 < estimates["upper"].iloc[0]


def test_volatility_models_are_for_clustered_returns_only(analyse):
    assert analyse(datasets.nile_minima()).volatility is None
    assert "no clear clustering" in volatility_findings(analyse(NOISE))[0]
    returns = datasets.dem_gbp().to_numpy()[:1000]
    from_prices = analyse(pd.Series(np.exp(np.r_[0, returns].cumsum() / 100))).volatility
    np.testing.assert_allclose(from_prices.returns, returns, atol=1e-9)
    bic = from_prices.table["bic"]
    assert bic.is_monotonic_increasing
    assert from_prices.long_memory_lead == pytest.approx(
        bic[["GARCH", "GJR", "EGARCH"]].min() - bic[["FIGARCH", "FIEGARCH"]].min()
    )


def test_a_negative_estimate_is_squared_with_a_verdict_of_short_memory(analyse):
    analysis = analyse(NOISE)
    analysis.estimates.loc["Exact local Whittle", ["d", "lower", "upper"]] = -0.12, -0.22, -0.02
    assert "chance can lower this estimate" in " ".join(memory_findings(analysis))
