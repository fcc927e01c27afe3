import numpy as np
import pytest
from numpy.testing import assert_allclose

from lmtools import ARFIMA, ARFIMAProcess, SARFIMAProcess
from lmtools.models import rolling_origin, select_order


def test_bic_finds_the_orders():
    y = ARFIMAProcess(0.2, [0.4, -0.5]).simulate(1000, rng=1)
    selection = select_order(y, (2, 1))
    assert selection.order == (2, 0) == selection.table.index[0]
    assert selection.table["bic"].iloc[0] == selection.best.bic
    y = SARFIMAProcess(0, 0.2, 4, seasonal_ma=[0.6]).simulate(600, rng=1)
    assert select_order(y, (0, 0), (1, 1, 4)).best.model.seasonal_order == (0, 1, 4)


@pytest.mark.parametrize("scale", [1e-6, 1e6])
def test_candidates_on_both_sides_of_one_half_are_scored_on_the_differences(
    scale, dense_likelihood
):
    y = scale * ARFIMAProcess(0.1, [0.7]).simulate(400, rng=1)
    assert ARFIMA(y).fit().differences == (1, 0)
    selection = select_order(y, (1, 0), criterion="aic")
    assert selection.order == (1, 0) and selection.best.differences == (0, 0)
    d, phi = selection.best.params[["d", "ar.L1"]]
    expected = dense_likelihood(np.diff(y), ARFIMAProcess(d - 1, [phi]))
    assert selection.table.loc[(1, 0), "aic"] == pytest.approx(-2 * expected + 6)


def test_rolling_forecasts_see_only_the_past():
    y = np.arange(10.0) ** 2
    last = {"last": lambda past, steps: [past.iloc[-1]] * steps}
    scores = rolling_origin(y, last, initial=6, horizon=2).scores().loc["last"]
    assert scores["count"].tolist() == [4, 3]
    assert_allclose(scores["mae"], [np.mean([11, 13, 15, 17]), np.mean([24, 28, 32])])
    assert scores["coverage"].isna().all()


def test_a_model_is_refitted_on_its_window_with_its_regressors_and_clock():
    x = np.sin(np.arange(120.0))
    y = ARFIMAProcess(0.1).simulate(120, rng=1) + 2 * x + 0.5 * np.arange(120)
    model = {"model": ARFIMA(y, exog=x, trend="ct")}
    evaluation = rolling_origin(y, model, initial=100, step=5, window=80, refit=2)
    rows = evaluation.forecasts
    third = ARFIMA(y[30:110], exog=x[30:110], trend="ct").fit()
    assert rows["forecast"][2] == pytest.approx(third.forecast(1, x[110:111])[0], abs=1e-5)
    drift = 5 * third.params["trend"]
    fourth = third.apply(y[35:115] - drift, x[35:115]).forecast(1, x[115:116])[0] + drift
    assert rows["forecast"][3] == pytest.approx(fourth, abs=1e-5)
    inside = (rows["error"].abs() < 0.6745 * rows["se"]).mean()
    assert evaluation.scores(alpha=0.5)["coverage"].item() == inside


@pytest.mark.parametrize(
    ("forecaster", "initial", "message"),
    [
        (lambda past, steps: [0, 0], 5, "1 finite forecasts"),
        (ARFIMA(np.arange(30.0) % 7), 5, "another series"),
        ("naive", 5, "function"),
        (max, 30, "nothing to forecast"),
    ],
)
def test_bad_forecasters_are_refused(forecaster, initial, message):
    with pytest.raises(ValueError, match=message):
        rolling_origin(np.arange(30.0), {"a": forecaster}, initial=initial)
