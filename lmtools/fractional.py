"""The fractional difference filter."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from lmtools._validation import FloatArray, as_batch, as_count

__all__ = ["fracdiff", "fracdiff_weights"]

# Past this order the weights of a long series overflow.
_LARGEST_ORDER = 20


def fracdiff_weights(d: ArrayLike, n: int) -> FloatArray:
    r"""The first ``n`` coefficients of :math:`(1 - B)^d`.

    They obey :math:`\pi_0 = 1` and :math:`\pi_k = \pi_{k-1} (k - 1 - d) / k`.

    Parameters
    ----------
    d : float or array_like
        Order of differencing. Several orders give one row each.
    n : int
        Number of coefficients.

    Examples
    --------
    >>> fracdiff_weights(0.5, 4).tolist()
    [1.0, -0.5, -0.125, -0.0625]
    """
    orders = _as_orders(d)
    k = np.arange(1, as_count(n, "n"))
    weights = np.ones((*orders.shape, n))
    np.cumprod((k - 1 - orders[..., None]) / k, axis=-1, out=weights[..., 1:])
    return weights


def fracdiff(x: ArrayLike, d: ArrayLike) -> FloatArray:
    r"""Apply :math:`(1 - B)^d` by FFT, taking values before the sample as zero.

    .. math:: y_t = \sum_{k=0}^{t} \pi_k x_{t-k}, \qquad t = 0, \dots, n - 1.

    A negative ``d`` integrates, and ``fracdiff(fracdiff(x, d), -d)`` gives ``x`` back. The mean
    is kept: subtract it first if the series does not vary around zero.

    Parameters
    ----------
    x : array_like
        One series or a ``(replications, n)`` array.
    d : float or array_like
        Order of differencing, or one order for each row of a batch.

    Returns
    -------
    ndarray
        The filtered values, in the shape of ``x``.

    Examples
    --------
    >>> fracdiff([1, 3, 6, 10], 1).tolist()
    [1.0, 2.0, 3.0, 4.0]
    """
    batch, single = as_batch(x, min_length=1, allow_constant=True)
    orders = _as_orders(d)
    rows, n = batch.shape
    if orders.shape not in ((), (rows,)):
        raise ValueError(f"d holds {orders.size} orders for {rows} series; pass one, or one a row")
    # Whole differences and sums are taken directly. Weights that grow with the lag would let
    # the FFT's rounding error swamp the first values.
    whole = np.broadcast_to(np.round(orders), rows)
    fraction = orders - np.round(orders)
    filtered = batch.copy()
    for step in range(int(whole.max())):
        filtered[whole > step, 1:] = np.diff(filtered[whole > step])
    if fraction.any():
        filtered = causal_filter(filtered, fracdiff_weights(fraction, n))
    for step in range(int(-whole.min())):
        filtered[-whole > step] = np.cumsum(filtered[-whole > step], axis=1)
    return filtered[0] if single else filtered


def causal_filter(x: FloatArray, weights: FloatArray) -> FloatArray:
    """Convolve along the last axis, with zeros before time 0; the weights set the length."""
    n = weights.shape[-1]
    length = fft.next_fast_len(n + x.shape[-1] - 1, real=True)
    return fft.irfft(fft.rfft(x, length) * fft.rfft(weights, length), length)[..., :n].copy()


def _as_orders(d: ArrayLike) -> FloatArray:
    orders = np.asarray(d)
    if (
        orders.dtype.kind not in "fiu"
        or orders.ndim > 1
        or not (np.abs(orders) <= _LARGEST_ORDER).all()
    ):
        raise ValueError(
            f"d must be a finite number between -{_LARGEST_ORDER} and {_LARGEST_ORDER}, "
            f"or a list of them, not {d!r}"
        )
    return orders.astype(np.float64)
