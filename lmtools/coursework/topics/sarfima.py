"""A fixed seasonal pattern, plus seasonal long memory, a seasonal autoregression or noise."""

import numpy as np

from lmtools._validation import FloatArray
from lmtools.coursework.questions import Expected
from lmtools.coursework.topics import answers as key
from lmtools.estimators import seasonal_gph, seasonal_whittle
from lmtools.processes import SARFIMAProcess
from lmtools.spectral import sample_acovf

KINDS = ("long memory", "autoregression", "fixed pattern")
_PERIODS = (4, 5, 6, 7, 12)
_CLEAR_BIC_GAP = 4


def mystery(kind: str, rng: np.random.Generator) -> key.Mystery | None:
    period = int(rng.choice(_PERIODS))
    cycles = int(rng.integers(1500, 2500)) // period
    n = cycles * period
    memory, phi = rng.uniform(0.15, 0.45), rng.uniform(0.3, 0.8)
    process, truth = {
        "long memory": (SARFIMAProcess(D=memory, period=period), f"SARFIMA, D = {memory:.3f}"),
        "autoregression": (
            SARFIMAProcess(period=period, seasonal_ar=[phi]),
            f"a seasonal AR(1), Phi = {phi:.3f}",
        ),
        "fixed pattern": (SARFIMAProcess(period=period), "white noise"),
    }[kind]
    pattern = rng.normal(scale=rng.uniform(0.5, 1.5), size=period)
    x = key.in_own_units(np.tile(pattern, cycles) + process.simulate(n, rng=rng), rng)
    means = x.reshape(cycles, period).mean(axis=0)
    y = x - np.tile(means, cycles)
    # The first harmonic must stand out, or a divisor of the period would do as well.
    if np.abs(np.fft.rfft(means)[1]) * cycles < 12 * np.sqrt(n) * y.std():
        return None
    covariances = sample_acovf(y, 10 * period + 1)
    rho = covariances[[period, 2 * period, 10 * period]] / covariances[0]
    estimate = seasonal_whittle(x, period).d
    bic = _criteria(y, period, estimate, rho[0])
    if bic.pop(kind) + _CLEAR_BIC_GAP > min(bic.values()):
        return None
    fitted = SARFIMAProcess(D=estimate, period=period)
    forecasts = [fitted.forecast(y, method=method).mean[0] for method in ("exact", "truncated")]
    # Above D = 1/2 the library differences first, which a student's own filter need not do.
    forecasts.append(-fitted.pi_weights(n + 1)[1:] @ y[::-1])
    return key.Mystery(
        x,
        f"Period {period}: a fixed pattern plus {truth}.",
        {
            "period": Expected(period),
            "narrow_D": key.near(_regression(x, period, int(cycles**0.5))),
            "full_D": key.near(_regression(x, period, cycles // 2)),
            "correlations": key.near(rho),
            "whittle_D": key.near(estimate),
            "forecast": key.covering(means[0] + np.array(forecasts), 0.002 * y.std()),
            "mechanism": Expected(kind),
        },
    )


def simulation(rng: np.random.Generator) -> key.Simulation:
    period = int(rng.choice(_PERIODS))
    cycles = int(rng.integers(360, 480)) // period
    memory, phi = key.setting(rng, 0.05, 0.45), key.setting(rng, 0.15, 0.6)
    pure, mixed = (
        SARFIMAProcess(D=memory, period=period, seasonal_ar=ar).simulate(
            cycles * period, size=key.REPLICATIONS, rng=rng
        )
        for ar in ([], [phi])
    )
    return key.Simulation(
        {"sim_period": period, "sim_cycles": cycles, "sim_D": memory, "sim_Phi": phi},
        {
            "pure_full": key.simulated_mean(_regression(pure, period, cycles // 2)),
            "mixed_narrow": key.simulated_mean(_regression(mixed, period, int(cycles**0.5))),
            "mixed_full": key.simulated_mean(_regression(mixed, period, cycles // 2)),
        },
    )


def _regression(x: FloatArray, period: int, m: int) -> FloatArray:
    return seasonal_gph(x, period, m=m, method=5).d


def _criteria(y: FloatArray, period: int, memory: float, phi: float) -> dict[str, float]:
    """The criterion of the assignment, from each filter's residuals after the first cycle."""
    weights = SARFIMAProcess(D=memory, period=period).pi_weights(y.size)
    residuals = {
        "long memory": np.convolve(y, weights)[period : y.size],
        "autoregression": y[period:] - phi * y[:-period],
        "fixed pattern": y[period:],
    }
    return {
        kind: e.size * np.log(np.mean(e**2)) + (kind != "fixed pattern") * np.log(e.size)
        for kind, e in residuals.items()
    }
