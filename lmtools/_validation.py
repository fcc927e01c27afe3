"""Checks of input, shared by every public function."""

from numbers import Integral, Real
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike, NDArray

FloatArray = NDArray[np.float64]
Seed = int | np.random.Generator | np.random.SeedSequence | None


def as_batch(
    x: ArrayLike, *, min_length: int = 2, allow_constant: bool = False, name: str = "the series"
) -> tuple[FloatArray, bool]:
    """Return ``x`` as a C-ordered ``(replications, n)`` array, and whether it was one series.

    A one-column DataFrame is one series. A wider one is refused: its time runs down the
    rows, and reading it as a batch would give wrong numbers in silence.
    """
    values = _as_floats(x, name)
    if hasattr(x, "columns"):
        if values.shape[1] != 1:
            raise ValueError(
                f"{name} is a DataFrame with {values.shape[1]} columns; pass one column, or "
                "frame.to_numpy().T for a batch with one series to a row"
            )
        values = values[:, 0]
    if values.ndim not in (1, 2):
        raise ValueError(
            f"{name} must be one series or a (replications, n) array, not shape {values.shape}"
        )
    single = values.ndim == 1
    batch = np.ascontiguousarray(np.atleast_2d(values))
    rows, n = batch.shape
    if n < min_length:
        hint = "; time is the last axis, so transpose it" if n and rows >= min_length else ""
        raise ValueError(
            f"{name} is too short: {n} observations, and at least {min_length} are needed{hint}"
        )
    if rows == 0:
        raise ValueError(f"{name} is an empty batch; pass at least one series")
    # The extremes reveal NaN, infinity and constancy alike, with no temporary array.
    low, high = batch.min(axis=1), batch.max(axis=1)
    if not (np.isfinite(low).all() and np.isfinite(high).all()):
        raise ValueError(_describe_non_finite(batch, single, name))
    if not allow_constant and (low == high).any():
        which = name if single else f"row {int(np.argmax(low == high))} of the batch"
        raise ValueError(f"{which} is constant; pass a series that varies")
    return batch, single


def as_series(
    x: ArrayLike, *, min_length: int = 2, allow_constant: bool = False, name: str = "the series"
) -> FloatArray:
    """Return ``x`` as one checked series; a batch is refused, and a single column is a series."""
    if isinstance(x, np.ndarray) and x.shape[1:] == (1,):
        x = x[:, 0]
    batch, single = as_batch(x, min_length=min_length, allow_constant=allow_constant, name=name)
    if not single:
        raise ValueError(f"{name} must be one-dimensional, not shape {batch.shape}; pass one row")
    return batch[0]


def as_count(value: object, name: str, *, minimum: int = 1) -> int:
    """Return a whole number of at least ``minimum``."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} must be a whole number, not {value!r}")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, not {value}")
    return int(value)


def as_finite(value: object, name: str) -> float:
    """Return a finite real number."""
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise ValueError(f"{name} must be a finite number, not {value!r}")
    return float(value)


def as_generator(rng: Seed) -> np.random.Generator:
    """Return the generator that a seed names."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise ValueError(
            f"rng must be a whole number of at least 0, a numpy Generator or None, not {rng!r}"
        ) from None


def normal_quantile(alpha: float) -> float:
    """The half-width, in standard errors, of an interval with coverage ``1 - alpha``."""
    if not 0 < as_finite(alpha, "alpha") < 1:
        raise ValueError(f"alpha must lie between 0 and 1, such as 0.05, not {alpha}")
    return -NormalDist().inv_cdf(alpha / 2)


def check_choice(value: object, name: str, choices: tuple[object, ...]) -> None:
    """Refuse an unknown option with the valid ones."""
    if value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def frozen(values: ArrayLike) -> NDArray:
    """A read-only copy, for the fields of immutable results."""
    array = np.array(values)
    array.setflags(write=False)
    return array


def _as_floats(x: ArrayLike, name: str) -> FloatArray:
    try:
        if isinstance(x, np.ma.MaskedArray):
            return np.ma.filled(x.astype(np.float64), np.nan)
        raw = np.asarray(x)
        if raw.dtype.kind in "cmMSU":
            raise TypeError(f"it holds {raw.dtype} values")
        if raw.dtype.kind == "O" and hasattr(x, "to_numpy"):
            return x.to_numpy(dtype=np.float64, na_value=np.nan)
        return raw.astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must hold real numbers in rows of one length: {error}") from None


def _describe_non_finite(batch: FloatArray, single: bool, name: str) -> str:
    rows, positions = np.nonzero(~np.isfinite(batch))
    kind = "missing (NaN)" if np.isnan(batch[rows[0], positions[0]]) else "infinite"
    where = f"position {positions[0]}" + ("" if single else f" of row {rows[0]}")
    more = f", and {rows.size - 1} more that are not finite" if rows.size > 1 else ""
    return f"{name} has a value that is {kind} at {where}{more}; drop or interpolate first"
