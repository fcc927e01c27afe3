"""Long memory, a level shift, both, or a random walk."""

import numpy as np

from lmtools._validation import FloatArray
from lmtools.breaks import find_breaks, sup_f_test
from lmtools.coursework.questions import Expected
from lmtools.coursework.topics import answers as key
from lmtools.diagnostics import qu_test
from lmtools.estimators import local_whittle
from lmtools.processes import ARFIMAProcess

_MEMORIES = {
    "long memory": (0.25, 0.48),
    "break": (-0.03, 0.03),
    "both": (0.2, 0.38),
    "unit root": (0.97, 1.03),
}
KINDS = tuple(_MEMORIES)
# One length for all lets the students of a class share the bootstrap's draws.
_LENGTH = 1000
_SHORTEST = 150


def mystery(kind: str, rng: np.random.Generator) -> key.Mystery | None:
    d = rng.uniform(*_MEMORIES[kind])
    series = ARFIMAProcess(d=d).simulate(_LENGTH, rng=rng)
    truth = f"ARFIMA(0, {d:.3f}, 0)"
    if kind in ("break", "both"):
        start = int(rng.integers(200, 800))
        shift = rng.choice([-1, 1]) * rng.uniform(0.5, 1.2) * (2 if kind == "both" else 1)
        series[start:] += shift
        truth += f" plus a shift of {shift:.2f} innovation s.d. from position {start}"
    x = key.in_own_units(series, rng)
    found = find_breaks(x, n_breaks=1, min_size=_SHORTEST)
    position = int(found.positions[0])
    raw, adjusted = local_whittle(x, 0.65), local_whittle(found.resid, 0.65)
    test = sup_f_test(x, min_size=_SHORTEST)
    from_one, from_zero = abs(raw.d - 1) / raw.se, abs(adjusted.d) / adjusted.se
    clear = {
        "unit root": from_one < 1.3,
        "long memory": from_one > 3 and test.pvalue > 0.12 and from_zero > 3,
        "break": from_one > 3 and test.pvalue < 0.02 and from_zero < 1.3,
        "both": from_one > 3 and test.pvalue < 0.02 and from_zero > 3,
    }
    if not clear[kind]:
        return None
    return key.Mystery(
        x,
        f"{truth}.",
        {
            "position": Expected(position),
            "means": key.near([x[:position].mean(), x[position:].mean()], 0.005),
            "sup_f": key.relatively_near(test.statistic),
            "raw_d": key.near(raw.d),
            "adjusted_d": key.near(adjusted.d),
            "qu": key.near(qu_test(x).statistic),
            "verdict": Expected(kind),
        },
    )


def simulation(rng: np.random.Generator) -> key.Simulation:
    n = 20 * int(rng.integers(10, 26))
    d, shift = key.setting(rng, 0.08, 0.45), key.setting(rng, 0.3, 1.5)
    persistent = ARFIMAProcess(d=d).simulate(n, size=key.REPLICATIONS, rng=rng)
    statistics = _sup_f(persistent, 3 * n // 20)
    shifted = rng.standard_normal(persistent.shape) + np.repeat([0, shift], n // 2)
    return key.Simulation(
        {"sim_n": n, "sim_d": d, "sim_shift": shift, "sim_shortest": 3 * n // 20},
        {
            "false_breaks": key.simulated_share(statistics > 8.6),
            "mean_log_f": key.simulated_mean(np.log(statistics)),
            "false_memory": key.simulated_mean(local_whittle(shifted, 0.65).d),
        },
    )


def _sup_f(batch: FloatArray, shortest: int) -> FloatArray:
    """Without the null law, which ``sup_f_test`` would simulate for every student's length."""
    residual = np.sum(find_breaks(batch, n_breaks=1, min_size=shortest).resid ** 2, axis=1)
    n = batch.shape[1]
    return (n * batch.var(axis=1) - residual) / (residual / (n - 2))
