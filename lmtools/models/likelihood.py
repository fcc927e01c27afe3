"""The criteria that a fit minimises, each with its gradient, for many points at once.

A criterion is minus a log-likelihood, with the regression coefficients and the innovation
variance profiled out. ``owners`` says which series of the sample each point belongs to.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lmtools._validation import FloatArray
from lmtools.models.parameters import MARGIN, ParameterSpace
from lmtools.models.sample import Sample
from lmtools.models.starts import WhittleSurface
from lmtools.models.toeplitz_inverse import ToeplitzInverse
from lmtools.processes.autocovariance import sarfima_acovf
from lmtools.processes.polynomials import causal_filter, power_series

Criterion = Callable[[FloatArray, np.ndarray], tuple[FloatArray, FloatArray]]

_CACHED_VALUES = 2**14


class Profile(NamedTuple):
    """Generalised least squares at each vector.

    ``shifts`` are the coefficients on the sample's basis, and ``gram / sigma2`` is their
    information. ``weights`` are T⁻¹ times the residuals, over the innovations' deviation.
    """

    values: FloatArray
    shifts: FloatArray
    gram: FloatArray
    sigma2: FloatArray
    weights: FloatArray
    inverse: ToeplitzInverse


def make_criterion(method: str, space: ParameterSpace, sample: Sample) -> Criterion:
    """The criterion of ``"ml"``, ``"whittle"`` or ``"css"``."""
    if method == "whittle":
        surface = WhittleSurface(space, sample, pooled=False)
        return lambda points, owners: surface.terms(points, owners)[:2]
    evaluate = _exact if method == "ml" else _sum_of_squares
    rows = max(_CACHED_VALUES // sample.n, 1)

    def criterion(points: FloatArray, owners: np.ndarray) -> tuple[FloatArray, FloatArray]:
        values, gradients = np.empty(len(points)), np.empty(points.shape)
        with np.errstate(all="ignore"):
            for start in range(0, len(points), rows):
                block = slice(start, start + rows)
                series = sample.series[owners[block]]
                values[block], gradients[block] = evaluate(space, sample, points[block], series)
        values[~np.isfinite(values + gradients.sum(axis=1))] = np.inf
        return values, gradients

    return criterion


def profile_at(space: ParameterSpace, sample: Sample, vector: FloatArray) -> Profile:
    """The exact likelihood of a sample of one series."""
    return _profile(sample, _acovf(space, sample, vector)[None], sample.series)


def observed_information(
    method: str, space: ParameterSpace, sample: Sample, point: FloatArray
) -> FloatArray:
    """The Hessian of a criterion, for a sample of one series; NaN where it cannot be computed."""
    steps = 1e-3 * np.minimum(np.abs(room_to_edge(space, sample, point)), 0.3)
    if method == "ml":
        with np.errstate(all="ignore"):
            hessian = _exact_hessian(space, sample, point, steps)
    else:
        stencil = point + np.vstack([np.diag(steps), -np.diag(steps)])
        criterion = make_criterion(method, space, sample)
        values, gradients = criterion(stencil, np.zeros(len(stencil), dtype=np.intp))
        gradients[np.isinf(values)] = np.nan
        hessian = np.subtract(*np.split(gradients, 2)) / (2 * steps[:, None])
    return (hessian + hessian.T) / 2


def room_to_edge(space: ParameterSpace, sample: Sample, points: FloatArray) -> FloatArray:
    """The signed distance of each coordinate from the nearer edge of stationarity."""
    lower, upper = space.box(sample.differences)
    lower[: space.memories] = -np.inf
    above, below = upper + MARGIN - points, points - lower + MARGIN
    return np.where(above < below, above, -below)


def _acovf(space: ParameterSpace, sample: Sample, vector: FloatArray) -> FloatArray:
    try:
        if space.admits(vector):
            return sarfima_acovf(sample.n, *space.stationary_part(vector, sample.differences))
    except np.linalg.LinAlgError:
        pass
    return np.full(sample.n, np.nan)


def _profile(sample: Sample, acovf: FloatArray, series: FloatArray) -> Profile:
    inverse, basis = ToeplitzInverse(acovf), sample.basis
    if sample.has_only_a_mean:
        solved = basis[0, 0] * inverse.solve_ones()[:, None]
    else:
        solved = inverse.solve(basis[None])
    gram, moments = solved @ basis.T, solved @ series[:, :, None]
    shifts = (moments / gram if len(basis) == 1 else np.linalg.solve(gram, moments))[:, :, 0]
    residuals = series - np.dot(shifts, basis)
    weights = inverse.solve(residuals[:, None])[:, 0]
    squares = np.einsum("ij,ij->i", weights, residuals)
    values, sigma2 = _gaussian(sample, squares)
    weights /= np.sqrt(sigma2)[:, None]
    return Profile(values + inverse.log_det / 2, shifts, gram, sigma2, weights, inverse)


def _gaussian(sample: Sample, squares: FloatArray) -> tuple[FloatArray, FloatArray]:
    sigma2 = squares / sample.n if sample.sigma2 is None else np.full_like(squares, sample.sigma2)
    return (sample.n * np.log(2 * np.pi * sigma2) + squares / sigma2) / 2, sigma2


def _exact(
    space: ParameterSpace, sample: Sample, points: FloatArray, series: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """The derivative in each autocovariance is exact, and costs no further factorisation.

    Only the autocovariances are differenced. A one-sided difference suffices, because its error
    is weighted by a derivative whose expectation vanishes at the maximum.
    """
    steps = -1e-5 * np.clip(room_to_edge(space, sample, points), -0.1, 0.1)
    stencil = points[:, None] + np.eye(space.size + 1, space.size, -1) * steps[:, None]
    acovf = np.array([[_acovf(space, sample, v) for v in row] for row in space.vectors(stencil)])
    values, slopes = _slopes(sample, acovf[:, 0], series)
    return values, ((acovf[:, 1:] - acovf[:, :1]) @ slopes[:, :, None])[:, :, 0] / steps


def _slopes(sample: Sample, acovf: FloatArray, series: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The criterion, and its derivative in the autocovariance at each lag."""
    fit = _profile(sample, acovf, series)
    slopes = fit.inverse.diagonal_sums(fit.weights)
    slopes[:, 0] /= 2
    return fit.values, slopes


