"""Whether a series has a season, where its dates suggest one."""

import numpy as np
import pandas as pd
from scipy import special

from lmtools._validation import FloatArray, as_count

_LEVEL = 0.001
_LEAST_CYCLES = 3
_PERIODS = {"M": 12, "Q": 4, "D": 7, "B": 5, "h": 24}


def choose_period(series: pd.Series, period: int | None) -> int | None:
    """The period asked for (1 means none), or that of the calendar if the data show a season."""
    if period is not None:
        if as_count(period, "period") > len(series) // _LEAST_CYCLES:
            raise ValueError(
                f"a period of {period} needs at least {_LEAST_CYCLES * period} observations, and "
                f"the series has {len(series)}; give a shorter --period, or none"
            )
        return period if period > 1 else None
    period = _calendar_period(series.index)
    if period is None or len(series) < _LEAST_CYCLES * period:
        return None
    return period if seasonality_pvalue(series.to_numpy(), period) < _LEVEL else None


def _calendar_period(index: pd.Index) -> int | None:
    if isinstance(index, pd.PeriodIndex) and (np.diff(index.asi8) == 1).all():
        return _PERIODS.get(index.freqstr[0])
    return _PERIODS.get(index.freqstr) if isinstance(index, pd.DatetimeIndex) else None


def seasonality_pvalue(values: FloatArray, period: int) -> float:
    """The F test that seasonal dummies add nothing to an autoregression with a trend."""
    x = values[-20_000:] / np.abs(values).max()
    x = x - x.mean()
    lags = 3
    time = np.arange(lags, x.size)
    plain = np.column_stack([time**0, time / x.size, *(x[time - k] for k in range(1, lags + 1))])
    seasonal = np.column_stack([plain, time[:, None] % period == np.arange(1, period)])
    restricted, full = (
        np.sum((x[lags:] - design @ np.linalg.lstsq(design, x[lags:])[0]) ** 2)
        for design in (plain, seasonal)
    )
    freedom = time.size - seasonal.shape[1]
    statistic = (restricted - full) / (period - 1) / max(full / freedom, 1e-24)
    return float(special.fdtrc(period - 1, freedom, max(statistic, 0)))
