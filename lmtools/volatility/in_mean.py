"""GARCH-in-mean for every volatility process, with forecasts."""

from typing import Any

import numpy as np
from arch.univariate import GARCH, ARCHInMean, Distribution, ZeroMean
from arch.univariate.base import ARCHModelForecast
from arch.univariate.volatility import VolatilityProcess

from lmtools._validation import FloatArray

_MAX_SWEEPS = 200


class VarianceInMean(ARCHInMean):
    r"""The mean model :math:`y_t = \mu + \kappa \sigma_t^2 + \varepsilon_t`.

    It is arch's ``ARCHInMean(form="var")``, which accepts only arch's compiled processes and
    does not forecast. This one accepts any process. Its forecast variance is that of
    :math:`\varepsilon`, and leaves out the uncertainty of the future premium.

    Examples
    --------
    >>> from lmtools.io.datasets import dem_gbp
    >>> from lmtools.volatility import FIEGARCH
    >>> VarianceInMean(dem_gbp(), FIEGARCH()).parameter_names()
    ['Const', 'kappa']
    """

    def __init__(
        self, y: Any, volatility: VolatilityProcess, distribution: Distribution | None = None
    ) -> None:
        # arch's APARCH calls itself updateable, but has no updater.
        self._compiled = volatility.updateable and volatility._volatility_updater is not None
        stand_in = volatility if self._compiled else GARCH()
        super().__init__(
            y, volatility=stand_in, distribution=distribution, rescale=False, form="var"
        )
        self.volatility = volatility

    def _fitted_resids_variance(self, params: Any, backcast: Any, var_bounds: Any) -> Any:
        if self._compiled:
            return super()._fitted_resids_variance(params, backcast, var_bounds)
        (mu, kappa), shape, _ = self._parse_parameters(params)
        excess = resids = self._fit_y - mu
        variance = np.empty(excess.size)
        tolerance, cap = 1e-13 * excess.std(), 10 * np.abs(excess).max()
        # Each variance depends on earlier residuals only, so the sweeps settle from the left.
        for _ in range(_MAX_SWEEPS):
            self.volatility.compute_variance(shape, resids, variance, backcast, var_bounds)
            previous, resids = resids, excess - np.clip(kappa * variance, -cap, cap)
            if np.abs(resids - previous).max() <= tolerance:
                break
        return resids, variance

    def _loglikelihood(  # type: ignore[override]
        self, parameters: Any, sigma2: Any, backcast: Any, var_bounds: Any, individual: bool = False
    ) -> float | FloatArray:
        resids, variance = self._fitted_resids_variance(parameters, backcast, var_bounds)
        shape = self._parse_parameters(parameters)[2]
        value = self.distribution.loglikelihood(shape, resids, variance, individual)
        return -value if individual else -float(value)

    def forecast(  # type: ignore[override]
        self,
        params: Any,
        horizon: int = 1,
        start: Any = None,
        align: Any = "origin",
        *args: Any,
        reindex: bool = False,
        **options: Any,
    ) -> ARCHModelForecast:
        """Forecasts of the mean and the variance, with the arguments of arch's models."""
        params = np.asarray(params, dtype=float)
        whole = VarianceInMean(self._y_series, self.volatility, self.distribution).fix(params)
        errors = ZeroMean(whole.resid, volatility=self.volatility, distribution=self.distribution)
        errors.fix(params[2:], *self._fit_indices)
        ahead = errors.forecast(params[2:], horizon, start, "origin", *args, **options)
        variance, paths = ahead.variance.to_numpy(), ahead.simulations
        values = None
        if paths.residuals is not None and paths.variances is not None:
            values = params[0] + params[1] * paths.variances + paths.residuals
        index = self._y_series.index
        mean = params[0] + params[1] * variance
        simulated = (values, paths.variances, paths.variances, paths.residuals)
        first = len(index) - len(variance)
        return ARCHModelForecast(
            index, first, mean, variance, variance, *simulated, align=align, reindex=reindex
        )
