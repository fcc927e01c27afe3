from datetime import date, datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

from lmtools import ARFIMA, SARFIMA, ARFIMAProcess, SARFIMAProcess
from lmtools.models.labels import continue_index


def conditional_law(acovf, known):
    n, covariance = len(known), toeplitz(acovf)
    weights = np.linalg.solve(covariance[:n, :n], covariance[:n, n:])
    return known @ weights, covariance[n:, n:] - covariance[n:, :n] @ weights


def test_forecasts_and_residuals_of_the_nile(nile_fit):
    mean, centred = nile_fit.params["const"], nile_fit.model.endog - nile_fit.params["const"]
    expected, covariance = conditional_law(nile_fit.process.acovf(675), centred)
    forecast = nile_fit.get_forecast(12)
    assert_allclose(forecast.predicted_mean, mean + expected)
    assert_allclose(forecast.se_mean**2, np.diag(covariance))
    upper = forecast.conf_int(alpha=0.1)["upper level"]
    assert_allclose(upper, mean + expected + 1.6448536 * forecast.se_mean)
    assert list(upper.index) == list(range(1285, 1297))

    factor = np.linalg.cholesky(toeplitz(nile_fit.process.acovf(663)))
    assert_allclose(nile_fit.standardized_resid, np.linalg.solve(factor, centred), atol=1e-10)
    assert_allclose(nile_fit.fittedvalues + nile_fit.resid, nile_fit.model.endog)
    assert nile_fit.resid.index[0] == 622


def test_a_differenced_regression_is_forecast_on_its_own_scale():
    x = np.random.default_rng(2).standard_normal(130)
    y = 100 + 3 * x[:120] + SARFIMAProcess(0.8, 0.7, 4).simulate(120, rng=1)
    fit = SARFIMA(y, (0, 0), (0, 0, 4), x[:120], differences=(1, 1)).fit()
    d, D, slope, sigma2 = fit.params[["d", "D", "x1", "sigma2"]]
    operator = np.tril(toeplitz(np.r_[1, -1, 0, 0, -1, 1, np.zeros(124)]))
    errors = y - slope * x[:120]
    changes = operator[:120, :120] @ errors
    acovf = SARFIMAProcess(d - 1, D - 1, 4, sigma2=sigma2).acovf(125)
    future, covariance = conditional_law(acovf, changes[5:])
    sums = np.linalg.inv(operator)[120:]
    forecast = fit.get_forecast(10, exog=x[120:])
    assert_allclose(forecast.predicted_mean, slope * x[120:] + sums @ np.r_[changes, future])
    assert_allclose(forecast.var_pred_mean, np.diag(sums[:, 120:] @ covariance @ sums[:, 120:].T))
    assert len(fit.resid) == 115 and forecast.conf_int().shape == (10, 2)


def test_the_truncated_forecast_is_close_in_a_long_series(nile_fit):
    exact, truncated = nile_fit.get_forecast(5), nile_fit.get_forecast(5, method="truncated")
    assert_allclose(truncated.predicted_mean, exact.predicted_mean, atol=1)
    assert (truncated.se_mean < exact.se_mean).all()


def test_future_regressors_are_matched_by_name():
    exog = pd.DataFrame(np.random.default_rng(1).standard_normal((103, 2)), columns=["a", "b"])
    fit = ARFIMA(ARFIMAProcess(0.2).simulate(100, rng=2) + exog["a"][:100], exog=exog[:100]).fit()
    expected = fit.forecast(3, exog.to_numpy()[100:])
    assert_allclose(fit.forecast(3, exog[["b", "a"]][100:]), expected)
    assert_allclose(fit.forecast(1, exog.iloc[100][["b", "a"]]), expected[:1])
    for future, message in [(None, "pass their 3 values"), (exog[100:].add_prefix("_"), "columns")]:
        with pytest.raises(ValueError, match=message):
            fit.forecast(3, future)


def test_apply_keeps_the_parameters(nile_fit):
    shorter = nile_fit.apply(nile_fit.model.endog[:-1])
    assert shorter.params.equals(nile_fit.params)
    assert shorter.forecast(1)[0] == pytest.approx(nile_fit.fittedvalues.iloc[-1])


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(5, 65, 3),
        pd.Index(np.arange(20) / 4 + 1990),
        pd.period_range("1990Q3", periods=20, freq="Q", name="quarter"),
        pd.period_range("1990", periods=100, freq="Y")[::5],
        pd.timedelta_range(0, periods=20, freq="15min"),
        pd.date_range("2020-01-31", periods=20, freq="ME"),
        pd.date_range("2020-01-01", periods=20, freq="QS"),
        pd.date_range("2020-01-15", periods=20, freq=pd.DateOffset(months=1)),
        pd.date_range("2020-01-03", periods=20, freq="W-FRI"),
        pd.date_range("2020-03-11", periods=20, freq="D", tz="Europe/London"),
        pd.date_range("2020-03-28 07:00", periods=20, freq="h", tz="Europe/London"),
        pd.Index(pd.date_range("2020-01-01", periods=20).date),
        pd.bdate_range("2020-01-01", periods=20),
        pd.date_range("2019-01-01", periods=20, freq="BME"),
        pd.date_range("2019-01-01", periods=20, freq="BMS"),
        pd.date_range("0622-01-01", periods=20, freq="YS", unit="s"),
        pd.Index([date(year, 7, 1) for year in range(622, 642)]),
    ],
    ids=lambda index: str(getattr(index, "freqstr", index.dtype)),
)
@pytest.mark.parametrize("missing", [[], [7]])
def test_an_index_is_continued_even_without_its_frequency(index, missing):
    past = pd.Index(list(index[:-4].delete(missing)), name=index.name)
    future = continue_index(past, 4)
    assert list(future) == list(index[-4:]) and future.name == index.name


def test_labels_without_spacing_give_positions():
    assert list(continue_index(pd.Index(list("abc")), 2)) == [3, 4]


def test_dates_beyond_the_reach_of_nanoseconds():
    early = pd.Index([datetime(year, 1, 1) for year in range(622, 642)], dtype=object)
    assert list(continue_index(early[:-2], 2)) == list(early[-2:])
    with pytest.raises(ValueError, match="oldest first"):
        ARFIMA(pd.Series(np.arange(20), early[::-1]))
    for frequency in ("YS", pd.DateOffset(years=1)):
        recent = pd.date_range("2000", periods=20, freq=frequency, unit="ns")
        for index in (recent, recent.delete(3)):
            assert list(continue_index(index, 300).year) == list(range(2020, 2320))
