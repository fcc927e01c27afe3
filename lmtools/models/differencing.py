"""The choice of how often to difference.

The stationary likelihood falls to minus infinity at d = 0.5, so it cannot say on which side d
lies. The likelihood of the differences is smooth through 0.5, and decides.
"""

from collections.abc import Callable

import numpy as np

from lmtools._validation import FloatArray
from lmtools.models.parameters import Differences
from lmtools.models.search import DECISIVE, Mode, Search
from lmtools.processes.arfima import whole_differences

MOST = Differences(3, 2)


def climb(
    search: Search, prepare: Callable[[Differences], Search | None]
) -> tuple[Search, Mode, bool]:
    """Fit, and difference again while the data ask for it.

    ``prepare`` gives the search at other differences, or None where there can be none. The last
    value returned says that the fit presses on a limit that it was not free to pass.
    """
    mode, visited = search.best(), {search.sample.differences}
    while True:
        pressed, rival = False, mode.rival
        for seasonal in _open_directions(search):
            pressing = _presses(search, mode.vector, seasonal)
            if not (pressing or _worth_a_look(search, mode.vector, seasonal)):
                continue
            here = search.sample.differences
            above = Differences(here.ordinary + (not seasonal), here.seasonal + seasonal)
            upper = prepare(above)
            if upper is None:
                pressed |= pressing
                continue
            winner, runner_up = _contest(search, upper, mode.vector, seasonal, pressing)
            rival = rival if runner_up is None else runner_up
            if winner is not None:
                needed = Differences(*whole_differences(*winner[:2]))
                search = (prepare(needed) if needed not in {*visited, above} else None) or upper
                visited.add(search.sample.differences)
                mode = search.best(winner)
                mode = mode._replace(rival=runner_up if mode.rival is None else mode.rival)
                break
        else:
            return search, mode._replace(rival=rival), pressed


def _open_directions(search: Search) -> list[bool]:
    free_d, free_seasonal = search.space.free[:2]
    return [True] * bool(free_seasonal) + [False] * bool(free_d or free_seasonal)


def _memory(vectors: FloatArray, seasonal: bool) -> FloatArray:
    """The memory at the seasonal frequencies, or at frequency zero."""
    return vectors[..., 1] + (0.0 if seasonal else vectors[..., 0])


def _limit(differences: Differences, seasonal: bool) -> float:
    return 0.5 + (differences.seasonal if seasonal else sum(differences))


def _presses(search: Search, vector: FloatArray, seasonal: bool) -> bool:
    space, differences = search.space, search.sample.differences
    held = search.held_back(space.points(vector[None]))[0]
    if space.memories == 2:
        return bool(held[int(seasonal)])
    # One free parameter may face two limits, and is held by the nearer.
    gap, other = (_limit(differences, s) - _memory(vector, s) for s in (seasonal, not seasonal))
    return bool(held[0] and (space.free[0] or gap <= other))


def _mimics_difference(search: Search, vector: FloatArray, seasonal: bool) -> bool:
    """Whether an estimated AR polynomial has a root too near one for the sample to tell."""
    space = search.space
    block = space.blocks[2 * seasonal]
    if not space.free[block].any():
        return False
    cycles = search.sample.n / (space.period if seasonal else 1)
    return bool(1 - vector[block].sum() < min(10 / cycles, 0.1))


def _worth_a_look(search: Search, vector: FloatArray, seasonal: bool) -> bool:
    """A cheap screen: a unit root, or a Whittle fit past the limit that is about as good."""
    if _mimics_difference(search, vector, seasonal):
        return True
    if not (seasonal or search.space.free[0]):
        return False
    if seasonal:
        ranges = (-1.0, 1.0), (0.5, 1.25)
    else:
        least = 0.5 - (vector[1] - search.sample.differences.seasonal)
        ranges = (least, least + 0.75), (-0.5, 0.5)
    return bool(search.surface.modes(0, *ranges)[1].min() < search.whittle_modes[1].min() + 0.25)


def _contest(
    lower: Search, upper: Search, vector: FloatArray, seasonal: bool, pressing: bool
) -> tuple[FloatArray | None, float | None]:
    """The vector past the limit if it wins, and the d of the loser if that fits about as well.

    If the present maximum slides past the limit once it is free to, the data ask for a difference.
    Against a separate maximum the side with fewer differences keeps the benefit of the doubt,
    unless it only imitates a difference with an AR root.
    """
    space, limit = lower.space, _limit(lower.sample.differences, seasonal)
    mimics = _mimics_difference(lower, vector, seasonal)
    # The approximate criteria have no barrier, but are biased on an over-differenced series.
    judge = upper if lower.method == "ml" or mimics or pressing else lower
    starts = np.vstack([vector, upper.starts(upper.whittle_modes)])
    found = judge.descend(starts, space.box(upper.sample.differences, wide=True), give_up=False)
    vectors = space.vectors(found.points)
    beyond = np.where(_memory(vectors, seasonal) >= limit, found.values, np.inf)
    best = int(np.argmin(beyond))
    if lower.method != "ml" and pressing:
        return vectors[np.argmin(found.values)], None
    if not np.isfinite(beyond[best]):
        return None, None
    if np.isfinite(beyond[0]):
        return vectors[best], None
    lead = found.values[0] - beyond[best]
    wins = lead > (-DECISIVE if mimics else DECISIVE)
    loser = float(vectors[0 if wins else best, 0]) if abs(lead) < DECISIVE else None
    return vectors[best] if wins else None, loser
