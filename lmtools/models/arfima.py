"""ARFIMA and seasonal ARFIMA models, to be fitted to one series."""

import copy
import warnings
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lmtools._validation import FloatArray, as_count, as_finite, as_series, check_choice, frozen
from lmtools.estimators.inputs import as_order
from lmtools.exceptions import BoundaryWarning, ConvergenceWarning
from lmtools.models.fitting import Outcome, Problem
from lmtools.models.labels import time_index
from lmtools.models.parameters import Differences, ParameterSpace, parameter_names
from lmtools.models.regressors import TRENDS, read_exog, trend_rows
from lmtools.models.results import METHODS, ARFIMAResults
from lmtools.models.sample import orthonormalise
from lmtools.processes.arfima import whole_differences

_NOT_CONVERGED = "The search did not converge. Lower the order, or raise `maxiter`."


class SARFIMA:
    r"""A regression whose errors are a multiplicative seasonal ARFIMA process.

    .. math::

        y_t = c + b\,t + x_t'\beta + X_t, \qquad
        \phi(B)\,\Phi(B^s)\,(1 - B)^d (1 - B^s)^D X_t = \theta(B)\,\Theta(B^s)\,\varepsilon_t

    Signs follow statsmodels. If the data call for :math:`d + D \ge 1/2` or :math:`D \ge 1/2`, the
    series and the regressors are differenced; estimates and forecasts stay on the original
    scale. A term that differencing removes, such as ``const``, is then left out of ``params``.

    Parameters
    ----------
    endog : array_like
        The series. A pandas index is carried to the residuals and continued by the forecasts.
    order : (int, int)
        The AR and MA orders (p, q).
    seasonal_order : (int, int, int)
        The seasonal orders and the period, (P, Q, s).
    exog : array_like, optional
        Regressors, a row for each time.
    trend : {"c", "ct", "t", "n"}
        A constant, a constant and a linear trend, a trend alone, or neither. The slope of
        ``"ct"`` is the drift of a non-stationary series.
    differences : int or (int, int), optional
        The ordinary and seasonal differences to take, if the data are not to choose them.
    fixed : mapping, optional
        Parameters to hold at given values, by their names in ``param_names``.

    Examples
    --------
    >>> from lmtools import SARFIMAProcess
    >>> y = SARFIMAProcess(D=0.3, period=12).simulate(1200, rng=1)
    >>> fit = SARFIMA(y, seasonal_order=(0, 0, 12)).fit(fixed={"d": 0})
    >>> fit.params[["d", "D"]].round(1).tolist()
    [0.0, 0.3]
    """

    def __init__(
        self,
        endog: ArrayLike,
        order: tuple[int, int] = (0, 0),
        seasonal_order: tuple[int, int, int] | None = None,
        exog: ArrayLike | None = None,
        *,
        trend: str = "c",
        differences: int | tuple[int, int] | None = None,
        fixed: Mapping[str, float] | None = None,
    ) -> None:
        self.order = as_order(order, "order", "(p, q)")
        self.seasonal_order = self._checked_seasonal_order(seasonal_order)
        check_choice(trend, "trend", tuple(TRENDS))
        # A window of a longer series keeps that series' clock.
        self.trend, self._first_time = trend, 0
        self.differences = _as_differences(differences, self.period)
        self._set_data(endog, exog, None)
        self._fixed = self._checked_fixed(fixed)

    @staticmethod
    def _checked_seasonal_order(seasonal_order: Any) -> tuple[int, ...]:
        if seasonal_order is None:
            raise ValueError(
                "SARFIMA needs seasonal_order=(P, Q, period), such as (0, 0, 12); use ARFIMA for "
                "a series without seasons"
            )
        checked = as_order(seasonal_order, "seasonal_order", "(P, Q, period)")
        as_count(checked[2], "the period in seasonal_order", minimum=2)
        return checked

    def _set_data(self, endog: ArrayLike, exog: ArrayLike | None, names: list[str] | None) -> None:
        self.endog = frozen(as_series(endog))
        self.index = time_index(endog)
        name = endog.columns[0] if isinstance(endog, pd.DataFrame) else getattr(endog, "name", None)
        self.endog_name = "y" if name is None else str(name)
        self.exog_names, rows = read_exog(exog, self.endog.size, names)
        labels = exog.index if isinstance(exog, pd.Series | pd.DataFrame) else None
        if self.index is not None and labels is not None and not self.index.equals(labels):
            raise ValueError(
                "the series and exog have different indexes; align them, or pass exog.to_numpy()"
            )
        self._regressors = frozen(np.vstack([self._trend_rows(0, self.endog.size), rows]))
        if self.exog_names:
            names = [*self.regressor_names, *self._space({}).names, "sigma2"]
            if repeated := sorted({name for name in names if names.count(name) > 1}):
                hint = ", or pass trend='n'" if "const" in repeated else ""
                raise ValueError(
                    f"the name {repeated[0]!r} is taken; rename that column of exog{hint}"
                )

    @property
    def period(self) -> int:
        """The seasonal period, or 1."""
        return self.seasonal_order[2]

    @property
    def name(self) -> str:
        """The model's name with its orders."""
        if self.period == 1:
            return "ARFIMA({},d,{})".format(*self.order)
        return "SARFIMA({},d,{})x({},D,{}){}".format(*self.order, *self.seasonal_order)

    @property
    def regressor_names(self) -> list[str]:
        """The trend terms, then the columns of ``exog``."""
        return [*TRENDS[self.trend], *self.exog_names]

    @property
    def param_names(self) -> list[str]:
        """The names of the parameters, in the order of ``params``."""
        names = parameter_names((*self.order, *self.seasonal_order[:2]), self.period)
        dynamic = [name for name in names if name != "D" or self.period > 1]
        return [*self.regressor_names, *dynamic, "sigma2"]

    @property
    def fixed(self) -> Mapping[str, float]:
        """The parameters that every fit holds fixed."""
        return MappingProxyType(self._fixed)

    def fit(
        self, method: str = "ml", *, fixed: Mapping[str, float] | None = None, maxiter: int = 200
    ) -> ARFIMAResults:
        """Estimate the parameters by a global search.

        Parameters
        ----------
        method : {"ml", "whittle", "css"}
            The criterion for the memory and ARMA parameters: the exact Gaussian likelihood,
            Whittle's approximation, or the conditional sum of squares. Given those, the
            regression coefficients and ``sigma2`` always maximise the exact likelihood.
        fixed : mapping, optional
            Parameters to hold fixed, beside those given to the model.
        maxiter : int
            The most steps from each starting value.

        Warns
        -----
        BoundaryWarning, ConvergenceWarning
            If the result is ``flagged``.
        """
        check_choice(method, "method", tuple(METHODS))
        held = {**self._fixed, **self._checked_fixed(fixed)}
        problem = self._problem(held)
        outcome = problem.solve(method, self.differences, as_count(maxiter, "maxiter"))
        for text in outcome.bounds:
            warnings.warn(f"{self.name}: {text}", BoundaryWarning, stacklevel=2)
        if not outcome.mode.converged:
            warnings.warn(f"{self.name}: {_NOT_CONVERGED}", ConvergenceWarning, stacklevel=2)
        return self._results(method, held, problem, outcome)

    def loglike(self, params: Mapping[str, float] | ArrayLike) -> float:
        """The exact Gaussian log-likelihood.

        ``params`` is a mapping or a Series by name, or a sequence in the order of
        ``param_names``. Regression coefficients and ``sigma2`` that a mapping leaves out are
        profiled out. With memory of 0.5 or more it is the likelihood of the differences.

        >>> from lmtools import datasets
        >>> round(ARFIMA(datasets.nile_minima()).loglike({"d": 0.392629}), 3)
        -3757.96
        """
        if not isinstance(params, Mapping | pd.Series):
            if np.shape(params) != (len(self.param_names),):
                raise ValueError(f"params must hold a value for each of {self.param_names}")
            params = dict(zip(self.param_names, np.asarray(params).tolist(), strict=True))
        problem = self._problem({**self._fixed, **self._checked_fixed(params)})
        if problem.space.size:
            missing = np.array(problem.space.names)[problem.space.free].tolist()
            raise ValueError(f"params has no value for {missing}; add them")
        return problem.solve("ml", self.differences, 1).estimates.llf

    def __repr__(self) -> str:
        return f"<{self.name} model of {self.endog_name}, n = {self.endog.size}; call fit()>"

    def _with_data(self, endog: ArrayLike, exog: ArrayLike | None, **changes: Any) -> Self:
        other = self._with(**changes)
        other._set_data(endog, exog, self.exog_names)
        return other

    def _with(self, **changes: Any) -> Self:
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _trend_rows(self, start: int, stop: int) -> FloatArray:
        return trend_rows(self.trend, self._first_time + start, self._first_time + stop)

    def _space(self, fixed: Mapping[str, float]) -> ParameterSpace:
        return ParameterSpace((*self.order, *self.seasonal_order[:2]), self.period, fixed)

    def _checked_fixed(self, fixed: Any) -> dict[str, float]:
        if fixed is None:
            return {}
        if not isinstance(fixed, Mapping | pd.Series):
            raise ValueError(f"fixed must map names to values, such as {{'d': 0}}, not {fixed!r}")
        names = tuple(self.param_names)
        for name in dict(fixed):
            check_choice(name, "the name of a fixed parameter", names)
        values = {name: as_finite(value, f"the fixed {name}") for name, value in fixed.items()}
        if values.get("sigma2", 1.0) <= 0:
            raise ValueError(f"the fixed sigma2 must be positive, not {values['sigma2']}")
        return values

    def _problem(self, fixed: Mapping[str, float]) -> Problem:
        names = self.regressor_names
        known = np.array([fixed.get(name, 0.0) for name in names])
        free = [j for j, name in enumerate(names) if name not in fixed]
        rows = self._regressors[free]
        if self.exog_names and self.endog.size > len(free):
            independent = orthonormalise(rows, np.abs(rows).max(axis=1))[0]
            if redundant := [names[j] for k, j in enumerate(free) if k not in independent]:
                raise ValueError(
                    f"the regressor {redundant[0]!r} is zero or a combination of the trend and the "
                    "regressors before it; drop it, or pass trend='n' if exog holds a constant"
                )
        y = self.endog - known @ self._regressors
        return Problem(y, rows, self._space(fixed), fixed.get("sigma2"))

    def _results(
        self, method: str, fixed: dict[str, float], problem: Problem, outcome: Outcome
    ) -> ARFIMAResults:
        estimates = outcome.estimates
        free = [name for name in self.regressor_names if name not in fixed]
        found = {
            **dict(zip((free[j] for j in estimates.kept), estimates.coefficients, strict=True)),
            **dict(zip(problem.space.names, outcome.mode.vector, strict=True)),
            "sigma2": estimates.sigma2,
            **fixed,
        }
        values = {name: float(found[name]) for name in self.param_names if name in found}
        held = tuple(name for name in values if name in fixed)
        removed = [name for name in free if name not in values]
        return ARFIMAResults(
            self,
            method,
            estimates.llf,
            outcome.differences,
            outcome.mode.converged,
            bool(outcome.bounds) or not outcome.mode.converged,
            held,
            _notes(outcome, self, held, removed),
            values,
            problem,
            outcome,
        )


