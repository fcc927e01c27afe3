"""Straight lines through many rows at once, by least squares or least absolute deviations."""

import numpy as np

from lmtools._validation import FloatArray, check_choice


def slope_weights(x: FloatArray, weights: FloatArray | None = None) -> FloatArray:
    """The vector ``a`` for which ``y @ a`` is the (weighted) least-squares slope of y on x.

    With independent errors of variance v, the slope has the variance ``v * (a @ a)``.
    """
    weighted = (x - np.average(x, weights=weights)) * (1 if weights is None else weights)
    return weighted / (weighted @ (x - x.mean()))


def fit_slope(x: FloatArray, y: FloatArray, regression: str = "ols") -> FloatArray:
    """The slope, with an intercept, of each row of ``y`` on ``x``; NaN for a row that has NaN."""
    check_choice(regression, "regression", ("ols", "lad"))
    slope = y @ slope_weights(x)
    if regression == "lad":
        defined = np.isfinite(slope)
        slope[defined] = _lad_slope(x - x.mean(), y[defined], slope[defined])
    return slope


def _lad_slope(x: FloatArray, y: FloatArray, start: FloatArray) -> FloatArray:
    """Minimise the absolute deviations by cutting planes, in O(len(x)) a step.

    With the intercept at the median residual, the loss is convex and piecewise linear in the
    slope. The tangents at the ends of a bracket meet at the next trial, which becomes one of
    the ends. When the loss there lies on the tangents, it is the exact minimum.
    """
    half = x.size // 2
    signs = np.zeros(x.size)
    signs[:half], signs[-half:] = -1, 1

    def tangent(slope: FloatArray, rows: FloatArray) -> FloatArray:
        residuals = rows - slope[:, None] * x
        order = np.argpartition(residuals, half, axis=1)
        loss = np.take_along_axis(residuals, order, axis=1) @ signs
        return np.stack([slope, loss, -(x[order] @ signs)])

    spread = np.abs(x - np.median(x)).sum()
    first = tangent(start, y)
    # By the triangle inequality, the loss this far from the start exceeds the loss at the start.
    reach = 2 * first[1] / spread + 1e-6
    falling = first[2] < 0
    second = tangent(start + np.where(falling, reach, -reach), y)
    left, right = np.where(falling, first, second), np.where(falling, second, first)
    best = start.copy()
    active = np.flatnonzero(np.abs(first[2]) > 1e-12 * spread)
    while active.size:
        (a, loss_a, rate_a), (b, loss_b, rate_b) = left[:, active], right[:, active]
        step = np.clip((loss_b - loss_a - rate_b * (b - a)) / (rate_a - rate_b), 0, b - a)
        trial = tangent(a + step, y[active])
        best[active], loss, rate = trial
        left[:, active[rate < 0]] = trial[:, rate < 0]
        right[:, active[rate >= 0]] = trial[:, rate >= 0]
        gap = loss - (loss_a + rate_a * step)
        inside = (a < trial[0]) & (trial[0] < b)
        active = active[inside & (gap > 1e-14 * loss) & (np.abs(rate) > 1e-12 * spread)]
    return best
