"""Zeros and ones from the Manneville-Pomeau map, in one of its three regimes."""

import numpy as np

from lmtools.coursework.questions import Expected
from lmtools.coursework.topics import answers as key
from lmtools.estimators import gph, laminar_phases, laminar_tail
from lmtools.processes import MannevillePomeauProcess

_RANGES = {"short memory": (0.3, 0.45), "long memory": (0.56, 0.9), "not stationary": (1.08, 1.3)}
_REGIMES = {"short memory": (0, 0.5), "long memory": (0.5, 1), "not stationary": (1, np.inf)}
KINDS = tuple(_RANGES)
_LENGTH = 50_000
_LONGEST_PHASES = 50
# At any other length a periodogram ordinate of zeros and ones can vanish, and GPH with it.
_PRIMES = (307, 353, 401, 449, 503, 557, 601, 653, 701)


def mystery(kind: str, rng: np.random.Generator) -> key.Mystery | None:
    s = rng.uniform(*_RANGES[kind])
    x = MannevillePomeauProcess(s).simulate(_LENGTH, rng=rng)
    _, start, length = laminar_phases(x)
    whole = np.sort(length[(start > 0) & (start + length < _LENGTH)])
    if np.count_nonzero(whole > 10) < 2 * _LONGEST_PHASES:
        return None
    allowed = [laminar_tail(x, threshold=threshold, edge=0.1) for threshold in range(5, 11)]
    low, high = _REGIMES[kind]
    if not all(low < end < high for estimate in allowed for end in estimate.conf_int()):
        return None
    d = gph(x, 0.5).d
    if d > 0.8:  # s = 1 / (2 - 2d) would have little meaning.
        return None
    hill = np.log(whole[-_LONGEST_PHASES:] / whole[-_LONGEST_PHASES - 1]).mean()
    return key.Mystery(
        x,
        f"The Manneville-Pomeau map with s = {s:.3f}.",
        {
            "phases": Expected(whole.size),
            "longest": Expected(whole[:-4:-1].tolist()),
            "hill_s": key.near(hill),
            "spectral_s": key.near(1 / (2 - 2 * d)),
            "tail_s": key.covering([estimate.s for estimate in allowed], 0.001),
            "regime": Expected(kind),
        },
    )


def simulation(rng: np.random.Generator) -> key.Simulation:
    n, s = int(rng.choice(_PRIMES)), key.setting(rng, 0.5, 1.0)
    sample = MannevillePomeauProcess(s).simulate(n, size=key.REPLICATIONS, rng=rng)
    shares = sample.mean(axis=1)
    row, _, length = laminar_phases(sample)
    longest = np.zeros(len(sample))
    np.maximum.at(longest, row, length)
    return key.Simulation(
        {"sim_n": n, "sim_s": s},
        {
            "mean_share": key.simulated_mean(shares),
            "mean_log_longest": key.simulated_mean(np.log(longest)),
            "mean_gph": key.simulated_mean(gph(sample[shares >= 0.05], 0.5).d),
        },
    )