class ARFIMA(SARFIMA):
    r"""A regression whose errors are an ARFIMA(p, d, q) process.

    .. math::

        y_t = c + b\,t + x_t'\beta + X_t, \qquad \phi(B)(1 - B)^d X_t = \theta(B)\,\varepsilon_t

    It is :class:`SARFIMA` without the seasonal terms, and takes the same other parameters.

    Examples
    --------
    >>> from lmtools import datasets
    >>> fit = ARFIMA(datasets.nile_minima()).fit()
    >>> print(f"d = {fit.params['d']:.4f} ({fit.bse['d']:.3f}), log-likelihood {fit.llf:.2f}")
    d = 0.3926 (0.030), log-likelihood -3757.96
    """

    def __init__(
        self,
        endog: ArrayLike,
        order: tuple[int, int] = (0, 0),
        exog: ArrayLike | None = None,
        *,
        trend: str = "c",
        differences: int | None = None,
        fixed: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(
            endog, order, None, exog, trend=trend, differences=differences, fixed=fixed
        )

    @staticmethod
    def _checked_seasonal_order(seasonal_order: Any) -> tuple[int, ...]:
        return 0, 0, 1


def _as_differences(differences: Any, period: int) -> Differences | None:
    if differences is None:
        return None
    pair = (differences, 0) if np.ndim(differences) == 0 else differences
    checked = Differences(*as_order(pair, "differences", "(ordinary, seasonal)"))
    if checked.seasonal and period == 1:
        raise ValueError("seasonal differences need a seasonal model; use SARFIMA")
    return checked


def _notes(
    outcome: Outcome, model: SARFIMA, held: tuple[str, ...], removed: list[str]
) -> tuple[str, ...]:
    notes = [*outcome.bounds] + [_NOT_CONVERGED] * (not outcome.mode.converged)
    if any(outcome.differences):
        operator = "".join(
            factor + (f"^{times}" if times > 1 else "")
            for factor, times in zip(
                ("(1 - B)", f"(1 - B^{model.period})"), outcome.differences, strict=True
            )
            if times
        )
        notes.append(
            f"The likelihood is that of {operator} y; the memory and the forecasts refer to y."
        )
    d, D = outcome.mode.vector[:2]
    if np.less(whole_differences(d, D + 0.1), outcome.differences).any():
        notes.append(
            "The memory alone does not need these differences. They also remove any fixed level, "
            "trend or seasonal pattern, which `trend` or `exog` could model."
        )
    if removed:
        drift = " A drift needs trend='ct'." * (
            model.trend == "c" and sum(outcome.differences) == 1
        )
        notes.append(f"Differencing removes {', '.join(removed)}.{drift}")
    if outcome.mode.rival is not None:
        notes.append(
            f"Another maximum, at d = {outcome.mode.rival:.2f}, fits about as well, so the "
            "standard errors understate the doubt."
        )
    if held:
        notes.append(f"Held fixed: {', '.join(held)}.")
    return tuple(notes)
