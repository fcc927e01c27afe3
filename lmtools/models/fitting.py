"""From a model's data to its estimates, their covariance and what to say about them."""

import math
from typing import NamedTuple

import numpy as np

from lmtools._validation import FloatArray
from lmtools.models.differencing import MOST, climb
from lmtools.models.likelihood import profile_at
from lmtools.models.parameters import Differences, ParameterSpace
from lmtools.models.sample import Regression
from lmtools.models.search import Mode, Search
from lmtools.processes.arfima import whole_differences
from lmtools.processes.polynomials import is_stable


class Estimates(NamedTuple):
    """The coefficients of the regressors that are ``kept``, with their covariance matrix.

    ``slopes`` are kept from the likelihood, to spare the standard errors a factorisation.
    """

    kept: list[int]
    coefficients: FloatArray
    covariance: FloatArray
    sigma2: float
    llf: float
    slopes: FloatArray


class Outcome(NamedTuple):
    """``bounds`` describes each bound that the estimates lie on."""

    estimates: Estimates
    differences: Differences
    mode: Mode
    bounds: list[str]


class Problem:
    """A series, less its known regression terms, with the regressors still to be estimated."""

    def __init__(
        self, y: FloatArray, regressors: FloatArray, space: ParameterSpace, sigma2: float | None
    ) -> None:
        self.y, self.regressors, self.space, self.sigma2 = y, regressors, space, sigma2
        self._regressions: dict[Differences, Regression] = {}

    def regression(self, differences: Differences) -> Regression:
        """The differenced data; a ValueError if nothing can be estimated from them."""
        space = self.space
        lost = differences.ordinary + differences.seasonal * space.period
        needed = len(self.regressors) + 1
        if space.size:
            longest = max(int(space.lags.max(initial=0)), space.period)
            needed = max(needed + 7 + 2 * space.size, 2 * longest + 1)
        if self.y.size < needed + lost:
            raise ValueError(
                f"the series is too short: {self.y.size} observations, and this model needs at "
                f"least {needed + lost}; pass a longer series or fit fewer terms"
            )
        if differences not in self._regressions:
            self._regressions[differences] = Regression(
                self.y, self.regressors, differences, space.period, self.sigma2
            )
        return self._regressions[differences]

    def solve(self, method: str, differences: Differences | None, max_steps: int) -> Outcome:
        """Estimate; ``differences`` is None if the data are to choose them."""

        def prepare(wanted: Differences) -> Search | None:
            if differences is not None or np.greater(wanted, MOST).any():
                return None
            try:
                sample = self.regression(wanted).sample
            except ValueError:
                return None
            return Search(self.space, sample, method, max_steps=max_steps)

        space, least = self.space, self.space.fewest_differences()
        start = least if differences is None else differences
        if any(whole_differences(*(space.template[:2] - start))):
            raise ValueError(
                f"the fixed memory is not stationary after differences={tuple(start)}; it needs "
                f"{tuple(least)}, so leave differences out"
            )
        if not space.size:
            return Outcome(self.estimates(space.template, start), start, Mode(space.template), [])

        if method == "css" and not all(
            is_stable(-space.template[b]) for b in space.blocks[1::2] if not space.free[b].any()
        ):
            raise ValueError(
                "the fixed MA polynomial is not invertible, which the conditional sum of squares "
                "needs; use method='ml'"
            )
        first = Search(space, self.regression(start).sample, method, max_steps=max_steps)
        search, mode, pressed = climb(first, prepare)
        chosen = search.sample.differences
        bounds = _describe_bounds(search, mode, pressed)
        return Outcome(self.estimates(mode.vector, chosen), chosen, mode, bounds)

    def covariance(self, method: str, outcome: Outcome) -> tuple[FloatArray, str]:
        """Of the coefficients, the free parameters and sigma2; and the information that gave it.

        The three groups are asymptotically independent.
        """
        sample, free = self.regression(outcome.differences).sample, self.space.free
        estimates, dynamic, kind = outcome.estimates, np.empty((0, 0)), "expected"
        if self.space.size:
            search = Search(self.space, sample, method)
            dynamic, kind = search.covariance(
                outcome.mode.vector, estimates.slopes, interior=not outcome.bounds
            )
            dynamic = dynamic[free][:, free]
        r = len(estimates.kept)
        whole = np.zeros((r + len(dynamic) + 1,) * 2)
        whole[:r, :r], whole[r:-1, r:-1] = estimates.covariance, dynamic
        whole[-1, -1] = 2 * estimates.sigma2 * estimates.sigma2 / sample.n
        return (whole if self.sigma2 is None else whole[:-1, :-1]), kind

    def estimates(self, vector: FloatArray, differences: Differences) -> Estimates:
        """Complete a vector by generalised least squares."""
        regression = self.regression(differences)
        n, scale = regression.sample.n, regression.scale
        profile = profile_at(self.space, regression.sample, vector)
        if not np.isfinite(profile.values[0]):
            raise ValueError(
                "the likelihood cannot be computed, because the covariance matrix is singular to "
                "machine precision; move the parameters away from the edge of their range"
            )
        coefficients, spread = regression.coefficients(
            profile.shifts[0], profile.sigma2[0] * np.linalg.inv(profile.gram[0])
        )
        sigma2 = float(profile.sigma2[0]) * scale * scale
        llf = -float(profile.values[0]) - n * math.log(scale)
        return Estimates(regression.kept, coefficients, spread, sigma2, llf, profile.slopes[0])


def _describe_bounds(search: Search, mode: Mode, pressed: bool) -> list[str]:
    near = search.on_unit_circle(mode.vector)
    problems = {
        "The memory lies on the lower bound of the search. The series looks over-differenced; "
        "fit it before differencing.": mode.on_bound,
        "The memory is held at the bound of stationarity, and the data ask for more. Allow "
        "more `differences`, or add the trend or break that the model lacks.": pressed,
        "An AR root lies on the unit circle, the bound of the search. Let the memory carry it, "
        "or lower the AR order.": near[::2].any(),
        "An MA root lies on the unit circle, the bound of the search. It cancels a difference or "
        "an AR root; lower the order, or model a fixed pattern with regressors.": near[1::2].any(),
    }
    return [text for text, present in problems.items() if present]
