"""Soldá (2008), chapter 3: seven estimators of d on ARFIMA series of 1,024 values.

Her text leaves the block sizes and the bandwidth to the defaults of S-Plus. Those used here
give her four estimates for the Petrobras series to all seven printed digits.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from lmtools.estimators import mgph, rescaled_range


def splus_rescaled_range(x: ArrayLike, regression: str = "ols") -> Any:
    """d by R/S, on blocks of 4, 8, 16, ... values for as long as ten blocks remain."""
    sizes = 2 ** np.arange(2, (np.shape(x)[-1] // 10).bit_length())
    return rescaled_range(x, block_sizes=sizes, regression=regression).d


def splus_periodogram(x: ArrayLike, regression: str = "ols") -> Any:
    """d from the lowest tenth of the periodogram, padded to a length with no factor above 5."""
    values = np.asarray(x, float)
    n = values.shape[-1]
    padded = np.zeros((*values.shape[:-1], fft.next_fast_len(n, real=True)))
    padded[..., :n] = values - values.mean(axis=-1, keepdims=True)
    return mgph(padded, m=padded.shape[-1] // 20, regression=regression).d
