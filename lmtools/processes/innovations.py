"""Innovations with mean 0 and variance 1."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from lmtools._validation import FloatArray, as_batch, as_finite, check_choice

Innovations = str | Callable[[np.random.Generator, tuple[int, int]], ArrayLike] | ArrayLike

_LEAST_DF = {"t": 2.0, "chi2": 0.0}


def draw_innovations(
    innovations: Innovations, df: float | None, shape: tuple[int, int], rng: np.random.Generator
) -> FloatArray:
    """Draw from a named law, call the user's sampler, or check the user's array."""
    if df is not None and not (isinstance(innovations, str) and innovations in _LEAST_DF):
        raise ValueError("df applies only to innovations='t' or 'chi2'; leave it out")
    if isinstance(innovations, str):
        return _named(innovations, df, shape, rng)
    given = innovations(rng, shape) if callable(innovations) else innovations
    values, _ = as_batch(given, min_length=1, allow_constant=True, name="innovations")
    if values.shape != shape:
        raise ValueError(
            f"innovations have shape {values.shape}, but size and n ask for {shape}; "
            "pass one innovation for each value to simulate"
        )
    return values


def _named(
    name: str, df: float | None, shape: tuple[int, int], rng: np.random.Generator
) -> FloatArray:
    check_choice(name, "innovations", ("gaussian", "uniform", "exponential", "t", "chi2"))
    if name == "gaussian":
        return rng.standard_normal(shape)
    if name == "uniform":
        return rng.uniform(-np.sqrt(3), np.sqrt(3), shape)
    if name == "exponential":
        return rng.standard_exponential(shape) - 1.0
    if df is None or as_finite(df, "df") <= _LEAST_DF[name]:
        raise ValueError(
            f"innovations={name!r} need df above {_LEAST_DF[name]:g} to be scaled to variance 1, "
            f"not df={df}; for other laws pass a function of (rng, shape)"
        )
    if name == "t":
        return rng.standard_t(df, shape) * np.sqrt((df - 2) / df)
    return (rng.chisquare(df, shape) - df) / np.sqrt(2 * df)
