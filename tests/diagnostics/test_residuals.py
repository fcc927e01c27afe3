import numpy as np
import pytest
from scipy import stats

from lmtools.diagnostics import residual_diagnostics


def ljung_box(x, lags):
    x, n = x - x.mean(), x.size
    return n * (n + 2) * sum((x[k:] @ x[:-k] / (x @ x)) ** 2 / (n - k) for k in range(1, lags + 1))


def test_statistics_follow_their_formulas():
    x = np.random.default_rng(1).standard_t(6, 400)
    table = residual_diagnostics(x, lags=5, model_df=2)
    z = (x - x.mean()) / x.std()
    lagged = np.column_stack([x[5 - k : -k] ** 2 for k in range(1, 6)] + [np.ones(395)])
    unexplained = np.linalg.lstsq(lagged, x[5:] ** 2)[1][0]
    expected = [
        400 / 6 * (np.mean(z**3) ** 2 + (np.mean(z**4) - 3) ** 2 / 4),
        stats.shapiro(x).statistic,
        ljung_box(x, 5),
        ljung_box(x**2, 5),
        395 - unexplained / np.var(x[5:] ** 2),
    ]
    np.testing.assert_allclose(table["statistic"], expected, rtol=1e-8)
    assert table.loc["Ljung-Box", "pvalue"] == pytest.approx(stats.chi2.sf(expected[2], 3))
    assert table.loc["Ljung-Box (squares)", "df"] == 5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e-120, 1e120])
def test_units_do_not_matter(scale):
    x = np.random.default_rng(2).standard_normal(5100)
    np.testing.assert_allclose(residual_diagnostics(x * scale), residual_diagnostics(x), rtol=1e-6)


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.arange(20.0), {}, "lags=9"),
        (np.arange(50.0), {"lags": 2, "model_df": 2}, "exceed model_df"),
        (np.tile([1.0, -1.0], 30), {}, "squared residuals are constant"),
        (np.r_[np.nan, np.arange(50.0)], {}, "position 0"),
    ],
)
def test_bad_input(x, options, message):
    with pytest.raises(ValueError, match=message):
        residual_diagnostics(x, **options)
