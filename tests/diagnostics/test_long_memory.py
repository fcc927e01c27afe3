import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import lmtools as lm
from lmtools.diagnostics.long_memory import bridge_range_tails

NILE = lm.datasets.nile_minima().to_numpy()
TESTS = [lm.rescaled_range_test, lm.lo_test, lm.gph_test]


def test_limit_law_has_los_critical_values():
    below, above = bridge_range_tails(np.array([0.809, 1.862]))
    assert (below[0], above[1]) == pytest.approx((0.025, 0.025), abs=2e-4)


@pytest.mark.parametrize("v", [0.25, 0.7, 0.999, 1.0, 2.0, 6.0])
def test_both_tails_keep_their_digits(v):
    with mpmath.workdps(60):
        squares = [(k * mpmath.mpf(v)) ** 2 for k in range(1, 60)]
        above = 2 * sum((4 * s - 1) * mpmath.exp(-2 * s) for s in squares)
        expected = [float(1 - above), float(above)]
    assert_allclose(np.ravel(bridge_range_tails(np.array([v]))), expected, rtol=1e-10)


@pytest.mark.parametrize("lags", [0, 5, "auto"])
def test_lo_statistic_is_its_definition(lags):
    y = NILE - NILE.mean()
    rho = y[1:] @ y[:-1] / (y @ y)
    q = (
        int((1.5 * 663) ** (1 / 3) * (2 * rho / (1 - rho**2)) ** (2 / 3))
        if lags == "auto"
        else lags
    )
    total = y @ y + 2 * sum((1 - k / (q + 1)) * y[k:] @ y[:-k] for k in range(1, q + 1))
    assert lm.lo_test(NILE, lags).statistic == pytest.approx(np.ptp(y.cumsum()) / np.sqrt(total))


def test_classical_test_is_los_without_lags():
    assert lm.rescaled_range_test(NILE).statistic == pytest.approx(lm.lo_test(NILE, 0).statistic)


def test_gph_statistic_follows_from_r_fracdiff():
    assert lm.gph_test(NILE, d=1).statistic == pytest.approx((0.503829 - 1) / 0.157017, abs=2e-5)


@pytest.mark.parametrize("test", TESTS)
def test_size_and_power(test):
    noise = np.random.default_rng(0).standard_normal((1000, 2000))
    assert 0.03 < np.mean(test(noise).pvalue < 0.05) < 0.075
    persistent, antipersistent = (lm.fracdiff(noise[:100], d) for d in (-0.4, 0.4))
    assert np.mean(test(persistent, alternative="greater").pvalue < 0.05) > 0.9
    assert np.mean(test(persistent, alternative="less").pvalue < 0.05) == 0
    assert np.mean(test(antipersistent, alternative="less").pvalue < 0.05) > 0.9


def test_only_los_test_allows_for_short_memory():
    x = lm.ARFIMAProcess(d=0, ar=[0.6]).simulate(1000, size=400, rng=0)
    assert np.mean(lm.rescaled_range_test(x).pvalue < 0.05) > 0.7
    assert np.mean(lm.lo_test(x, "auto").pvalue < 0.05) < 0.1


@pytest.mark.parametrize("test", TESTS)
def test_units_do_not_matter_and_a_batch_has_a_row_each(test):
    result = test([NILE * 1e-200, 1e12 - NILE])
    assert_allclose(result.statistic, test(NILE).statistic)
    assert "2 of 2 series reject" in repr(result)
    assert result.null in result._repr_html_()


@pytest.mark.parametrize(
    "options", [{"lags": 663}, {"lags": -1}, {"lags": "x"}, {"alternative": 1}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        lm.lo_test(NILE, **options)
