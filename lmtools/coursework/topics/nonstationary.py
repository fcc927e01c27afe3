"""A fractionally integrated series with d* near one, on a linear trend."""

import numpy as np

from lmtools.coursework.questions import Expected
from lmtools.coursework.topics import answers as key
from lmtools.estimators import exact_local_whittle, gph, local_whittle
from lmtools.fractional import fracdiff, fracdiff_weights
from lmtools.processes import ARFIMAProcess
from lmtools.spectral import periodogram

_RANGES = {"below one": (0.55, 0.85), "unit root": (0.97, 1.03), "above one": (1.15, 1.45)}
KINDS = tuple(_RANGES)


def mystery(kind: str, rng: np.random.Generator) -> key.Mystery | None:
    d, n = rng.uniform(*_RANGES[kind]), int(rng.integers(800, 1200))
    wandering = fracdiff(rng.standard_normal(n), -d)
    rise = rng.choice([-1, 1]) * rng.uniform(1, 8) * wandering.std()
    x = key.in_own_units(wandering + rise * np.arange(n) / n, rng)
    m = int(n**0.65)
    differenced = local_whittle(np.diff(x), m=m)
    allowed = np.array([1 + differenced.d, exact_local_whittle(x, m=m, trend=1).d])
    z = (allowed - 1) / differenced.se
    clear = {"below one": z < -3, "unit root": np.abs(z) < 1.3, "above one": z > 3}[kind]
    if not clear.all():
        return None
    y = x[1:] - x[0]
    frequencies, ordinates = periodogram(fracdiff(y, 0.6), m=m)
    best = key.covering(allowed, 0.003)
    ends = best.value + np.array([-1, 1]) * best.tolerance
    return key.Mystery(
        x,
        f"d* = {d:.3f}, started at t = 1, plus a linear trend.",
        {
            "filtered": key.near(fracdiff(y, 0.6)[-3:]),
            "objective": key.near(np.log(ordinates.mean()) - 1.2 * np.log(frequencies).mean()),
            "elw_d": key.near(exact_local_whittle(x, m=m, mean="first").d, 0.003),
            "levels_d": key.near(local_whittle(x, m=m).d),
            "best_d": best,
            "response": key.covering([fracdiff_weights(-end, 101)[100] for end in ends], 0),
            "verdict": Expected(kind),
        },
    )


def simulation(rng: np.random.Generator) -> key.Simulation:
    n, d = 20 * int(rng.integers(10, 21)), key.setting(rng, 1.1, 1.48)
    steps = ARFIMAProcess(d=d - 1).simulate(n, size=key.REPLICATIONS, rng=rng)
    levels, m = steps.cumsum(axis=1), int(n**0.65)
    return key.Simulation(
        {"sim_n": n, "sim_d": d},
        {
            "bias_levels": key.simulated_mean(gph(levels, m=m).d - d),
            "mean_differenced": key.simulated_mean(1 + gph(np.diff(levels), m=m).d),
            "mean_tapered": key.simulated_mean(gph(levels, m=m, trim=1, taper="cosine").d),
        },
    )
