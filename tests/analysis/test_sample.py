import numpy as np
import pandas as pd
import pytest

from lmtools.analysis.sample import prepare
from lmtools.analysis.transforms import TRANSFORMS, apply_transform

UP, DOWN = 100 * np.log(2), 100 * np.log(0.25)
EXPECTED = {
    "none": [2, 4, 1],
    "log": [np.log(2), np.log(4), 0],
    "diff": [2, -3],
    "abs": [2, 4, 1],
    "square": [4, 16, 1],
    "returns": [UP, DOWN],
    "abs-returns": [UP, -DOWN],
    "squared-returns": [UP**2, DOWN**2],
}


@pytest.mark.parametrize("transform", TRANSFORMS)
def test_transforms(transform):
    result = apply_transform(pd.Series([2.0, 4.0, 1.0], index=[7, 8, 9]), transform)
    assert result.tolist() == pytest.approx(EXPECTED[transform])
    assert result.index[-1] == 9


def test_returns_of_returns_are_refused():
    with pytest.raises(ValueError, match="2 values of zero or less, the first at 1; if these"):
        apply_transform(pd.Series([0.5, -0.2, 0.0]), "abs-returns")


def test_a_gap_costs_one_return_and_is_reported():
    prices = pd.Series(np.exp(np.sin(np.arange(30.0))))
    prices[10] = np.nan
    sample = prepare(prices, transform="returns", missing="drop")
    assert sample.series[11] == pytest.approx(100 * (np.sin(11) - np.sin(9)))
    assert sample.facts()["Rows"] == "30, with 1 missing"
    assert sample.notes == ("Dropped 1 missing value.",)


@pytest.mark.parametrize(
    ("values", "cause"), [(np.arange(10.0), "too short"), (np.arange(30.0), "is constant")]
)
def test_series_without_information(values, cause):
    with pytest.raises(ValueError, match=cause):
        prepare(pd.Series(values), transform="diff")
