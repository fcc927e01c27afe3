"""The analysis of one series. Each part is computed when it is first asked for."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from lmtools._validation import FloatArray, as_count
from lmtools.analysis import memory
from lmtools.analysis.attempts import attempt
from lmtools.analysis.sample import Sample
from lmtools.analysis.seasons import choose_period
from lmtools.breaks.persistence import PersistenceVerdict, classify_persistence, deseasonalise
from lmtools.estimators import MemoryEstimate

if TYPE_CHECKING:
    from lmtools.analysis.modelling import Model
    from lmtools.analysis.volatility import Volatility

LONGEST_HORIZON = 1000
_OUTLIER_SHARE = 0.3


class Analysis:
    """Estimates, tests, a verdict and fitted models for one sample.

    ``period`` is the length of the season: 1 for none, or None to find it from the dates.
    """

    def __init__(
        self, sample: Sample, *, period: int | None = None, horizon: int | None = None
    ) -> None:
        self.sample = sample
        self.series = sample.series
        self.period = choose_period(self.series, period)
        self.period_was_found = period is None and self.period is not None
        default = min(24, len(self.series) // 4)
        self.horizon = default if horizon is None else as_count(horizon, "horizon")
        if self.horizon > LONGEST_HORIZON:
            raise ValueError(f"the horizon must be at most {LONGEST_HORIZON}, not {horizon}")

    @cached_property
    def adjusted(self) -> FloatArray:
        """The values, less their seasonal means if there is a season."""
        return deseasonalise(self.series.to_numpy(), self.period)

    @cached_property
    def estimates(self) -> pd.DataFrame:
        return memory.estimate_memory(self.adjusted)

    @property
    def main_estimate(self) -> pd.Series:
        return self.estimates.loc[memory.MAIN]

    @cached_property
    def bandwidth_path(self) -> pd.DataFrame:
        return memory.bandwidth_path(self.adjusted)

    @cached_property
    def tests(self) -> pd.DataFrame:
        return memory.run_tests(self.adjusted, self.main_estimate)

    @cached_property
    def _classification(self) -> tuple[PersistenceVerdict | None, str]:
        return attempt(classify_persistence, self.series, period=self.period)

    @property
    def persistence(self) -> PersistenceVerdict | None:
        """None if the explanations cannot be compared; ``evidence`` then says why."""
        return self._classification[0]

    @cached_property
    def outlier(self) -> tuple[int, float] | None:
        """The position of a value that dominates the variance, and its share of it."""
        values = self.series.to_numpy()
        deviations = np.abs(values - values.mean())
        share = 1 / np.sum((deviations / deviations.max()) ** 2)
        dominant = share > _OUTLIER_SHARE and self.persistence is not None
        return (int(np.argmax(deviations)), float(share)) if dominant else None

    @property
    def obstacle(self) -> str | None:
        """Why a finding of short memory cannot stand, if it cannot."""
        if self.best_explanation != "short memory":
            return None
        if self.outlier is not None:
            return "one extreme value would hide any memory"
        return "d cannot be estimated" if np.isnan(self.main_estimate["se"]) else None

    @property
    def verdict(self) -> str:
        return self.persistence.verdict if self.persistence and not self.obstacle else "undecided"

    @property
    def exceeds_unit_root(self) -> bool:
        """Whether d is above 1 by three standard errors; the comparison of models stops at 1."""
        d, se = self.main_estimate[["d", "se"]]
        return self.best_explanation == "unit root" and bool(d - 3 * se > 1)

    @property
    def evidence(self) -> list[str]:
        if self.persistence is None:
            return [f"The explanations were not compared, because {self._classification[1]}."]
        return [line.replace("(period=)", "(--period)") for line in self.persistence.evidence]

    @property
    def best_explanation(self) -> str | None:
        """The winner of the comparison, even if its lead is too small for a verdict."""
        return self.persistence.ranking[0][0] if self.persistence else None

    @cached_property
    def changing_mean(self) -> FloatArray | None:
        """The broken or trending mean of the best explanation, if it has one."""
        if self.persistence is None or self.best_explanation == "unit root":
            return None
        if self.persistence.breaks is not None:
            return replace(self.persistence.breaks, values=self.adjusted).fitted
        if self.persistence.trend:
            time = np.arange(len(self.series))
            return np.polynomial.Polynomial.fit(time, self.adjusted, 1)(time)
        return None

    @cached_property
    def remaining_memory(self) -> MemoryEstimate | None:
        """The main estimate again, on what the changing mean leaves."""
        if self.changing_mean is None:
            return None
        return attempt(memory.exact_local_whittle, self.adjusted - self.changing_mean)[0]

    @cached_property
    def model(self) -> "Model | None":
        from lmtools.analysis.modelling import choose_model

        arguments = self.series, self.persistence, self._fixed_memory(), self.period, self.horizon
        return attempt(choose_model, *arguments)[0]

    def _fixed_memory(self) -> float | None:
        """The d that the best explanation imposes, or None if it is to be estimated."""
        if self.best_explanation == "unit root":
            return None if self.exceeds_unit_root else 1.0
        return 0.0 if self.persistence is not None and self.persistence.d == 0 else None

    @cached_property
    def volatility(self) -> "Volatility | None":
        from lmtools.analysis.volatility import analyse_volatility

        wanders = self.best_explanation == "unit root" or self.main_estimate["d"] > 0.8
        return analyse_volatility(self.sample, wanders=wanders and self.period is None)
