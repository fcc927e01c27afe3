"""The taper that S-Plus and R apply before a periodogram."""

import numpy as np

from lmtools._validation import FloatArray


def split_cosine_bell(n: int, width: int) -> FloatArray:
    """Weights that rise from 0 to 1 over the first ``width`` values, and fall over the last."""
    from_end = np.minimum(np.arange(n), np.arange(n)[::-1]) + 0.5
    return np.sin(np.pi / 2 * np.minimum(from_end / width, 1)) ** 2
