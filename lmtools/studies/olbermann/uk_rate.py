"""Olbermann's analysis of the UK short rate: section 3.4.4 and table 3.4.7."""

import numpy as np
import pandas as pd

from lmtools._validation import FloatArray, as_series
from lmtools.estimators import exact_local_whittle, gph, mgph, spr, whittle
from lmtools.estimators.intermittency import jensen_wavelet
from lmtools.exceptions import BoundaryWarning
from lmtools.fractional import fracdiff
from lmtools.io.datasets import uk_short_rate
from lmtools.montecarlo import Study, grid
from lmtools.montecarlo.study import Design
from lmtools.processes import ARFIMAProcess
from lmtools.replication import Cell, Evidence, Exact, Ledger, Variant, published, score
from lmtools.studies.olbermann.as_run import hat_with_mean, unit_variance_whittle
from lmtools.studies.olbermann.nonstationary_scores import UNIT_VARIANCE

ORIGIN = 135
RAW_HAT = Variant(
    "olbermann-uk-hat-with-mean",
    "The Mexican hat is applied without removing the mean, so the ends of the series act as "
    "jumps. Covers the Mexican-hat estimate for the UK rate.",
)
LIMIT_ERRORS = Variant(
    "olbermann-limit-errors",
    "The standard errors of MGPH and FT are the large-sample limits, pi / sqrt(24 m) and "
    "sqrt(6 / (pi^2 n)). Covers those two estimators on the UK rate.",
)
FOUR_STEPS = Variant(
    "olbermann-four-steps",
    "The forecasts from t = 135 run for four quarters, not to the end of the series. Covers "
    "the forecast errors of table 3.4.7.",
)


def two_step_fit(series: FloatArray, d: float, ma: bool) -> tuple[float, float, FloatArray]:
    """Difference by ``d`` and fit an MA(1) if asked: its coefficient, its error, the residuals.

    The first difference is dropped, because it is only the first value less the mean.
    """
    filtered = fracdiff(series - series.mean(), d)[1:]
    if not ma:
        return 0.0, np.nan, filtered
    from statsmodels.tsa.arima.model import ARIMA

    fit = ARIMA(filtered, order=(0, 0, 1), trend="n").fit(method="innovations_mle", cov_type="oim")
    return fit.params[0], fit.bse[0], fit.resid


def forecast(history: FloatArray, d: float, ma: bool, steps: int) -> FloatArray:
    """Forecasts of the two-step model: forecast the differenced series, then integrate."""
    theta, _, residuals = two_step_fit(history, d, ma)
    future = np.zeros(steps)
    future[0] = theta * residuals[-1]
    filtered = np.concatenate([fracdiff(history - history.mean(), d), future])
    return history.mean() + fracdiff(filtered, -d)[history.size :]


def table_3_4_7(series: FloatArray, d: float, ma: bool, steps: int) -> dict[str, float]:
    """One column of her table, keyed by ``target.statistic``."""
    from statsmodels.stats.diagnostic import acorr_ljungbox

    theta, theta_se, residuals = two_step_fit(series, d, ma)
    variance = float(np.mean(residuals**2))
    outcomes = series[ORIGIN : ORIGIN + steps]
    errors = outcomes - forecast(series[:ORIGIN], d, ma, steps)
    return {
        # She writes the moving average as 1 - theta B.
        "theta.estimate": -theta,
        "theta.se": theta_se,
        "innovation_variance.estimate": variance,
        "fit.aic": residuals.size * np.log(variance) + 2 * (int(d != 1) + ma),
        "ljung_box.mbp": acorr_ljungbox(residuals, [12], model_df=1)["lb_pvalue"].item(),
        "forecast_error.mse": float(np.mean(errors**2)),
        "forecast_error.mape": float(100 * np.mean(np.abs(errors / outcomes))),
    }


