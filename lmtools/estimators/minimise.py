"""Newton's method within bounds, for many small problems at once."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lmtools._validation import FloatArray

Rows = NDArray[np.intp]


class Minimum(NamedTuple):
    """The solution of each problem, whether it is on a bound, and whether the search ended."""

    x: FloatArray
    on_bound: NDArray[np.bool_]
    converged: NDArray[np.bool_]


def minimise_scalar(
    derivatives: Callable[[FloatArray, Rows], tuple[FloatArray, FloatArray]],
    start: FloatArray,
    lower: ArrayLike,
    upper: ArrayLike,
    *,
    tolerance: float = 1e-8,
    max_steps: int = 100,
) -> Minimum:
    """Find a local minimum in one variable for each element of ``start``.

    ``derivatives(x, rows)`` gives the slope and the curvature of the unfinished problems
    ``rows`` at ``x``. The sign of the slope narrows a bracket, and bisection replaces a Newton
    step that leaves the bracket or fails to shrink, so the curvature may be approximate.
    """
    floor = np.broadcast_to(np.asarray(lower, float), start.shape)
    ceiling = np.broadcast_to(np.asarray(upper, float), start.shape)
    x = np.clip(start, floor, ceiling)
    left, right = np.full_like(x, -np.inf), np.full_like(x, np.inf)
    last_steps = np.full((2, x.size), np.inf)
    rows = np.arange(x.size)
    for _ in range(max_steps):
        here = x[rows]
        slope, curvature = derivatives(here, rows)
        a = left[rows] = np.where(slope < 0, here, left[rows])
        b = right[rows] = np.where(slope > 0, here, right[rows])
        newton = np.clip(here - slope / np.maximum(curvature, 1e-12), floor[rows], ceiling[rows])
        step = np.abs(newton - here)
        trusted = (a < newton) & (newton < b) & (step <= last_steps[0, rows] / 2)
        # A bound that has not been tried yet stands in for the open end of the bracket.
        middle = np.where(slope < 0, ceiling[rows], floor[rows])
        closed = np.isfinite(a) & np.isfinite(b)
        middle[closed] = (a[closed] + b[closed]) / 2
        x[rows] = np.where(trusted | (step <= tolerance), newton, middle)
        last_steps[:, rows] = last_steps[1, rows], np.abs(x[rows] - here)
        rows = rows[last_steps[1, rows] > tolerance]
        if not rows.size:
            break
    converged = np.ones(x.size, bool)
    converged[rows] = False
    return Minimum(x, (x <= floor) | (x >= ceiling), converged)


def minimise_in_box(
    objective: Callable[[FloatArray, Rows], tuple[FloatArray, FloatArray, FloatArray]],
    start: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    *,
    max_steps: int = 200,
) -> tuple[Minimum, FloatArray]:
    """Find a local minimum from each row of ``start``; also return the values there.

    ``objective(x, rows)`` gives the value, gradient and Hessian of the problems ``rows``.
    Steps are projected on the box and cut back until the value falls. Variables should have a
    scale near one. One whose two bounds are equal is held fixed and never counts as on a bound.
    """
    x = np.clip(start, lower, upper)
    rows = np.arange(len(x))
    value, gradient, hessian = objective(x, rows)
    radius = np.full(len(x), 0.25)
    for _ in range(max_steps):
        step = _newton_step(x[rows], gradient[rows], hessian[rows], lower, upper)
        # Below this gain the value cannot tell the points apart, but the step is still exact.
        finished = -np.sum(step * gradient[rows], axis=1) < 1e-13
        length = np.abs(step).max(axis=1)
        polish = finished & (length < 1e-4)
        x[rows[polish]] = np.clip(x[rows[polish]] + step[polish], lower, upper)
        going = ~finished & (radius[rows] > 1e-12)
        rows, step, length = rows[going], step[going], length[going]
        if not rows.size:
            break
        taken = np.minimum(length, radius[rows])
        trial = np.clip(x[rows] + step * (taken / length)[:, None], lower, upper)
        new_value, new_gradient, new_hessian = objective(trial, rows)
        fell = new_value < value[rows]
        moved = rows[fell]
        x[moved], value[moved] = trial[fell], new_value[fell]
        gradient[moved], hessian[moved] = new_gradient[fell], new_hessian[fell]
        radius[rows] = np.where(fell, np.clip(2 * taken, radius[rows], 0.5), taken / 3)
    converged = np.ones(len(x), bool)
    converged[rows] = False
    on_bound = np.count_nonzero(((x <= lower) | (x >= upper)) & (lower < upper), axis=1) > 0
    return Minimum(x, on_bound, converged), value


def best_of_each(values: FloatArray, owners: Rows) -> Rows:
    """For each owner in turn, the position of the lowest of its values."""
    ranked = np.lexsort((values, owners))
    return ranked[np.unique(owners[ranked], return_index=True)[1]]


def _newton_step(
    x: FloatArray, gradient: FloatArray, hessian: FloatArray, lower: FloatArray, upper: FloatArray
) -> FloatArray:
    """A descent step in the variables that no bound holds back."""

    def leaves(direction: FloatArray) -> NDArray[np.bool_]:
        return ((x <= lower) & (direction <= 0)) | ((x >= upper) & (direction >= 0))

    def solve(free: NDArray[np.bool_], rows: Rows | slice) -> FloatArray:
        both = free[:, :, None] & free[:, None, :]
        curvatures, axes = np.linalg.eigh(np.where(both, hessian[rows], np.eye(x.shape[1])))
        # Taking absolute curvatures turns a saddle into a direction of descent.
        along = np.einsum("rij,ri->rj", axes, gradient[rows] * free)
        along /= np.maximum(np.abs(curvatures), 1e-9)
        return -np.einsum("rij,rj->ri", axes, along) * free

    held = leaves(-gradient)
    step = solve(~held, slice(None))
    blocked = leaves(step) & ~held
    again = np.flatnonzero(blocked.any(axis=1))
    if again.size:
        step[again] = solve(~(held | blocked)[again], again)
    return step
