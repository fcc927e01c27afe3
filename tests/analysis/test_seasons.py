import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from lmtools import datasets
from lmtools.analysis.seasons import choose_period, seasonality_pvalue


def test_the_f_test_matches_statsmodels():
    y = pd.Series(np.random.default_rng(1).normal(size=90).cumsum())
    plain = pd.DataFrame({"c": 1, "t": y.index, **{k: y.shift(k) for k in (1, 2, 3)}})[3:]
    dummies = pd.get_dummies(y.index % 4, drop_first=True, dtype=float, prefix="s")[3:]
    small, large = (sm.OLS(y[3:], x).fit() for x in (plain, plain.join(dummies)))
    assert seasonality_pvalue(y.to_numpy(), 4) == pytest.approx(large.compare_f_test(small)[1])


def test_a_season_needs_both_a_calendar_and_evidence():
    deaths = datasets.us_accidental_deaths()
    assert choose_period(deaths, None) == 12
    assert choose_period(deaths, 1) is None
    assert choose_period(deaths.reset_index(drop=True), None) is None
    assert choose_period(deaths.drop(deaths.index[30]), None) is None
    assert choose_period(datasets.uk_short_rate(), None) is None
    with pytest.raises(ValueError, match="at least 150 observations"):
        choose_period(deaths, 50)