def _exact_hessian(
    space: ParameterSpace, sample: Sample, point: FloatArray, steps: FloatArray
) -> FloatArray:
    """The chain rule through the autocovariances needs one factorisation for each coordinate."""
    size, axes = space.size, np.diag(steps)
    first, second = np.triu_indices(size, 1)
    moves = np.vstack([axes, axes[first] + axes[second]])
    stencil = point + np.vstack([np.zeros(size), moves, -moves])
    acovf = np.array([_acovf(space, sample, vector) for vector in space.vectors(stencil)])
    centre, ahead, behind = acovf[:1], acovf[1 : len(moves) + 1], acovf[len(moves) + 1 :]
    tangents, share = (ahead[:size] - behind[:size]) / 2, 0.01
    values, slopes = _slopes(sample, np.vstack([centre, centre + share * tangents]), sample.series)
    bends = (ahead + behind - 2 * centre) @ slopes[0]
    hessian = (slopes[1:] - slopes[0]) @ tangents.T / share + np.diag(bends[:size])
    hessian[first, second] += bends[size:] - bends[first] - bends[second]
    return hessian / np.outer(steps, steps) * (1 if np.isfinite(values).all() else np.nan)


def _sum_of_squares(
    space: ParameterSpace, sample: Sample, points: FloatArray, series: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Residuals come from the AR(∞) filter, with zeros before the sample."""

    def weights(vector: FloatArray) -> FloatArray:
        if not space.admits(vector):
            return np.full(sample.n, np.nan)
        return power_series(sample.n, *space.stationary_part(vector, sample.differences))

    offsets = 1e-7 * np.eye(space.size + 1, space.size, -1)
    filters = np.array(
        [[weights(v) for v in row] for row in space.vectors(points[:, None] + offsets)]
    )
    filtered = causal_filter(series[:, None], filters[:, :1])
    basis = causal_filter(sample.basis, filters[:, :1])
    shifts = np.linalg.solve(basis @ basis.mT, basis @ filtered.mT).mT
    errors = filtered - shifts @ basis
    values, sigma2 = _gaussian(sample, np.sum(errors[:, 0] ** 2, axis=1))
    residuals = series[:, None] - shifts @ sample.basis
    slopes = causal_filter(residuals, (filters[:, 1:] - filters[:, :1]) / 1e-7)
    return values, np.sum(slopes * errors, axis=2) / sigma2[:, None]
