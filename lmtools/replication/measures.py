"""A regenerated value, and whether it agrees with a printed one."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lmtools._validation import FloatArray, check_choice
from lmtools.replication.printed import Cell

Z_LIMIT = 3.5
_NEED_TRUTH = ("bias", "percent_bias", "mse", "hit_rate")
_STATISTICS = ("mean", "median", "sd", "variance", "cv", "skewness", *_NEED_TRUTH)


@dataclass(frozen=True)
class Comparison:
    value: float
    agrees: bool
    se: float = math.nan
    z: float = math.nan
    failed: int = 0
    flagged: int = 0


@dataclass(frozen=True)
class Exact:
    """A result on fixed data. ``tolerance`` widens the printed rounding, for optimisers only."""

    value: float
    tolerance: float = 0.0

    def compare(self, cell: Cell) -> Comparison:
        # The last factor forgives binary rounding at exactly half a unit.
        allowed = max(cell.unit / 2, self.tolerance) * (1 + 1e-9)
        return Comparison(float(self.value), bool(abs(self.value - cell.value) <= allowed))


@dataclass(frozen=True, eq=False)
class Simulated:
    """The estimates of one design, from which the cell's statistic is computed.

    Parameters
    ----------
    draws
        One value per replication. Those that are not finite are counted as failed.
    truth
        The true value, for bias, percent bias, mse and hit rate.
    statistic
        Replaces the cell's own, where the work prints one thing under another name.
    scale
        Multiplies the statistic, such as -1 for a bias printed as truth minus mean.
    flagged
        Marks the replications on a bound or not converged, which are counted and kept.
    """

    draws: ArrayLike
    truth: float | None = None
    statistic: str | None = None
    scale: float = 1.0
    flagged: ArrayLike | None = None

    def compare(self, cell: Cell) -> Comparison:
        if cell.replications is None:
            raise ValueError(f"{cell.work} table {cell.table} is not a Monte Carlo table")
        draws = np.asarray(self.draws, dtype=np.float64)
        if draws.ndim != 1:
            raise ValueError(f"draws must hold one value per replication, not shape {draws.shape}")
        valid = draws[np.isfinite(draws)]
        failed = draws.size - valid.size
        flagged = 0 if self.flagged is None else int(np.nansum(np.asarray(self.flagged)))
        if valid.size < 2:
            return Comparison(math.nan, False, failed=failed, flagged=flagged)
        value, spread = statistic_and_spread(self.statistic or cell.statistic, valid, self.truth)
        value, spread = self.scale * value, self.scale * spread
        se = math.sqrt(spread**2 * (1 / valid.size + 1 / cell.replications) + cell.unit**2 / 12)
        z = (value - cell.value) / se
        return Comparison(value, abs(z) <= Z_LIMIT, se, z, failed, flagged)


def statistic_and_spread(name: str, x: FloatArray, truth: float | None) -> tuple[float, float]:
    """A statistic, and s such that its standard error from R replications is s / sqrt(R).

    s is the standard deviation of the influence function, so normality is not assumed.
    """
    check_choice(name, "statistic", _STATISTICS)
    if name in _NEED_TRUTH:
        if truth is None:
            raise ValueError(f"the statistic {name!r} needs the true value")
        return _against_truth(name, x, truth)
    mean, sd = float(x.mean()), float(x.std(ddof=1))
    if name == "mean":
        return mean, sd
    if name == "median":
        # The slope of the quantile function at one half is the reciprocal of the density.
        step = min(0.45, x.size ** (-1 / 3))
        low, middle, high = np.quantile(x, [0.5 - step, 0.5, 0.5 + step])
        return float(middle), float(0.5 * (high - low) / (2 * step))
    if sd == 0:
        return (math.nan if name == "skewness" else 0.0), 0.0
    u = (x - mean) / x.std()
    if name == "variance":
        return sd**2, sd**2 * float(np.std(u**2))
    if name == "sd":
        return sd, sd * float(np.std(u**2)) / 2
    if name == "cv":
        cv = sd / mean
        return cv, float(np.std(cv * (u**2 / 2 - cv * u)))
    skewness = float(np.mean(u**3))
    return skewness, float(np.std(u**3 - 3 * u - 1.5 * skewness * u**2))


def _against_truth(name: str, x: FloatArray, truth: float) -> tuple[float, float]:
    if name == "hit_rate":
        hits = int(np.sum(x == truth))
        # Half a hit and half a miss keep a run with no misses from claiming no error.
        chance = (hits + 0.5) / (x.size + 1)
        return 100 * hits / x.size, 100 * math.sqrt(chance * (1 - chance))
    terms = x - truth
    if name == "mse":
        terms = terms**2
    elif name == "percent_bias":
        terms = 100 * terms / truth
    return float(terms.mean()), float(terms.std(ddof=1))
