"""Several breaks whose regimes share something: a slope, or the point where two lines meet.

Dynamic programming needs regimes that are fitted separately, so this is a local search.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from lmtools._validation import FloatArray
from lmtools.breaks._partition import Partition, best_partitions
from lmtools.breaks._regression import Scan, least_squares, regressors

_TOLERANCE = 1e-10


def coupled_partitions(
    x: FloatArray, kind: str, min_size: int, max_breaks: int
) -> Iterator[Partition]:
    """Partitions with 0, 1, ..., ``max_breaks`` breaks; those with at most one are exact.

    Each is the better of two searches: one starts from the exact dates for unjoined lines,
    and the other adds a break to the partition before it.
    """
    best = _evaluate(x, kind, ())
    yield best
    for unjoined in best_partitions(x, "trend", min_size, max_breaks)[1:]:
        starts = [unjoined.positions]
        if grown := _add_best(x, kind, min_size, best.positions):
            starts.append(grown.positions)
        found = [_refine(x, kind, min_size, start) for start in dict.fromkeys(starts)]
        best = min(found, key=lambda partition: partition.cost)
        yield best


def _refine(x: FloatArray, kind: str, min_size: int, positions: Iterable[int]) -> Partition:
    """Move breaks until no move of one, or of two neighbours, lowers the sum of squares."""
    best = _evaluate(x, kind, tuple(positions))
    while True:
        previous = best
        for nudge in (False, True):
            for moving in range(len(best.positions)):
                for others in _without(best.positions, moving, nudge, min_size, x.size):
                    trial = _add_best(x, kind, min_size, others)
                    if trial and trial.cost < best.cost - _TOLERANCE * abs(best.cost):
                        best = trial
            if best is not previous:
                break
        if best is previous:
            return best


def redate(x: FloatArray, kind: str, min_size: int, positions: Iterable[int]) -> list[int]:
    """Move each break once to its best date given the others, to sharpen dates that are close."""
    dates = list(positions)
    for moving in range(len(dates)):
        scan = Scan(x.size, kind, min_size, dates[:moving] + dates[moving + 1 :])
        dates[moving] = scan.best(x)
    return sorted(dates)


def _without(
    positions: tuple[int, ...], moving: int, nudge: bool, min_size: int, n: int
) -> Iterator[tuple[int, ...]]:
    """The other breaks; with ``nudge``, each way of shifting a neighbour by one period."""
    others = np.delete(positions, moving)
    if not nudge:
        yield tuple(others.tolist())
        return
    for neighbour in range(max(moving - 1, 0), min(moving + 1, others.size)):
        for step in (-1, 1):
            shifted = others.copy()
            shifted[neighbour] += step
            if np.diff([0, *shifted, n]).min() >= min_size:
                yield tuple(shifted.tolist())


def _add_best(
    x: FloatArray, kind: str, min_size: int, existing: tuple[int, ...]
) -> Partition | None:
    scan = Scan(x.size, kind, min_size, existing)
    if scan.candidates.size == 0:
        return None
    return _evaluate(x, kind, tuple(sorted((*existing, scan.best(x)))))


def _evaluate(x: FloatArray, kind: str, positions: tuple[int, ...]) -> Partition:
    residuals = least_squares(x, regressors(x.size, kind, positions))[1]
    return Partition(positions, float(residuals @ residuals))
