"""Checks of input that the volatility models share."""

import warnings

import numpy as np

from lmtools._validation import FloatArray, as_count
from lmtools.exceptions import DataWarning

MIN_LENGTH = 50


def warn_if_prices(series: FloatArray, stacklevel: int) -> None:
    """Returns change sign and are nearly uncorrelated; prices and log prices are neither."""
    centred = series - series.mean()
    centred /= np.abs(centred).max()
    correlation = centred[1:] @ centred[:-1] / (centred @ centred)
    if correlation > 0.9 or (correlation > 0.5 and series.min() > 0):
        warnings.warn(
            f"the series looks like prices, not returns (lag-1 autocorrelation {correlation:.2f}); "
            "pass np.log(prices).diff().dropna()",
            DataWarning,
            stacklevel=stacklevel + 1,
        )


def as_order(value: object, name: str) -> int:
    """The order of a polynomial that has at most one lag."""
    if as_count(value, name, minimum=0) > 1:
        raise ValueError(f"{name} must be 0 or 1 in this model, not {value}")
    return int(value)  # type: ignore[call-overload]
