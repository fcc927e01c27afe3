"""Checks of input that the volatility models share."""

import warnings
from typing import Any

import numpy as np

from lmtools._validation import FloatArray, as_count
from lmtools.exceptions import DataWarning

MIN_LENGTH = 50


def warn_if_prices(returns: FloatArray, stacklevel: int) -> None:
    """Returns change sign and are nearly uncorrelated; prices and log prices are neither."""
    centred = np.atleast_2d(returns - returns.mean(axis=-1, keepdims=True))
    lagged = np.einsum("ij,ij->i", centred[:, 1:], centred[:, :-1])
    correlation = lagged / np.einsum("ij,ij->i", centred, centred)
    for row in np.flatnonzero(correlation > 0.5):
        if correlation[row] > 0.9 or np.atleast_2d(returns)[row].min() > 0:
            which = "the series" if len(centred) == 1 else f"row {row} of the batch"
            warnings.warn(
                f"{which} looks like prices, not returns (lag-1 autocorrelation "
                f"{correlation[row]:.2f}); pass np.log(prices).diff().dropna()",
                DataWarning,
                stacklevel=stacklevel + 1,
            )
            return


def check_scale(scale: FloatArray | float, name: str = "the return series") -> None:
    """The covariance of omega has the fourth power of the scale, which must not overflow."""
    if not np.all((scale > 1e-60) & (scale < 1e60)):
        raise ValueError(f"the size of {name} is beyond floating point; rescale it")


def as_switch(value: Any, name: str) -> bool:
    if not (np.ndim(value) == 0 and value in (True, False)):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def as_order(value: object, name: str) -> int:
    """The order of a polynomial that has at most one lag."""
    if as_count(value, name, minimum=0) > 1:
        raise ValueError(f"{name} must be 0 or 1 in this model, not {value}")
    return int(value)  # type: ignore[call-overload]
