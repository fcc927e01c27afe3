import dataclasses

import numpy as np
import pytest

from lmtools.estimators import MemoryEstimate, gph
from lmtools.estimators.result import make_estimate
from lmtools.exceptions import ConvergenceWarning


def test_interval_uses_normal_quantiles():
    estimate = MemoryEstimate(0.3, 0.1, "GPH", 100, 10)
    assert estimate.conf_int() == pytest.approx((0.3 - 0.1959964, 0.3 + 0.1959964))
    assert estimate.conf_int(alpha=0.1)[1] == pytest.approx(0.3 + 0.1644854)
    assert estimate.hurst == 0.8


def test_interval_needs_a_level_and_a_standard_error():
    with pytest.raises(ValueError, match="between 0 and 1"):
        MemoryEstimate(0.3, 0.1, "GPH", 100, 10).conf_int(95)
    with pytest.raises(ValueError, match="R/S has no standard error"):
        MemoryEstimate(0.3, None, "R/S", 100, 3).conf_int()


def test_result_is_immutable():
    estimate = gph(np.random.default_rng(0).standard_normal((2, 50)))
    with pytest.raises(dataclasses.FrozenInstanceError):
        estimate.d = 0
    with pytest.raises(ValueError, match="read-only"):
        estimate.d[0] = 0


def test_stalled_search_is_flagged_counted_and_printed():
    converged = np.array([True, False])
    with pytest.warns(ConvergenceWarning, match="1 of 2 series"):
        estimate = make_estimate(
            np.array([0.1, 0.3]), 0.1, single=False, method="A<b>", n=9, m=3, converged=converged
        )
    assert repr(estimate) == "A<b>, n = 9, m = 3: 2 series, mean d = 0.2000 (sd 0.1000), 1 flagged"
    assert "A&lt;b&gt;" in estimate._repr_html_()
