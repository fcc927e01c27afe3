"""Exact autocovariances of a stationary SARFIMA process with unit innovation variance.

The fractional part obeys a recurrence in the lag. The ARMA part is applied to it as a
two-sided recursive filter, which needs no roots, so repeated roots are no special case.
"""

import math

import numpy as np
from numba import njit
from numpy.polynomial.polynomial import polyval

from lmtools._validation import FloatArray
from lmtools.processes.polynomials import divide_in_place

_LONGEST_RUN_IN = 16384


def sarfima_acovf(
    n: int, d: float, D: float, period: int, ar: FloatArray, ma: FloatArray
) -> FloatArray:
    """Lags ``0..n-1``; ``ar`` and ``ma`` are multiplied-out lag polynomials."""
    p, q = ar.size - 1, ma.size - 1
    run_in = _run_in(ar, _LONGEST_RUN_IN) if p and (d or D) else 0
    persistent = run_in == _LONGEST_RUN_IN
    length = max(n, p + 1, q + 1)
    if persistent:
        length = max(length, 2 * q + math.ceil((20 + abs(d) + abs(D)) * period))
    else:
        length += run_in

    acovf = _fractional_acovf(length + q, d, D, period)
    if q:
        two_sided = np.concatenate([acovf[q:0:-1], acovf])
        acovf = np.convolve(two_sided, np.convolve(ma, ma[::-1]), "valid")
    if not p:
        return acovf[:n]

    # cross[k] = Cov(ar(B) X_t, X_{t-k}) solves a recursion that is stable backwards in k.
    beyond = _distant_cross(length, d, D, period, ar, ma) if persistent else np.zeros(p)
    backwards = np.concatenate([beyond[::-1], acovf[::-1]])
    divide_in_place(backwards, ar, p)
    cross = backwards[::-1][: max(n, p + 1)].copy()
    cross[: p + 1] = _first_lags(ar, cross[: p + 1])
    divide_in_place(cross, ar, p + 1)
    return cross[:n]


def _fractional_acovf(n: int, d: float, D: float, period: int) -> FloatArray:
    acovf = np.zeros(max(n, period))
    if D == 0.0:
        acovf[0] = _noise_variance(d)
        _extend(acovf, 1, d, 0.0, 1)
    elif d == 0.0:
        acovf[::period] = _fractional_acovf(acovf[::period].size, D, 0.0, 1)
    else:
        known = period // 2 + 1
        acovf[:known] = _integrate_spectrum(known, d, D, period)
        _extend(acovf, known, d, D, period)
    return acovf[:n]


def _noise_variance(d: float) -> float:
    return math.exp(math.lgamma(1 - 2 * d) - 2 * math.lgamma(1 - d))


@njit(cache=True, nogil=True)
def _extend(acovf: FloatArray, start: int, d: float, D: float, s: int) -> None:
    """The spectrum w solves (1 - z^s) z w' = [d (1 + z)(1 - z^s)/(1 - z) + D s (1 + z^s)] w.

    Equating powers of z gives this recurrence, which is Hosking's when s = 1.
    """
    shift = d + D * s
    for k in range(start, acovf.size):
        between = 0.0
        for j in range(1, s):
            between += acovf[abs(k - j)]
        scale = 1.0 / (k - shift)
        acovf[k] = (k - s + shift) * scale * acovf[abs(k - s)] + 2 * d * scale * between


def _integrate_spectrum(n: int, d: float, D: float, s: int) -> FloatArray:
    """Gauss-Jacobi quadrature on the s pieces of [0, π], each with a pole at one end."""
    from scipy.special import roots_jacobi

    def rule(memory: float) -> tuple[FloatArray, FloatArray]:
        nodes, weights = roots_jacobi(16, 0.0, -2 * memory)
        offsets = (nodes + 1) * np.pi / (2 * s)
        # What is left of |2 sin(s t / 2)|^(-2D) once the rule has taken t^(-2 memory).
        smooth = (s * np.sinc(s * offsets / (2 * np.pi))) ** (-2 * D)
        return offsets, weights * (np.pi / (2 * s)) ** (1 - 2 * memory) * smooth

    first, first_weights = rule(d + D)
    first_weights *= np.sinc(first / (2 * np.pi)) ** (-2 * d)
    offsets, weights = rule(D)
    piece = np.arange(1, s)[:, None]
    rest = 2 * np.pi * ((piece + 1) // 2) / s + (-1.0) ** piece * offsets
    rest_weights = weights * (2 * np.sin(rest / 2)) ** (-2 * d)
    cosines = np.cos(np.outer(np.arange(n), np.append(first, rest)))
    return cosines @ np.append(first_weights, rest_weights) / np.pi


@njit(cache=True, nogil=True)
def _run_in(ar: FloatArray, longest: int) -> int:
    """The number of lags after which the impulse response of ``1 / ar`` is lost in rounding."""
    response = np.empty(longest)
    response[0] = 1.0
    quiet = 0
    for t in range(1, longest):
        total = 0.0
        for j in range(1, min(ar.size, t + 1)):
            total -= ar[j] * response[t - j]
        response[t] = total
        quiet = quiet + 1 if abs(total) < 1e-18 else 0
        if quiet >= ar.size:
            return t
    return longest


def _distant_cross(
    start: int, d: float, D: float, s: int, ar: FloatArray, ma: FloatArray
) -> FloatArray:
    """The cross-covariances at lags ``start..start+p-1``, for roots too slow to run in.

    Their Fourier integral is folded onto the branch cuts, the radii z = ζ exp(-u) to each
    pole ζ. The trapezoidal rule in ln u is then exact to rounding wherever the roots lie.
    """
    step = 0.2
    u = np.exp(np.arange(math.log(90 / start), -65.0, -step))
    lags = np.arange(start, start + ar.size - 1)
    cross = np.zeros(lags.size)
    for j in range(s // 2 + 1 if D else 1):
        angle, memory = 2 * np.pi * j / s, D if j else d + D
        z = np.exp((1j * angle - u).astype(np.clongdouble))
        density = polyval(z, ma) * polyval(1 / z, ma) / polyval(z, ar)
        regular = ((1 - z) * (1 - 1 / z)) if j else (2 * np.sinh(u / 2)) ** 2
        terms = density * regular**-d * (2 * np.sinh(s * u / 2)) ** (-2 * D) * u * step
        # Past the last node the terms form a geometric series.
        terms[-1] /= -math.expm1(-step * (1 - 2 * memory))
        integral = np.exp(np.outer(lags, 1j * angle - u)) @ terms.astype(np.complex128)
        mirrors = 2 if 0 < 2 * j < s else 1
        cross += mirrors * math.sin(math.pi * memory) / math.pi * integral.real
    return cross


def _first_lags(ar: FloatArray, cross: FloatArray) -> FloatArray:
    """Solve ``Σ_j ar[j] γ(|k - j|) = cross[k]`` for γ(0), ..., γ(p)."""
    if ar.size == 2:
        phi = -ar[1]
        variance = (cross[0] + phi * cross[1]) / ((1 - phi) * (1 + phi))
        return np.array([variance, cross[1] + phi * variance])
    k = np.arange(ar.size)
    system = np.zeros((ar.size, ar.size), dtype=np.longdouble)
    for j in np.flatnonzero(ar):
        system[k, abs(k - j)] += ar[j]
    # Clustered roots make the system ill-conditioned; refinement wins the digits back.
    inverse = np.linalg.inv(system.astype(np.float64))
    solution = inverse @ cross
    for _ in range(2):
        solution += inverse @ (cross - system @ solution).astype(np.float64)
    return solution
