import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from lmtools import gph
from lmtools.analysis import figures

VALUES = np.random.default_rng(1).normal(size=60)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("0001-01-01", periods=60, freq="D", unit="us"),
        pd.period_range("1990-01", periods=60, freq="M"),
        pd.Index(np.arange(60) / 10),
    ],
)
def test_the_forecast_is_drawn_after_the_data(analyse, index):
    analysis = analyse(pd.Series(VALUES, index), horizon=1)
    figure = figures.forecast(analysis, analysis.model)
    figure.canvas.draw()
    past, future = (line.get_xydata() for line in figure.axes[0].lines)
    np.testing.assert_allclose(past[:, 1], VALUES)
    assert future[0, 0] > past[-1, 0]
    plt.close(figure)


def test_the_bandwidth_curve_holds_the_estimates(analyse):
    figure = figures.bandwidth(analyse(VALUES))
    curve = figure.axes[0].lines[1].get_xydata()
    assert curve[:, 1].tolist() == pytest.approx([gph(VALUES, m=int(m)).d for m in curve[:, 0]])
    plt.close(figure)