def score_uk_rate() -> Ledger:
    """The verdicts on the 29 numbers that she prints for the UK rate."""
    rate = as_series(uk_short_rate())
    estimates = {
        "gph": gph(rate),
        "gph_trimmed": gph(rate, 0.7, trim=1),
        "mgph": mgph(rate, 0.7),
        "spr": spr(rate),
        "whittle": whittle(rate),
        "wavelet_haar": jensen_wavelet(rate[:128], "haar"),
        "wavelet_mexican_hat": jensen_wavelet(rate[:128], "mexican-hat"),
    }
    ft = float(unit_variance_whittle(rate[None]).x[0, 0])
    as_run = {
        "whittle.estimate": (UNIT_VARIANCE, ft),
        "wavelet_mexican_hat.estimate": (RAW_HAT, hat_with_mean(rate[None, :128])[0]),
        "mgph.se": (LIMIT_ERRORS, np.pi / np.sqrt(24 * int(rate.size**0.7))),
        "whittle.se": (LIMIT_ERRORS, np.sqrt(6 / rate.size) / np.pi),
    }
    models = {
        "arfima_0_d_0": (ft, False),
        "arfima_0_d_1": (estimates["spr"].d, True),
        "arima_0_1_0": (1.0, False),
    }
    to_the_end, four_steps = (
        {name: table_3_4_7(rate, d, ma, steps) for name, (d, ma) in models.items()}
        for steps in (rate.size - ORIGIN, 4)
    )

    def evidence(cell: Cell) -> Evidence:
        if cell.target == "d":
            estimate = estimates[cell.estimator]
            ours = Exact(estimate.se if cell.statistic == "se" else estimate.d)
            if found := as_run.get(f"{cell.estimator}.{cell.statistic}"):
                return Evidence(ours, found[0], Exact(found[1]))
            return Evidence(ours)
        key = f"{cell.target}.{cell.statistic}"
        ours = Exact(to_the_end[cell["model"]][key])
        if cell.target == "forecast_error":
            return Evidence(ours, FOUR_STEPS, Exact(four_steps[cell["model"]][key]))
        return Evidence(ours)

    return score(published("olbermann", ["text 3.4.4", "3.4.7"]), evidence)


def unit_root_tests(series: FloatArray) -> pd.DataFrame:
    """Three tests with the null d = 1 and one with the null d = 0, each with a constant."""
    from arch.unitroot import ADF, DFGLS, KPSS, PhillipsPerron

    tests = {
        "Augmented Dickey-Fuller": (ADF(series, method="bic"), "d = 1"),
        "Phillips-Perron": (PhillipsPerron(series), "d = 1"),
        "DF-GLS": (DFGLS(series, method="bic"), "d = 1"),
        "KPSS": (KPSS(series), "d = 0"),
    }
    rows = {name: (null, t.lags, t.stat, t.pvalue) for name, (t, null) in tests.items()}
    return pd.DataFrame.from_dict(
        rows, orient="index", columns=["null", "lags", "statistic", "p-value"]
    )


def rejections(batch: FloatArray, design: Design) -> dict[str, FloatArray]:
    """Whether three 5% tests reject d = 1."""
    from statsmodels.tsa.adfvalues import mackinnoncrit

    changes, past = np.diff(batch), batch[:, :-1] - batch[:, :-1].mean(axis=1, keepdims=True)
    count = changes.shape[1]
    r = np.vecdot(past, changes) / (count * past.std(axis=1) * changes.std(axis=1))
    parametric, exact = whittle(changes), exact_local_whittle(batch)
    return {
        "dickey_fuller": r * np.sqrt((count - 2) / (1 - r**2)) < mackinnoncrit(nobs=count)[1],
        "whittle": np.abs(parametric.d) > 1.96 * parametric.se,
        "exact_local_whittle": np.abs(exact.d - 1) > 1.96 * exact.se,
    }


POWER = Study(
    "Telling d from 1 with 148 values",
    designs=grid(d=[0.6, 0.7, 0.85, 1.0]),
    simulate=lambda design, size, rng: ARFIMAProcess(design["d"]).simulate(148, size, rng),
    estimators={"rejects": rejections},
    replications=1000,
    expected_warnings=(BoundaryWarning,),
)
