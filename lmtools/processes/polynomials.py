"""Lag polynomials, stored as coefficients of increasing powers of B with a leading 1."""

from collections.abc import Sequence

import numpy as np
from numba import njit

from lmtools._validation import FloatArray

Coefficients = Sequence[float] | FloatArray


def lag_polynomial(
    regular: Coefficients, seasonal: Coefficients, period: int, sign: float
) -> FloatArray:
    """Multiply out ``(1 + sign Σ regular_j B^j)(1 + sign Σ seasonal_j B^(j period))``."""
    first = np.array([1.0, *(sign * c for c in regular)])
    if not len(seasonal):
        return first
    second = np.zeros(len(seasonal) * period + 1)
    second[::period] = [1.0, *(sign * c for c in seasonal)]
    return np.convolve(first, second)


def from_partial(partial: Coefficients) -> list[float]:
    """The autoregressive coefficients that have these partial autocorrelations."""
    ar: list[float] = []
    for r in partial:
        ar = [a - r * b for a, b in zip(ar, reversed(ar), strict=True)] + [r]
    return ar


def is_stable(ar: Coefficients) -> bool:
    """Whether every root of ``1 - Σ ar_j z^j`` lies outside the unit circle (Schur-Cohn)."""
    rest = list(ar)
    while rest:
        r = rest.pop()
        if not abs(r) < 1.0 - 1e-14:
            return False
        rest = [(a + r * b) / (1 - r * r) for a, b in zip(rest, reversed(rest), strict=True)]
    return True


@njit(cache=True, nogil=True)
def divide_in_place(values: FloatArray, polynomial: FloatArray, start: int) -> None:
    """Run ``v[t] -= Σ polynomial[j] v[t - j]`` from ``start`` on, with zeros before time 0."""
    lags = [j for j in range(1, polynomial.size) if polynomial[j] != 0.0]
    for t in range(start, values.size):
        total = values[t]
        for j in lags:
            if j <= t:
                total -= polynomial[j] * values[t - j]
        # Subnormal numbers are slow, and a decaying recursion can settle on one.
        values[t] = 0.0 if abs(total) < 1e-290 else total


def divide(values: FloatArray, polynomial: FloatArray) -> FloatArray:
    """Apply the inverse filter ``1 / polynomial(B)`` to one series that is zero before time 0."""
    result = np.array(values, dtype=np.float64)
    if polynomial.size > 1:
        divide_in_place(result, polynomial, 0)
    return result


def cumulate(x: FloatArray, times: int, period: int = 1) -> FloatArray:
    """Apply ``(1 - B^period)^-times`` along the last axis, in place, with zeros before time 0."""
    for _ in range(times):
        for phase in range(min(period, x.shape[-1])):
            np.cumsum(x[..., phase::period], axis=-1, out=x[..., phase::period])
    return x
